package client

import (
	"context"
	"iter"
	"net/http"
	"net/url"
)

// GroupQuery selects groups. Its zero value selects all that the caller may read.
type GroupQuery struct {
	// Member is a user's ID.
	Member string
	// Text is a part of a group's ID or name.
	Text string
	// Service is mcptt, mcvideo or mcdata.
	Service string
	// After is the Next of the page before.
	After string
	// Limit is the size of a page: 100 by default, and at most 1,000.
	Limit int
}

// GroupPage is a page of groups. Next is "" on the last.
type GroupPage struct {
	Groups []Summary `json:"groups"`
	Next   string    `json:"next,omitempty"`
}

func groupPath(id string) string { return "/groups/" + url.PathEscape(id) }

// Groups returns one page of the groups that a query selects.
func (c *Client) Groups(ctx context.Context, q GroupQuery) (GroupPage, error) {
	query := parameters{"member": q.Member, "q": q.Text, "service": q.Service, "after": q.After, "limit": number(q.Limit)}
	return get[GroupPage](ctx, c, query.after("/groups"))
}

// AllGroups yields the groups of every page. An error is the last thing yielded.
func (c *Client) AllGroups(ctx context.Context, query GroupQuery) iter.Seq2[Summary, error] {
	return allPages(query.After, func(after string) ([]Summary, string, error) {
		q := query
		q.After = after
		page, err := c.Groups(ctx, q)
		return page.Groups, page.Next, err
	})
}

// Group returns a group as the caller may see it.
func (c *Client) Group(ctx context.Context, id string, conditions ...Condition) (Group, error) {
	return get[Group](ctx, c, groupPath(id), conditions...)
}

// CreateGroup creates a group, or with Constituents forms a temporary one.
func (c *Client) CreateGroup(ctx context.Context, g NewGroup) (Group, Written, error) {
	return write[Group](ctx, c, http.MethodPost, "/groups", g, nil)
}

// ChangeGroup changes the parts of a group that the change has.
func (c *Client) ChangeGroup(ctx context.Context, id string, change GroupChange, conditions ...Condition) (Group, Written, error) {
	return write[Group](ctx, c, http.MethodPatch, groupPath(id), change, conditions)
}

// DeleteGroup deletes a group, or tears down a temporary one.
func (c *Client) DeleteGroup(ctx context.Context, id string, conditions ...Condition) error {
	_, err := c.remove(ctx, apiRoot+groupPath(id), conditions)
	return err
}
