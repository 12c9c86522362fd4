package main

import (
	"context"
	"fmt"
	"slices"

	"github.com/mcx-gms/gms/api/client"
)

type userCommand struct {
	List    userListCommand    `cmd:"" help:"List users."`
	Show    userShowCommand    `cmd:"" help:"Show a user's name, template and groups."`
	Add     userAddCommand     `cmd:"" help:"Add a user, and put it in groups."`
	Edit    userEditCommand    `cmd:"" help:"Change a user's name, template or groups."`
	Move    userMoveCommand    `cmd:"" help:"Move a user, with its details, from one group to another."`
	Suspend userSuspendCommand `cmd:"" help:"Cut a user off at once, as for a stolen radio."`
	Resume  userResumeCommand  `cmd:"" help:"Lift a user's suspension."`
	Remove  userRemoveCommand  `cmd:"" help:"Remove a user from every group, and delete its record."`
}

type userArgument struct {
	User string `arg:"" help:"The user's ID."`
}

type userListCommand struct {
	Search    string `env:"-" placeholder:"TEXT" help:"Only the users with this text in their ID or name."`
	Suspended bool   `env:"-" help:"Only the suspended users, also those who have since been removed."`
	jsonFlag
	serverFlags
}

func (*userListCommand) Help() string {
	return `A user is anyone with a record or a membership. Examples:

	gms user list --search "ann lee"
	gms user list --suspended --json`
}

func (c *userListCommand) Run(ctx context.Context) error {
	server, err := c.connect()
	if err != nil {
		return err
	}
	users := []client.UserSummary{}
	rows := [][]string{{"ID", "NAME", "TEMPLATE", "STATE"}}
	for u, err := range server.AllUsers(ctx, client.UserQuery{Text: c.Search, Suspended: c.Suspended, Limit: 1000}) {
		if err != nil {
			return err
		}
		users = append(users, u)
		rows = append(rows, []string{u.ID, u.Name, u.Template, userState(u)})
	}
	switch {
	case c.JSON:
		return showJSON(client.UserPage{Users: users})
	case len(users) > 0:
		return showTable(rows)
	case c.Search != "":
		showNote("No user matches.")
	case c.Suspended:
		showNote("Nobody is suspended.")
	default:
		showNote("There are no users. Add some with gms user add or gms import.")
	}
	return nil
}

func userState(u client.UserSummary) string {
	if u.Suspended {
		return "suspended"
	}
	return ""
}

type userShowCommand struct {
	userArgument
	jsonFlag
	serverFlags
}

func (*userShowCommand) Help() string {
	return `Examples:

	gms user show ann
	gms user show sip:ann@example.org --json`
}

func (c *userShowCommand) Run(ctx context.Context) error {
	server, err := c.connectAbout(ctx, userIDs(&c.User))
	if err != nil {
		return err
	}
	u, err := server.User(ctx, c.User)
	if err != nil {
		return err
	}
	if c.JSON {
		return showJSON(u)
	}
	facts := [][]string{{"User", u.ID}, {"Name", u.Name}, {"Template", u.Template}, {"State", userState(u.UserSummary)}, {"Reason", u.SuspensionReason}}
	if len(u.Groups) == 0 {
		facts = append(facts, []string{"Groups", "none"})
	}
	if err := showTable(slices.DeleteFunc(facts, hasNoValue)); err != nil || len(u.Groups) == 0 {
		return err
	}
	summaries := map[string]client.Summary{}
	for g, err := range server.AllGroups(ctx, client.GroupQuery{Member: u.ID, Limit: 1000}) {
		if err != nil {
			return err
		}
		summaries[g.ID] = g
	}
	rows := [][]string{{"GROUP", "NAME", "STATE"}}
	for _, id := range u.Groups {
		rows = append(rows, []string{id, summaries[id].Name, groupState(summaries[id])})
	}
	fmt.Println()
	return showTable(rows)
}
