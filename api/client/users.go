package client

import (
	"context"
	"iter"
	"net/http"
	"net/url"
	"time"
)

// UserSummary is what a list says of a user.
type UserSummary struct {
	ID string `json:"id"`
	// Name is that in the user's record, or else the first that one of its groups gives it.
	Name string `json:"name"`
	// Template is "" on a server that has no templates.
	Template  string `json:"template"`
	Suspended bool   `json:"suspended"`
}

// User is someone with a record or a membership.
type User struct {
	UserSummary
	// Groups are the IDs of all that hold the user: by an entry, an external list or a constituent.
	Groups           []string `json:"groups"`
	SuspensionReason string   `json:"suspensionReason,omitempty"`
	ETag             string   `json:"etag"`
}

// UserChange changes the parts that it has, and no others, in one transaction.
type UserChange struct {
	// Name and Template are taken out of the record by "".
	Name     *string `json:"name,omitempty"`
	Template *string `json:"template,omitempty"`
	// Groups becomes the user's whole set. AddGroups and RemoveGroups leave the others alone.
	Groups       []string `json:"groups,omitzero"`
	AddGroups    []string `json:"addGroups,omitempty"`
	RemoveGroups []string `json:"removeGroups,omitempty"`
}

// Move takes a user's entry, with its details, from one group to another.
type Move struct {
	From string `json:"from"`
	To   string `json:"to"`
}

// Suspension is why a user is suspended.
type Suspension struct {
	Reason string `json:"reason,omitempty"`
}

// UserQuery selects users. Its zero value selects all.
type UserQuery struct {
	// Text is a part of a user's name or ID, in any letter case.
	Text string
	// Suspended selects the suspended users, also those who have since been removed.
	Suspended bool
	// After and Limit are as in a GroupQuery.
	After string
	Limit int
}

// UserPage is a page of users, by ID. Next is "" on the last.
type UserPage struct {
	Users []UserSummary `json:"users"`
	Next  string        `json:"next,omitempty"`
}

func userPath(id string) string { return "/users/" + url.PathEscape(id) }

// Users returns one page of the users that a query selects. It is for administrators and servers.
func (c *Client) Users(ctx context.Context, q UserQuery) (UserPage, error) {
	query := parameters{"q": q.Text, "after": q.After, "limit": number(q.Limit)}
	if q.Suspended {
		query["suspended"] = "true"
	}
	return get[UserPage](ctx, c, query.after("/users"))
}

// AllUsers yields the users of every page. An error is the last thing yielded.
func (c *Client) AllUsers(ctx context.Context, query UserQuery) iter.Seq2[UserSummary, error] {
	return allPages(query.After, func(after string) ([]UserSummary, string, error) {
		q := query
		q.After = after
		page, err := c.Users(ctx, q)
		return page.Users, page.Next, err
	})
}

// User returns a user. Everyone may read its own.
func (c *Client) User(ctx context.Context, id string, conditions ...Condition) (User, error) {
	return get[User](ctx, c, userPath(id), conditions...)
}

// PutUser adds a user, or changes the parts that the change has.
func (c *Client) PutUser(ctx context.Context, id string, change UserChange, conditions ...Condition) (User, Written, error) {
	return write[User](ctx, c, http.MethodPut, userPath(id), change, conditions)
}

// MoveUser moves a user's entry, with its details, in one transaction.
func (c *Client) MoveUser(ctx context.Context, id string, move Move) (User, Written, error) {
	return write[User](ctx, c, http.MethodPost, userPath(id)+"/move", move, nil)
}

// RemoveUser removes a user's record and its entry in every group. It lifts no suspension.
func (c *Client) RemoveUser(ctx context.Context, id string, conditions ...Condition) (Written, error) {
	return c.remove(ctx, apiRoot+userPath(id), conditions)
}

// SuspendUser has every replica refuse the user from its next request. The reason may be "".
func (c *Client) SuspendUser(ctx context.Context, id, reason string) (User, Written, error) {
	return write[User](ctx, c, http.MethodPut, userPath(id)+"/suspension", Suspension{reason}, nil)
}

// ResumeUser lifts a suspension. Tokens that were issued before it returns stay refused.
func (c *Client) ResumeUser(ctx context.Context, id string) (Written, error) {
	return c.remove(ctx, apiRoot+userPath(id)+"/suspension", nil)
}

// SuspendedUser is a suspension that is in force.
type SuspendedUser struct {
	// ID and OtherIDs, which are the user's in MCVideo and MCData, are canonical.
	ID       string    `json:"id"`
	OtherIDs []string  `json:"otherIds,omitempty"`
	Name     string    `json:"name,omitempty"`
	Since    time.Time `json:"since"`
	Reason   string    `json:"reason,omitempty"`
}

// Suspensions are all that are in force, by ID.
type Suspensions struct {
	Users []SuspendedUser `json:"users"`
}

// SuspendedUsers returns every suspension that is in force. It is for administrators and servers.
func (c *Client) SuspendedUsers(ctx context.Context) ([]SuspendedUser, error) {
	all, err := get[Suspensions](ctx, c, "/suspensions")
	return all.Users, err
}
