package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/mcx-gms/gms/api/client"
)

// userFlags are what add and edit share. A group's name may hold a comma, so --group is not split.
type userFlags struct {
	Name     *string  `env:"-" placeholder:"NAME" help:"The user's name."`
	Template *string  `env:"-" placeholder:"TEMPLATE" help:"The template that gives the user its rights; a new user has responder."`
	Group    []string `env:"-" sep:"none" placeholder:"GROUP" help:"Put the user in this group, given by ID or name."`
}

func (f userFlags) change() client.UserChange {
	return client.UserChange{Name: f.Name, Template: f.Template, AddGroups: f.Group}
}

type userAddCommand struct {
	userArgument
	userFlags
	writeFlags
}

func (*userAddCommand) Help() string {
	return `All of it is done, or nothing. A user who exists already keeps the groups that it has. Examples:

	gms user add ann --name "Ann Lee" --group "Fire Main" --group command
	gms user add 1001 --template dispatcher`
}

func (c *userAddCommand) Run(ctx context.Context) error {
	server, err := c.connectAbout(ctx, userIDs(&c.User), groupIDsOrNames(each(c.Group)...))
	if err != nil {
		return err
	}
	before, err := server.User(ctx, c.User)
	if err != nil && !errors.Is(err, client.ErrNotFound) {
		return err
	}
	after, written, err := server.PutUser(ctx, c.User, c.change())
	if err != nil {
		return err
	}
	return c.showUserChange(before, after, written)
}

type userEditCommand struct {
	userArgument
	userFlags
	Leave []string `env:"-" sep:"none" placeholder:"GROUP" help:"Take the user out of this group."`
	writeFlags
}

func (*userEditCommand) Help() string {
	return `All of it is done, or nothing. What no flag names stays as it is. Examples:

	gms user edit ann --template dispatcher
	gms user edit ann --group "Night Shift" --leave "Day Shift"`
}

func (c *userEditCommand) Run(ctx context.Context) error {
	if c.Name == nil && c.Template == nil && len(c.Group)+len(c.Leave) == 0 {
		return badUsage{errors.New("there is nothing to change; give --name, --template, --group or --leave")}
	}
	server, err := c.connectAbout(ctx, userIDs(&c.User), groupIDsOrNames(each(c.Group)...), groupIDsOrNames(each(c.Leave)...))
	if err != nil {
		return err
	}
	before, err := server.User(ctx, c.User)
	if errors.Is(err, client.ErrNotFound) {
		return fmt.Errorf("%w; check the ID, or add it with %s", err, c.commandLine("user", "add", c.User))
	} else if err != nil {
		return err
	}
	change := c.change()
	change.RemoveGroups = c.Leave
	after, written, err := server.PutUser(ctx, c.User, change, client.IfMatch("*"))
	if errors.Is(err, client.ErrPreconditionFailed) {
		return fmt.Errorf("%s was removed just now, so nothing was changed", c.User)
	} else if err != nil {
		return err
	}
	return c.showUserChange(before, after, written)
}

// showUserChange says what differs, not what was asked for. Before is empty for a new user.
func (f *writeFlags) showUserChange(before, after client.User, written client.Written) error {
	o := writeOutcome{
		User: after.ID, ETag: after.ETag, Created: written.Created, Warnings: written.Warnings,
		Added: without(after.Groups, before.Groups), Removed: without(before.Groups, after.Groups),
	}
	var changes []string
	if after.Name != before.Name {
		changes = append(changes, fmt.Sprintf("name %q", after.Name))
	}
	if after.Template != before.Template {
		changes = append(changes, "template "+after.Template)
	}
	if len(o.Added) > 0 {
		changes = append(changes, "joined "+strings.Join(o.Added, ", "))
	}
	if len(o.Removed) > 0 {
		changes = append(changes, "left "+strings.Join(o.Removed, ", "))
	}
	verb := "Changed"
	if written.Created {
		verb = "Added"
	}
	switch {
	case len(changes) > 0:
		return f.showOutcome(o, fmt.Sprintf("%s %s: %s.", verb, after.ID, strings.Join(changes, "; ")))
	case written.Created:
		return f.showOutcome(o, "Added "+after.ID+".")
	}
	return f.showOutcome(o, after.ID+" has the same name, template and groups as before.")
}

// without returns those of all that are not in some.
func without(all, some []string) []string {
	return slices.DeleteFunc(slices.Clone(all), func(s string) bool { return slices.Contains(some, s) })
}

type userMoveCommand struct {
	userArgument
	From string `env:"-" required:"" placeholder:"GROUP" help:"The group to leave, by ID or name."`
	To   string `env:"-" required:"" placeholder:"GROUP" help:"The group to join, by ID or name."`
	writeFlags
}

func (*userMoveCommand) Help() string {
	return `The user keeps its priority and other details, and is never in both groups or in neither. Example:

	gms user move ann --from "Day Shift" --to "Night Shift"`
}

func (c *userMoveCommand) Run(ctx context.Context) error {
	server, err := c.connectAbout(ctx, userIDs(&c.User), groupIDsOrNames(&c.From, &c.To))
	if err != nil {
		return err
	}
	u, written, err := server.MoveUser(ctx, c.User, client.Move{From: c.From, To: c.To})
	if err != nil {
		return err
	}
	o := writeOutcome{User: u.ID, ETag: u.ETag, Added: []string{c.To}, Removed: []string{c.From}, Warnings: written.Warnings}
	return c.showOutcome(o, fmt.Sprintf("Moved %s from %s to %s.", u.ID, c.From, c.To))
}
