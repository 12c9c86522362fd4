package main

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"os"

	"github.com/mcx-gms/gms/api/client"
)

type watchCommand struct {
	After *int64 `placeholder:"REVISION" help:"Start with the changes after this revision (default: from now on); 0 prints every change in the log."`
	JSON  bool   `help:"Print each event as JSON."`
	serverFlags
}

func (c *watchCommand) Run(ctx context.Context) error {
	server, err := c.connect()
	if err != nil {
		return err
	}
	after := client.Now
	if c.After != nil {
		after = *c.After
	}
	for event, err := range server.Watch(ctx, after) {
		switch name := cmp.Or(event.Group, event.Document); {
		case err != nil:
		case c.JSON:
			err = json.NewEncoder(os.Stdout).Encode(event)
		case event.Reset:
			_, err = fmt.Println(event.Revision, "reset: some changes cannot be listed; read everything again")
		case event.Removed:
			_, err = fmt.Println(event.Revision, "removed", name)
		default:
			_, err = fmt.Println(event.Revision, "changed", name, event.ETag)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
