package client

import (
	"cmp"
	"context"
	"iter"
	"net/http"
	"strconv"
	"time"
)

// Change is all that one request changed.
type Change struct {
	// ID is the revision of the first document that it changed.
	ID int64 `json:"id"`
	// By is the user who asked for it, or "gms" where something reached its end.
	By string `json:"by"`
	// SystemUser is who ran the command on the server's own machine, if that is how it was made.
	SystemUser string    `json:"systemUser,omitempty"`
	At         time.Time `json:"at"`
	// Summary is one line, such as "Ann Lee added to Fire Main".
	Summary string `json:"summary"`
	// Documents are the addresses of the first 100 that it changed, and DocumentCount counts them all.
	Documents     []string `json:"documents"`
	DocumentCount int      `json:"documentCount"`
	// Groups are the IDs of the groups among Documents, and Details says what became of each document.
	Groups  []string `json:"groups,omitempty"`
	Details []string `json:"details,omitempty"`
	// Undoes is the ID of the change that this one reverted, or 0.
	Undoes int64 `json:"undoes,omitempty"`
}

// ChangeQuery selects changes. Its zero value selects all.
type ChangeQuery struct {
	Since time.Time
	// By is who made the change. User and Group are the IDs of those that it befell.
	By, User, Group string
	// Before is the Next of the previous page.
	Before int64
	// Limit is the size of a page: 100 by default, and at most 1,000.
	Limit int
}

// ChangePage is a page of changes, newest first. Next is 0 on the last.
type ChangePage struct {
	Changes []Change `json:"changes"`
	Next    int64    `json:"next,omitempty"`
	// Incomplete says that the server is still reading what an earlier release logged. Until it has
	// done so, old changes have only short summaries, and a query for a user may miss them.
	Incomplete bool `json:"incomplete,omitempty"`
}

// Undo is the body of a request to undo a change.
type Undo struct {
	// DryRun reports what would change, and changes nothing.
	DryRun bool `json:"dryRun,omitempty"`
}

// Changes returns one page of the server's log. It is for administrators.
func (c *Client) Changes(ctx context.Context, q ChangeQuery) (ChangePage, error) {
	query := parameters{"by": q.By, "user": q.User, "group": q.Group, "before": number(q.Before), "limit": number(q.Limit)}
	if !q.Since.IsZero() {
		query["since"] = q.Since.UTC().Format(time.RFC3339Nano)
	}
	return get[ChangePage](ctx, c, query.after("/changes"))
}

// AllChanges yields the changes of every page. An error is the last thing yielded.
func (c *Client) AllChanges(ctx context.Context, query ChangeQuery) iter.Seq2[Change, error] {
	return allPages(number(query.Before), func(before string) (changes []Change, next string, err error) {
		q := query
		if q.Before, err = strconv.ParseInt(cmp.Or(before, "0"), 10, 64); err != nil {
			return nil, "", err
		}
		page, err := c.Changes(ctx, q)
		return page.Changes, number(page.Next), err
	})
}

// Undo reverts one change, and keeps the later ones. It returns the new change, whose ID is 0 if nothing
// was written. If a later change touched the same thing, it gives ErrConflict. It is for administrators.
func (c *Client) Undo(ctx context.Context, id int64, undo Undo) (Change, Written, error) {
	return write[Change](ctx, c, http.MethodPost, "/changes/"+strconv.FormatInt(id, 10)+"/undo", undo, nil)
}

// WithChangeListener tells a function the ID of each change that the client makes as an administrator, for Undo.
func WithChangeListener(changed func(id int64)) Option {
	return func(client *Client) { client.changed = changed }
}

// changeOf returns the ID of the change that a request made, or 0.
func changeOf(response *http.Response) int64 {
	id, _ := strconv.ParseInt(response.Header.Get("Gms-Change"), 10, 64)
	return id
}
