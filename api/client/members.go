package client

import (
	"context"
	"net/http"
	"net/url"
)

// MemberPage is a page of a group's entries, in its list's order. Next is "" on the last.
type MemberPage struct {
	Members []Member `json:"members"`
	Next    string   `json:"next,omitempty"`
}

// EffectiveMember is a member of a group by an entry, an external list or a constituent.
type EffectiveMember struct {
	Member
	// Groups are those that hold the user: the group itself, or its constituents.
	Groups []string `json:"groups"`
}

// EffectiveMemberPage is a page of a group's effective members, by ID. Next is "" on the last.
type EffectiveMemberPage struct {
	Members []EffectiveMember `json:"members"`
	Next    string            `json:"next,omitempty"`
}

// EffectiveMembers returns a page of all the members that the caller may see, also
// those of external lists and constituents. It is paged as Members is.
func (c *Client) EffectiveMembers(ctx context.Context, group, after string, limit int) (EffectiveMemberPage, error) {
	query := parameters{"after": after, "limit": number(limit)}
	return get[EffectiveMemberPage](ctx, c, query.after(groupPath(group)+"/effective-members"))
}

func memberPath(group, user string) string {
	return groupPath(group) + "/members/" + url.PathEscape(user)
}

// Members returns the page that follows the Next of another, or with "" the
// first. A limit of 0 is the server's default. Group returns all members at once.
func (c *Client) Members(ctx context.Context, group, after string, limit int, conditions ...Condition) (MemberPage, error) {
	query := parameters{"after": after, "limit": number(limit)}
	return get[MemberPage](ctx, c, query.after(groupPath(group)+"/members"), conditions...)
}

// Member returns a user's entry in a group.
func (c *Client) Member(ctx context.Context, group, user string, conditions ...Condition) (Member, error) {
	return get[Member](ctx, c, memberPath(group, user), conditions...)
}

// PutMember adds a user to a group, or changes the details given.
func (c *Client) PutMember(ctx context.Context, group, user string, details MemberDetails, conditions ...Condition) (Written, error) {
	_, written, err := write[Member](ctx, c, http.MethodPut, memberPath(group, user), details, conditions)
	return written, err
}

// RemoveMember removes a user's entry. If there is none, it gives ErrNotFound.
func (c *Client) RemoveMember(ctx context.Context, group, user string, conditions ...Condition) (Written, error) {
	return c.remove(ctx, apiRoot+memberPath(group, user), conditions)
}
