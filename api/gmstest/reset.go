package gmstest

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/mcx-gms/gms/api/client"
)

// Reset returns every document to what it was when Run returned, byte for byte.
// These are ordinary writes: ETags change, history grows and subscribers are
// notified. Nothing else should write meanwhile.
func (c *Container) Reset(ctx context.Context) error {
	if err := c.reset(ctx); err != nil {
		return fmt.Errorf("reset gms: %w", err)
	}
	return nil
}

func (c *Container) reset(ctx context.Context) error {
	now, err := c.admin.Export(ctx)
	if err != nil || slices.Equal(now.Documents, c.loaded.Documents) {
		return err
	}
	if err := c.tearDownTemporaryGroups(ctx); err != nil {
		return err
	}
	loaded := map[string]bool{}
	for _, d := range c.loaded.Documents {
		loaded[d.Path] = true
	}
	// Extras go first, because one may hold the ID of a loaded group.
	for _, d := range now.Documents {
		if loaded[d.Path] {
			continue
		}
		if _, err := c.admin.Delete(ctx, d.Path); err != nil && !errors.Is(err, client.ErrNotFound) {
			return fmt.Errorf("delete %s: %w", d.Path, err)
		}
	}
	if len(loaded) > 0 {
		_, err = c.admin.Import(ctx, client.Import{Documents: c.loaded.Documents})
	}
	return err
}

// tearDownTemporaryGroups frees the constituents, which cannot be deleted while regrouped.
func (c *Container) tearDownTemporaryGroups(ctx context.Context) error {
	for group, err := range c.admin.AllGroups(ctx, client.GroupQuery{}) {
		if err == nil && len(group.Constituents) > 0 {
			err = c.admin.DeleteGroup(ctx, group.ID)
		}
		if err != nil {
			return fmt.Errorf("tear down temporary groups: %w", err)
		}
	}
	return nil
}
