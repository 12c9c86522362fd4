package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/mcx-gms/gms/api/client"
)

type groupCommand struct {
	List    groupListCommand    `cmd:"" help:"List groups."`
	Show    groupShowCommand    `cmd:"" help:"Show a group's members, rules and settings."`
	Create  groupCreateCommand  `cmd:"" help:"Create a group whose members can call."`
	Edit    groupEditCommand    `cmd:"" help:"Change a group, in an editor or by flags."`
	Delete  groupDeleteCommand  `cmd:"" help:"Delete a group, or tear down a temporary one."`
	Regroup groupRegroupCommand `cmd:"" help:"Join groups into a temporary one."`
}

type groupListCommand struct {
	Member  string `placeholder:"USER" help:"Only the groups that this user is in."`
	Search  string `placeholder:"TEXT" help:"Only the groups with this text in their ID or name."`
	Service string `placeholder:"SERVICE" help:"Only the groups for this service: mcptt, mcvideo or mcdata."`
	jsonFlag
	serverFlags
}

func (*groupListCommand) Help() string {
	return `Examples:

	gms group list --search fire
	gms group list --member sip:ann@example.org --json`
}

func (c *groupListCommand) Run(ctx context.Context) error {
	server, err := c.connectAbout(ctx, optionalUserID("user", &c.Member))
	if err != nil {
		return err
	}
	groups := []client.Summary{}
	rows := [][]string{{"ID", "NAME", "SERVICES", "MEMBERS", "STATE"}}
	for g, err := range server.AllGroups(ctx, client.GroupQuery{Member: c.Member, Text: c.Search, Service: strings.ToLower(c.Service), Limit: 1000}) {
		if err != nil {
			return err
		}
		groups = append(groups, g)
		rows = append(rows, []string{g.ID, g.Name, strings.Join(g.Services, ","), strconv.Itoa(*cmp.Or(g.EffectiveMemberCount, &g.MemberCount)), groupState(g)})
	}
	switch {
	case c.JSON:
		return showJSON(client.GroupPage{Groups: groups})
	case len(groups) > 0:
		return showTable(rows)
	case c.Member+c.Search+c.Service != "":
		showNote("No group matches.")
	default:
		showNote("There are no groups. Make some with gms group create or gms import.")
	}
	return nil
}

func groupState(g client.Summary) string {
	var states []string
	if g.Disabled {
		states = append(states, "disabled")
	}
	if g.RegroupedInto != "" {
		states = append(states, "regrouped into "+g.RegroupedInto)
	}
	if len(g.Constituents) > 0 {
		states = append(states, "temporary"+untilClause(g.Until))
	}
	return strings.Join(states, ", ")
}

type groupCreateCommand struct {
	ID      string   `arg:"" help:"The new group's ID."`
	Name    *string  `placeholder:"NAME" help:"The group's display name."`
	Service []string `placeholder:"SERVICE" help:"A service that the group supports: mcptt (the default), mcvideo or mcdata."`
	Member  []string `placeholder:"USER" help:"Add this user as a member."`
	Owner   string   `placeholder:"USER" help:"The group's owner (default: the caller)."`
	writeFlags
}

func (*groupCreateCommand) Help() string {
	return `Examples:

	gms group create sip:fire@example.org --name "Fire crew" --member sip:ann@example.org
	gms group create sip:drone@example.org --service mcvideo,mcdata`
}

func (c *groupCreateCommand) Run(ctx context.Context) error {
	server, err := c.connectAbout(ctx, groupID(&c.ID), userIDs(each(c.Member)...), optionalUserID("owner", &c.Owner))
	if err != nil {
		return err
	}
	g := client.NewGroup{ID: c.ID, Owner: c.Owner, GroupChange: client.GroupChange{Name: c.Name}}
	for _, service := range c.Service {
		g.Services = append(g.Services, strings.ToLower(service))
	}
	for _, id := range c.Member {
		g.Members = append(g.Members, client.Member{ID: id})
	}
	return c.createGroup(ctx, server, g, fmt.Sprintf("Created %s with %s.", c.ID, quantity(len(c.Member), "member")))
}

func (f *writeFlags) createGroup(ctx context.Context, server *client.Client, g client.NewGroup, sentence string) error {
	_, written, err := server.CreateGroup(ctx, g)
	if e, ok := errors.AsType[*client.Error](err); ok && e.Alternative != "" && !strings.Contains(e.Message, e.Alternative) {
		return fmt.Errorf("%w; %s is free", err, e.Alternative)
	} else if err != nil {
		return err
	}
	return f.showOutcome(writeOutcome{Group: g.ID, ETag: written.ETag, Warnings: written.Warnings}, sentence)
}

type groupRegroupCommand struct {
	ID     string   `arg:"" name:"new-id" help:"The temporary group's ID."`
	Groups []string `arg:"" name:"group" help:"The groups to join. They carry no calls until the temporary group is deleted."`
	Name   *string  `placeholder:"NAME" help:"The group's display name."`
	Until  *string  `env:"-" placeholder:"12h|TIME" help:"Tear the group down after this long, or at this local time."`
	writeFlags
}

func (*groupRegroupCommand) Help() string {
	return `The temporary group has the services of the joined groups, and each member keeps the rights that it has in them. Examples:

	gms group regroup sip:flood@example.org sip:fire@example.org sip:police@example.org
	gms group regroup flood "Fire Main" Police --until 12h`
}

func (c *groupRegroupCommand) Run(ctx context.Context) error {
	end, err := parseUntil(c.Until)
	if err != nil {
		return err
	}
	server, err := c.connectAbout(ctx, groupID(&c.ID), groupIDsOrNames(each(c.Groups)...))
	if err != nil {
		return err
	}
	return c.createGroup(ctx, server, client.NewGroup{ID: c.ID, Constituents: c.Groups, GroupChange: client.GroupChange{Name: c.Name, Until: end}},
		fmt.Sprintf("Formed %s from %s%s. To tear it down: %s", c.ID, strings.Join(c.Groups, ", "), untilClause(end), c.commandLine("group", "delete", c.ID)))
}

type groupDeleteCommand struct {
	Group string `arg:"" help:"The group's ID or name."`
	writeFlags
}

func (*groupDeleteCommand) Help() string {
	return `The output includes a command that undoes the deletion. Example:

	gms group delete sip:fire@example.org`
}

func (c *groupDeleteCommand) Run(ctx context.Context) error {
	server, err := c.connectAbout(ctx, groupIDsOrNames(&c.Group))
	if err != nil {
		return err
	}
	g, err := server.Group(ctx, c.Group)
	if err != nil {
		return err
	}
	if err := server.DeleteGroup(ctx, c.Group); err != nil {
		return err
	}
	if len(g.Constituents) > 0 { // a temporary group cannot be restored, only formed again
		words := append([]string{"group", "regroup", g.ID}, g.Constituents...)
		if g.Name != "" {
			words = append(words, "--name="+g.Name)
		}
		if !g.Until.IsZero() {
			words = append(words, "--until="+g.Until.At.Format(time.RFC3339))
		}
		return c.showOutcome(writeOutcome{Group: g.ID, Undo: c.commandLine(words...)}, "Tore down "+g.ID+".")
	}
	return c.showOutcome(c.withRestoreHint(ctx, server, g.ID, writeOutcome{Group: g.ID}),
		fmt.Sprintf("Deleted %s, which had %s.", g.ID, quantity(g.MemberCount, "member")))
}
