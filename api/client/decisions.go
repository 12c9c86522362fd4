package client

import (
	"context"
	"iter"
	"time"
)

// PermissionsPage is a page of the decisions for a group's effective members, by ID. Next is "" on the last.
type PermissionsPage struct {
	Members []Permissions `json:"members"`
	Next    string        `json:"next,omitempty"`
}

// MembersPermissions returns a page of what each effective member may do. It is paged as Members
// is. A caller who may ask only about itself gets only itself.
func (c *Client) MembersPermissions(ctx context.Context, group, after string, limit int) (PermissionsPage, error) {
	query := parameters{"after": after, "limit": number(limit)}
	return get[PermissionsPage](ctx, c, query.after(groupPath(group)+"/permissions"))
}

// AllPermissions yields the members of every page. An error is the last thing yielded.
func (c *Client) AllPermissions(ctx context.Context, group string) iter.Seq2[Permissions, error] {
	const largestPage = 1000
	return allPages("", func(after string) ([]Permissions, string, error) {
		page, err := c.MembersPermissions(ctx, group, after, largestPage)
		return page.Members, page.Next, err
	})
}

// DecisionTable holds every decision in one group, for now and for the time ahead, as long as
// nothing is edited. It takes no account of suspensions, which overrule it. A Mirror keeps these.
type DecisionTable struct {
	Group string `json:"group"`
	// Standings are the different sets of decisions. The first is that of anyone who is not in Users.
	Standings []Standing `json:"standings"`
	// Users holds each canonical ID of each member.
	Users map[string][]Span `json:"users"`
	// Horizon is the time from which the table says nothing; zero if there is none.
	Horizon time.Time `json:"horizon,omitzero"`
}

// Standing is what some users may do in a group.
type Standing struct {
	Member  bool                `json:"member"`
	Actions map[string]Decision `json:"actions"`
}

// Span gives a user one of a table's Standings, until the user's next Span starts. The first has no From.
type Span struct {
	From     time.Time `json:"from,omitzero"`
	Standing int       `json:"standing"`
}

// DecisionTable returns a group's table. It is for call servers and administrators.
func (c *Client) DecisionTable(ctx context.Context, group string) (DecisionTable, error) {
	return get[DecisionTable](ctx, c, groupPath(group)+"/decisions")
}
