package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/users/userdoc"
)

type rightFlags struct {
	Allow []string `env:"-" placeholder:"RIGHT" help:"Allow this right; gms template show lists them."`
	Deny  []string `env:"-" placeholder:"RIGHT" help:"Deny this right."`
}

// check is done here because the server never sees --deny, and a typo there would leave the right allowed.
func (f rightFlags) check() error {
	for _, right := range slices.Concat(f.Allow, f.Deny) {
		if err := userdoc.CheckRight(right); err != nil {
			return badUsage{err}
		}
		if slices.Contains(f.Allow, right) && slices.Contains(f.Deny, right) {
			return badUsage{fmt.Errorf("%s is both allowed and denied; keep one", right)}
		}
	}
	return nil
}

func (f rightFlags) applyTo(rights []string) []string {
	return without(slices.Concat(rights, f.Allow), f.Deny)
}

type templateCreateCommand struct {
	templateArgument
	From string `env:"-" placeholder:"TEMPLATE" help:"The template to copy (default: responder)."`
	rightFlags
	writeFlags
}

func (*templateCreateCommand) Help() string {
	return `Examples:

	gms template create officer --allow regroup
	gms template create trainee-dispatcher --from dispatcher --deny create-groups`
}

func (c *templateCreateCommand) Run(ctx context.Context) error {
	if err := c.check(); err != nil {
		return err
	}
	server, err := c.connectBy(&c.serverFlags)
	if err != nil {
		return err
	}
	from, err := server.Template(ctx, cmp.Or(c.From, userdoc.DefaultTemplate))
	if err != nil {
		return err
	}
	t, written, err := server.PutTemplate(ctx, c.Template, c.applyTo(from.Rights), client.IfNoneMatch("*"))
	if errors.Is(err, client.ErrPreconditionFailed) {
		return fmt.Errorf("the template %s exists already; change it with gms template edit, or choose another name", c.Template)
	} else if err != nil {
		return err
	}
	o := writeOutcome{Template: t.Name, ETag: t.ETag, Created: true, Added: t.Rights, Warnings: written.Warnings}
	return c.showOutcome(o, fmt.Sprintf("Created the template %s, which allows %s.", t.Name, rightsInWords(t.Rights)))
}

type templateEditCommand struct {
	templateArgument
	rightFlags
	writeFlags
}

func (*templateEditCommand) Help() string {
	return `The derived profiles of the template's users follow at once. Examples:

	gms template edit responder --deny private-call
	gms template edit officer --allow create-groups,regroup`
}

func (c *templateEditCommand) Run(ctx context.Context) error {
	if len(c.Allow)+len(c.Deny) == 0 {
		return badUsage{errors.New("there is nothing to change; give --allow or --deny")}
	}
	if err := c.check(); err != nil {
		return err
	}
	server, err := c.connectBy(&c.serverFlags)
	if err != nil {
		return err
	}
	before, err := server.Template(ctx, c.Template)
	if err != nil {
		return err
	}
	after, written, err := server.PutTemplate(ctx, c.Template, c.applyTo(before.Rights), client.IfMatch(before.ETag))
	if errors.Is(err, client.ErrPreconditionFailed) {
		return fmt.Errorf("the template %s changed just now, so nothing was written; run the command again", c.Template)
	} else if err != nil {
		return err
	}
	o := writeOutcome{
		Template: after.Name, ETag: after.ETag, Warnings: written.Warnings,
		Added: without(after.Rights, before.Rights), Removed: without(before.Rights, after.Rights),
	}
	var changes []string
	if len(o.Added) > 0 {
		changes = append(changes, "allowed "+strings.Join(o.Added, ", "))
	}
	if len(o.Removed) > 0 {
		changes = append(changes, "denied "+strings.Join(o.Removed, ", "))
	}
	if len(changes) == 0 {
		return c.showOutcome(o, "Nothing changed.")
	}
	return c.showOutcome(o, fmt.Sprintf("Changed the template %s: %s.", after.Name, strings.Join(changes, "; ")))
}

type templateDeleteCommand struct {
	templateArgument
	writeFlags
}

func (*templateDeleteCommand) Help() string {
	return `The output includes a command that undoes the deletion. Example:

	gms template delete officer`
}

func (c *templateDeleteCommand) Run(ctx context.Context) error {
	server, err := c.connectBy(&c.serverFlags)
	if err != nil {
		return err
	}
	if err := server.DeleteTemplate(ctx, c.Template); err != nil {
		return err
	}
	o := c.withRestoreHint(ctx, server, userdoc.TemplateKind.Ref(c.Template).Path(), writeOutcome{Template: c.Template})
	return c.showOutcome(o, "Deleted the template "+c.Template+".")
}
