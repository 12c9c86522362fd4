package gmstest

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/mcx-gms/gms/api/client"
)

const (
	templatesFolder   = "io.github.mcx-gms.template/"
	suspensionsFolder = "io.github.mcx-gms.suspension/"
)

// Reset returns every document to what it was when Run returned, byte for byte.
// These are ordinary writes: ETags change, history grows and subscribers are
// notified. Nothing else should write meanwhile.
//
// Suspensions are the exception. Reset resumes each user whom the test suspended,
// but that user's earlier tokens stay refused: ask for a new Token or Client.
// Nor does a group key come back once it has been replaced.
func (c *Container) Reset(ctx context.Context) error {
	if err := c.reset(ctx); err != nil {
		return fmt.Errorf("reset gms: %w", err)
	}
	return nil
}

func (c *Container) reset(ctx context.Context) error {
	now, err := c.readState(ctx)
	if err != nil {
		return err
	}
	for _, user := range now.suspended {
		if slices.Contains(c.loaded.suspended, user) {
			continue
		}
		if _, err := c.admin.ResumeUser(ctx, user); err != nil {
			return fmt.Errorf("resume %s: %w", user, err)
		}
	}
	if slices.Equal(now.documents, c.loaded.documents) {
		return nil
	}
	if err := c.tearDownTemporaryGroups(ctx); err != nil {
		return err
	}
	templates, others := c.findExtras(now)
	// Extras go first, because one may hold the ID of a loaded group.
	if err := c.deleteAll(ctx, others); err != nil {
		return err
	}
	if len(c.loaded.documents) > 0 {
		if _, err := c.admin.Import(ctx, client.Import{Documents: c.loaded.documents}); err != nil {
			return err
		}
	}
	// Templates go last: one stays while a record names it, even a loaded record, and the default one while there are site settings.
	return c.deleteAll(ctx, templates)
}

// state is what Reset compares.
type state struct {
	// documents has no suspensions, which can be neither deleted nor rolled back.
	documents []client.DocumentText
	suspended []string
}

func (c *Container) readState(ctx context.Context) (state, error) {
	snapshot, err := c.admin.Export(ctx)
	if err != nil {
		return state{}, err
	}
	isSuspension := func(d client.DocumentText) bool { return strings.HasPrefix(d.Path, suspensionsFolder) }
	if !slices.ContainsFunc(snapshot.Documents, isSuspension) {
		return state{documents: snapshot.Documents}, nil
	}
	s := state{documents: slices.DeleteFunc(snapshot.Documents, isSuspension)}
	for user, err := range c.admin.AllUsers(ctx, client.UserQuery{Suspended: true}) {
		if err != nil {
			return state{}, err
		}
		s.suspended = append(s.suspended, user.ID)
	}
	return s, nil
}

// findExtras returns the addresses of the documents that were not loaded.
func (c *Container) findExtras(now state) (templates, others []string) {
	loaded := map[string]bool{}
	for _, d := range c.loaded.documents {
		loaded[d.Path] = true
	}
	for _, d := range now.documents {
		switch {
		case loaded[d.Path]:
		case strings.HasPrefix(d.Path, templatesFolder):
			templates = append(templates, d.Path)
		default:
			others = append(others, d.Path)
		}
	}
	return templates, others
}

func (c *Container) deleteAll(ctx context.Context, addresses []string) error {
	for _, address := range addresses {
		if _, err := c.admin.Delete(ctx, address); err != nil && !errors.Is(err, client.ErrNotFound) {
			return fmt.Errorf("delete %s: %w", address, err)
		}
	}
	return nil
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
