package main

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/mcx-gms/gms/api/client"
)

type restoreCommand struct {
	subjectArgument
	Revision *int64 `arg:"" optional:"" help:"The revision to go back to (default: the one before the last change)."`
	jsonFlag
	serverFlags
}

func (*restoreCommand) Help() string {
	return `With no revision it undoes the last change, a deletion too. Examples:

	gms restore sip:fire@example.org
	gms restore sip:fire@example.org 12`
}

func (c *restoreCommand) Run(ctx context.Context) error {
	server, err := c.connectBy(c.serverFlags)
	if err != nil {
		return err
	}
	var conditions []client.Condition
	var undone string
	if c.Revision == nil {
		page, err := server.History(ctx, c.Subject, 0, 2)
		if err != nil {
			return err
		}
		if len(page.Revisions) > 0 && page.Revisions[0].Summary == "changed on-network-regrouped" {
			return fmt.Errorf("the last change to %s was a regroup or its end, which a restore does not undo; name a revision from %s",
				c.Subject, c.commandLine("history", c.Subject))
		}
		if len(page.Revisions) < 2 || page.Revisions[1].ETag == "" {
			return fmt.Errorf("%s has no version just before its last change: that created it, or the older history is gone; see %s",
				c.Subject, c.commandLine("history", c.Subject))
		}
		last := page.Revisions[0]
		c.Revision, undone = &page.Revisions[1].Revision, fmt.Sprintf(", undoing revision %d (%s)", last.Revision, last.Summary)
		if conditions = append(conditions, client.IfMatch(last.ETag)); last.ETag == "" {
			conditions = append(conditions, client.IfNoneMatch("*"))
		}
	}
	written, err := server.Restore(ctx, c.Subject, *c.Revision, conditions...)
	if errors.Is(err, client.ErrPreconditionFailed) {
		return fmt.Errorf("%s changed just now, so nothing was restored; see %s", c.Subject, c.commandLine("history", c.Subject))
	} else if err != nil {
		return err
	}
	o := writeOutcome{Group: c.Subject, ETag: written.ETag, Warnings: written.Warnings}
	if c.isAddress() {
		o.Group, o.Document = "", c.Subject
	}
	return c.showOutcome(o, fmt.Sprintf("Restored %s to revision %d%s.", c.Subject, *c.Revision, undone))
}

// undoCommand restores what was there before the write that gave an ETag, or with "" before the deletion.
// It names the revision, so that running it twice does no harm. It is "" if the history lacks that.
func (f serverFlags) undoCommand(ctx context.Context, server *client.Client, group, etag string) string {
	page, _ := server.History(ctx, group, 0, 20) // the write stands, whether or not this can be read
	for i := 1; i < len(page.Revisions); i++ {
		if strings.Trim(page.Revisions[i-1].ETag, `"`) == strings.Trim(etag, `"`) {
			return f.commandLine("restore", group, fmt.Sprint(page.Revisions[i].Revision))
		}
	}
	return ""
}
