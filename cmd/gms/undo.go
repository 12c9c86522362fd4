package main

import (
	"context"
	"fmt"

	"github.com/mcx-gms/gms/api/client"
)

type undoCommand struct {
	Change int64 `arg:"" help:"The change's ID, from gms log or from the command that made it."`
	DryRun bool  `help:"Show what would change, and change nothing."`
	jsonFlag
	serverFlags
}

func (*undoCommand) Help() string {
	return `It is for administrators. If a later change touched the same thing, it changes nothing and names the conflict. Examples:

	gms undo 42 --dry-run
	gms undo 42`
}

func (c *undoCommand) Run(ctx context.Context) error {
	if c.Change < 1 {
		return badUsage{fmt.Errorf("the change is %d; it must be an ID that gms log lists", c.Change)}
	}
	server, err := c.connect()
	if err != nil {
		return err
	}
	change, written, err := server.Undo(ctx, c.Change, client.Undo{DryRun: c.DryRun})
	if err != nil {
		return err
	}
	if c.JSON {
		return showJSON(struct {
			client.Change
			Undo     string   `json:"undo,omitempty"`
			Warnings []string `json:"warnings,omitempty"`
		}{change, c.undoHint(), written.Warnings})
	}
	showWarnings(written.Warnings)
	switch {
	case change.DocumentCount == 0:
		showLine("Nothing is left to undo of change %d.", c.Change)
	case c.DryRun:
		showLine("Dry run: nothing was written. Undoing change %d would give:", c.Change)
	default:
		showLine("Undid change %d:", c.Change)
	}
	for _, detail := range change.Details {
		showLine("  %s", withLocalEnds(detail))
	}
	if more := change.DocumentCount - len(change.Documents); more > 0 {
		showLine("  and %s", quantity(more, "more document"))
	}
	showUndo(c.undoHint())
	return nil
}
