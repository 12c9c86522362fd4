package main

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/users/userdoc"
)

type templateCommand struct {
	List   templateListCommand   `cmd:"" help:"List templates."`
	Show   templateShowCommand   `cmd:"" help:"Show every right, and whether a template allows it."`
	Create templateCreateCommand `cmd:"" help:"Create a template, as a copy of another."`
	Edit   templateEditCommand   `cmd:"" help:"Allow or deny rights, for every user of a template."`
	Delete templateDeleteCommand `cmd:"" help:"Delete a template that no user has."`
}

type templateArgument struct {
	Template string `arg:"" help:"The template's name."`
}

// connectBy connects, if the name can be a template's.
func (a templateArgument) connectBy(f *serverFlags) (*client.Client, error) {
	if err := userdoc.CheckTemplateName(a.Template); err != nil {
		return nil, badUsage{err}
	}
	return f.connect()
}

type templateListCommand struct {
	jsonFlag
	serverFlags
}

func (*templateListCommand) Help() string {
	return `Example:

	gms template list --json`
}

func (c *templateListCommand) Run(ctx context.Context) error {
	server, err := c.connect()
	if err != nil {
		return err
	}
	list, err := server.Templates(ctx)
	switch {
	case err != nil:
		return err
	case c.JSON:
		return showJSON(list)
	case len(list.Templates) == 0:
		showNote("There are no templates. gms init makes the first two.")
		return nil
	}
	rows := [][]string{{"TEMPLATE", "RIGHTS"}}
	for _, t := range list.Templates {
		rows = append(rows, []string{templateTitle(t), rightsInWords(t.Rights)})
	}
	return showTable(rows)
}

func templateTitle(t client.Template) string {
	if t.Default {
		return t.Name + " (default)"
	}
	return t.Name
}

func rightsInWords(rights []string) string {
	if len(rights) == 0 {
		return "only ordinary group calls"
	}
	return strings.Join(rights, ", ")
}

type templateShowCommand struct {
	templateArgument
	jsonFlag
	serverFlags
}

func (*templateShowCommand) Help() string {
	return `An ordinary group call needs no right: it comes with membership. Example:

	gms template show responder`
}

func (c *templateShowCommand) Run(ctx context.Context) error {
	server, err := c.connectBy(&c.serverFlags)
	if err != nil {
		return err
	}
	t, err := server.Template(ctx, c.Template)
	if err != nil {
		return err
	}
	if c.JSON {
		return showJSON(t)
	}
	list, err := server.Templates(ctx)
	if err != nil {
		return err
	}
	rows := [][]string{{"RIGHT", "ALLOWED", "THE USER MAY"}}
	for _, right := range list.Rights {
		rows = append(rows, []string{right.Name, yesOrNo(slices.Contains(t.Rights, right.Name)), right.Title})
	}
	showLine("Template %s", templateTitle(t))
	fmt.Println()
	return showTable(rows)
}
