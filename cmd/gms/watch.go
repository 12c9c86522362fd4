package main

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"

	"github.com/mcx-gms/gms/api/client"
)

type watchCommand struct {
	After *int64 `placeholder:"REVISION" help:"Start with the changes after this revision (default: from now on); 0 prints every change in the log."`
	From  string `env:"-" placeholder:"POSITION" help:"Go on after an event's position, which --json prints. Unlike --after, it always notices a database restore."`
	JSON  bool   `help:"Print each event as JSON."`
	serverFlags
}

func (c *watchCommand) Run(ctx context.Context) error {
	if c.After != nil && c.From != "" {
		return badUsage{errors.New("--after and --from both say where to start; keep one")}
	}
	server, err := c.connect()
	if err != nil {
		return err
	}
	events := server.WatchFrom(ctx, c.From)
	if c.After != nil {
		events = server.Watch(ctx, *c.After)
	}
	for event, err := range events {
		switch name := visible(cmp.Or(event.Group, event.Document)); {
		case err != nil:
		case c.JSON:
			err = json.NewEncoder(os.Stdout).Encode(struct {
				client.Event
				Position string `json:"position,omitempty"`
			}{event, event.Position})
		case event.Reset:
			_, err = fmt.Println(event.Revision, "reset: some changes cannot be listed; read everything again")
		case event.Removed:
			_, err = fmt.Println(event.Revision, "removed", name)
		case event.Decisions:
			_, err = fmt.Println(event.Revision, "decisions", name)
		default:
			_, err = fmt.Println(event.Revision, "changed", name, event.ETag)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
