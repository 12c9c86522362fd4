package main

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/users/userdoc"
)

type userRemoveCommand struct {
	userArgument
	writeFlags
}

func (*userRemoveCommand) Help() string {
	return `The output says how to undo the removal. A removal refuses no token; for a lost radio, use gms user suspend. Example:

	gms user remove ann`
}

func (c *userRemoveCommand) Run(ctx context.Context) error {
	server, err := c.connectAbout(ctx, userIDs(&c.User))
	if err != nil {
		return err
	}
	u, err := server.User(ctx, c.User)
	if err != nil {
		return err
	}
	entries, err := findEntries(ctx, server, u)
	if err != nil {
		return err
	}
	written, err := server.RemoveUser(ctx, u.ID, client.IfMatch(u.ETag))
	if errors.Is(err, client.ErrPreconditionFailed) {
		return fmt.Errorf("%s changed just now, so it was not removed; see %s", u.ID, c.commandLine("user", "show", u.ID))
	} else if err != nil {
		return err
	}
	o := writeOutcome{User: u.ID, Removed: entries.groups, Warnings: written.Warnings}
	sentence := fmt.Sprintf("Removed %s, who was in %s.", u.ID, quantity(len(u.Groups), "group"))
	add := c.addCommand(u, without(entries.groups, entries.withDetails))
	if c.change != 0 || len(entries.withDetails) == 0 {
		o.Undo = add
		return c.showOutcome(o, sentence)
	}
	if err := c.showOutcome(o, sentence); err != nil || c.JSON {
		return err
	}
	showLine("No one command undoes this, since it had details in %s. These do, but a restore also drops any later changes:", strings.Join(entries.withDetails, ", "))
	for _, group := range entries.withDetails {
		showLine("  %s", c.commandLine("restore", group))
	}
	showLine("  %s", add)
	return nil
}

// userEntries are the groups in which a user has an entry of its own.
type userEntries struct {
	groups []string
	// withDetails are those whose entry says more than gms user add would write.
	withDetails []string
}

func findEntries(ctx context.Context, server *client.Client, u client.User) (userEntries, error) {
	var entries userEntries
	for _, group := range u.Groups {
		m, err := server.Member(ctx, group, u.ID)
		if errors.Is(err, client.ErrNotFound) {
			continue // the user is there by a list or a constituent
		} else if err != nil {
			return entries, err
		}
		entries.groups = append(entries.groups, group)
		if m.Priority != nil || m.ParticipantType != nil || len(m.Settings) > 0 || !m.Until.IsZero() || m.Name != nil && *m.Name != u.Name {
			entries.withDetails = append(entries.withDetails, group)
		}
	}
	return entries, nil
}

func (c *userRemoveCommand) addCommand(u client.User, groups []string) string {
	words := []string{"user", "add", u.ID}
	if u.Name != "" {
		words = append(words, "--name="+u.Name)
	}
	if u.Template != "" && u.Template != userdoc.DefaultTemplate {
		words = append(words, "--template="+u.Template)
	}
	for _, group := range groups {
		words = append(words, "--group", group)
	}
	return c.commandLine(words...)
}
