package gmstest

import (
	"context"
	"fmt"

	"github.com/testcontainers/testcontainers-go"

	"github.com/mcx-gms/gms/api/client"
)

// postponeLoad keeps the server from loading the files as it starts, when it has neither a domain nor templates.
func (c *Container) postponeLoad(req *testcontainers.GenericContainerRequest) error {
	if req.Env["GMS_LOAD"] == loadDir {
		delete(req.Env, "GMS_LOAD")
		c.loadPostponed = true
	}
	return nil
}

func (c *Container) initAndLoad(ctx context.Context, in client.Init) error {
	if _, err := c.admin.Init(ctx, in); err != nil {
		return fmt.Errorf("gms init: %w", err)
	}
	if !c.loadPostponed {
		return nil
	}
	_, err := c.runCommand(ctx, "import", "--owner="+Admin, loadDir)
	return err
}
