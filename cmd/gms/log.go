package main

import (
	"context"
	"fmt"
	"time"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/groups"
	"github.com/mcx-gms/gms/internal/when"
)

// A variable that was set for another command, such as GMS_USER, must not hide changes.
type logCommand struct {
	Since string `env:"-" placeholder:"24h|TIME" help:"Only the changes in this last period, or since this local time."`
	By    string `env:"-" placeholder:"USER" help:"Only the changes that this user made; gms is the server itself, which removes what has ended."`
	User  string `env:"-" placeholder:"USER" help:"Only the changes to this user, even if it has been removed."`
	Group string `env:"-" placeholder:"GROUP" help:"Only the changes to this group, by ID or name, even if it has been deleted."`
	Limit int    `default:"50" help:"The most changes to list; 0 for all."`
	jsonFlag
	serverFlags
}

func (*logCommand) Help() string {
	return `It is for administrators. The newest change comes first, and each has the ID that gms undo takes. Examples:

	gms log --since 24h
	gms log --user bob --group "Fire Main"
	gms log --by gms --since yesterday`
}

func (c *logCommand) Run(ctx context.Context) error {
	if c.Limit < 0 {
		return badUsage{fmt.Errorf("--limit is %d; it must be above zero, or 0 for all", c.Limit)}
	}
	var since time.Time
	if c.Since != "" {
		var err error
		if since, err = when.Since(c.Since, time.Now()); err != nil {
			return badUsage{fmt.Errorf("--since: %w", err)}
		}
	}
	server, err := c.connectAbout(ctx, c.filterIDs()...)
	if err != nil {
		return err
	}
	all, err := c.fetch(ctx, server, client.ChangeQuery{Since: since, By: c.By, User: c.User, Group: c.Group})
	if err != nil {
		return err
	}
	if c.JSON {
		return showJSON(all)
	}
	return showChanges(all)
}

func (c *logCommand) filterIDs() []typedIDs {
	ids := []typedIDs{optionalUserID("user", &c.User)}
	if c.By != groups.ServerAuthor {
		ids = append(ids, optionalUserID("author", &c.By))
	}
	if c.Group != "" {
		group := groupIDsOrNames(&c.Group)
		group.mayBeDeleted = true
		ids = append(ids, group)
	}
	return ids
}

// fetch joins pages up to the limit.
func (c *logCommand) fetch(ctx context.Context, server *client.Client, query client.ChangeQuery) (client.ChangePage, error) {
	const pageSize = 1000
	all := client.ChangePage{Changes: []client.Change{}}
	for {
		query.Before, query.Limit = all.Next, pageSize
		if c.Limit > 0 {
			query.Limit = min(pageSize, c.Limit-len(all.Changes))
		}
		page, err := server.Changes(ctx, query)
		if err != nil {
			return all, err
		}
		all.Changes, all.Next = append(all.Changes, page.Changes...), page.Next
		all.Incomplete = all.Incomplete || page.Incomplete
		if all.Next == 0 || c.Limit > 0 && len(all.Changes) >= c.Limit {
			return all, nil
		}
	}
}

func showChanges(page client.ChangePage) error {
	if page.Incomplete {
		defer showNote("The server is still reading what an earlier release logged. Until then old changes have short summaries, and --user may miss them.")
	}
	if len(page.Changes) == 0 {
		showNote("No change matches.")
		return nil
	}
	if page.Next != 0 {
		defer showNote("There are older changes; --limit 0 lists all.")
	}
	rows := [][]string{{"CHANGE", "WHEN", "BY", "SYSTEM USER", "WHAT"}}
	for _, change := range page.Changes {
		rows = append(rows, []string{fmt.Sprint(change.ID), localTimestamp(change.At), change.By, change.SystemUser, withLocalEnds(change.Summary)})
	}
	return showTable(withoutEmptyColumn(rows, "SYSTEM USER"))
}
