package main

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/mcx-gms/gms/api/client"
)

type memberCommand struct {
	Add    memberAddCommand    `cmd:"" help:"Add users to a group, or change their details."`
	Remove memberRemoveCommand `cmd:"" help:"Remove users from a group."`
	List   memberListCommand   `cmd:"" help:"List a group's members."`
}

type memberAddCommand struct {
	Group           string   `arg:"" help:"The group's ID or name."`
	Users           []string `arg:"" name:"user" help:"The users' IDs."`
	Name            *string  `placeholder:"NAME" help:"The member's display name."`
	Priority        *int     `placeholder:"0-255" help:"The member's priority in the group; a higher number wins."`
	ParticipantType *string  `placeholder:"TYPE" help:"The participant type, such as dispatcher."`
	Until           *string  `env:"-" placeholder:"12h|TIME|never" help:"End the membership after this long, or at this local time; never makes it permanent."`
	writeFlags
}

func (*memberAddCommand) Help() string {
	return `Examples:

	gms member add sip:fire@example.org sip:ann@example.org --name Ann --priority 7
	gms member add sip:fire@example.org sip:bob@example.org tel:+15550100
	gms member add "Fire Main" cy dee --until 12h`
}

func (c *memberAddCommand) Run(ctx context.Context) error {
	if c.Name != nil && len(c.Users) > 1 {
		return badUsage{errors.New("--name is for one user; add the others with a command of their own")}
	}
	end, err := parseUntil(c.Until)
	if err != nil {
		return err
	}
	server, err := c.connectAbout(ctx, groupIDsOrNames(&c.Group), userIDs(each(c.Users)...))
	if err != nil {
		return err
	}
	users := distinctIDs(c.Users)
	details := client.MemberDetails{Name: c.Name, Priority: c.Priority, ParticipantType: c.ParticipantType, Until: end}
	added, written, err := putMembers(ctx, server, c.Group, users, details)
	if err != nil {
		return err
	}
	o := writeOutcome{Group: c.Group, ETag: written.ETag, Warnings: written.Warnings, Added: added, Updated: without(users, added)}
	var sentences []string
	if len(o.Added) > 0 {
		sentences = append(sentences, fmt.Sprintf("Added %s to %s.", strings.Join(o.Added, ", "), c.Group))
	}
	if len(o.Updated) > 0 {
		format := "Updated %[2]s in %[1]s."
		if c.Name == nil && c.Priority == nil && c.ParticipantType == nil && c.Until == nil {
			format = "%s has %s already."
		}
		sentences = append(sentences, fmt.Sprintf(format, c.Group, strings.Join(o.Updated, ", ")))
	}
	return c.showOutcome(o, strings.Join(sentences, " ")+endSentence("The membership", end))
}

type memberRemoveCommand struct {
	Group string   `arg:"" help:"The group's ID or name."`
	Users []string `arg:"" name:"user" help:"The users' IDs."`
	writeFlags
}

func (*memberRemoveCommand) Help() string {
	return `The output includes a command that undoes the removal. Example:

	gms member remove sip:fire@example.org sip:ann@example.org`
}

func (c *memberRemoveCommand) Run(ctx context.Context) error {
	server, err := c.connectAbout(ctx, groupIDsOrNames(&c.Group), userIDs(each(c.Users)...))
	if err != nil {
		return err
	}
	users := distinctIDs(c.Users)
	written, err := removeMembers(ctx, server, c.Group, users)
	if err != nil {
		return err
	}
	o := writeOutcome{Group: c.Group, ETag: written.ETag, Warnings: written.Warnings, Removed: users}
	return c.showOutcome(c.withRestoreHint(ctx, server, c.Group, o), fmt.Sprintf("Removed %s from %s.", strings.Join(users, ", "), c.Group))
}

type memberListCommand struct {
	Group string `arg:"" help:"The group's ID or name."`
	jsonFlag
	serverFlags
}

func (*memberListCommand) Help() string {
	return `Example:

	gms member list sip:fire@example.org --json`
}

func (c *memberListCommand) Run(ctx context.Context) error {
	server, err := c.connectAbout(ctx, groupIDsOrNames(&c.Group))
	if err != nil {
		return err
	}
	g, err := server.Group(ctx, c.Group)
	if err != nil {
		return err
	}
	if len(g.Constituents) > 0 {
		return c.listTemporary(ctx, server, g)
	}
	for _, list := range g.Lists {
		showNote("The users of the list %s are members too.", list)
	}
	switch {
	case c.JSON:
		return showJSON(client.MemberPage{Members: g.Members})
	case len(g.Members) > 0:
		return showTable(memberRows(g.Members))
	case len(g.Lists) == 0:
		showNote("%s has no members. Add some with gms member add.", g.ID)
	}
	return nil
}

func (c *memberListCommand) listTemporary(ctx context.Context, server *client.Client, g client.Group) error {
	members, err := effectiveMembers(ctx, server, g.ID)
	if err != nil {
		return err
	}
	showNote("This group is temporary: its members are those of %s.", strings.Join(g.Constituents, ", "))
	switch {
	case c.JSON:
		return showJSON(client.EffectiveMemberPage{Members: members})
	case len(members) > 0:
		return showTable(effectiveMemberRows(members))
	}
	showNote("They have none that you may see. A disabled group brings no members.")
	return nil
}

// effectiveMembers fetches every page of a group's effective members.
func effectiveMembers(ctx context.Context, server *client.Client, group string) ([]client.EffectiveMember, error) {
	members, after := []client.EffectiveMember{}, ""
	for {
		page, err := server.EffectiveMembers(ctx, group, after, 1000)
		if err != nil {
			return nil, err
		}
		members = append(members, page.Members...)
		if page.Next == "" {
			return members, nil
		}
		after = page.Next
	}
}

func memberRows(members []client.Member) [][]string {
	rows := [][]string{{"MEMBER", "NAME", "PRIORITY", "TYPE", "UNTIL"}}
	for _, m := range members {
		rows = append(rows, memberRow(m))
	}
	return withoutEmptyColumn(rows, "UNTIL")
}

func effectiveMemberRows(members []client.EffectiveMember) [][]string {
	rows := [][]string{{"MEMBER", "NAME", "PRIORITY", "TYPE", "UNTIL", "FROM"}}
	for _, m := range members {
		rows = append(rows, append(memberRow(m.Member), strings.Join(m.Groups, ", ")))
	}
	return withoutEmptyColumn(rows, "UNTIL")
}

func memberRow(m client.Member) []string {
	row := []string{m.ID, "", "", "", localEnd(m.Until)}
	if m.Name != nil {
		row[1] = *m.Name
	}
	if m.Priority != nil {
		row[2] = strconv.Itoa(*m.Priority)
	}
	if m.ParticipantType != nil {
		row[3] = *m.ParticipantType
	}
	return row
}
