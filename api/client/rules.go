package client

import (
	"context"
	"net/http"
	"net/url"
)

// RuleSet is a group's rules, in its document's order.
type RuleSet struct {
	Rules []Rule `json:"rules"`
}

// Permissions is what one user may do in one group.
type Permissions struct {
	Group  string `json:"group"`
	User   string `json:"user"`
	Member bool   `json:"member"`
	// ETag is "" if the caller may not read the group.
	ETag string `json:"etag,omitempty"`
	// Actions has every known action, by its element name.
	Actions map[string]Decision `json:"actions"`
}

// Decision says whether an action is allowed, and why.
type Decision struct {
	Allowed bool   `json:"allowed"`
	Reason  string `json:"reason"`
	// Rules are the IDs of those that grant it.
	Rules []string `json:"rules"`
	// Warning is the number that TS 24.379 gives a denial, if any.
	Warning int `json:"warning,omitempty"`
	// Profile is set where the user's profile forbids what the group allows. Allowed stays the group's answer.
	Profile *ProfileDecision `json:"profile,omitempty"`
}

// ProfileDecision is the answer of a user's profile.
type ProfileDecision struct {
	Allowed bool `json:"allowed"`
	// Element is the right that the profile lacks, or Status if the profile is disabled.
	Element string `json:"element"`
}

func rulePath(group, id string) string { return groupPath(group) + "/rules/" + url.PathEscape(id) }

// Rules returns a group's rules.
func (c *Client) Rules(ctx context.Context, group string, conditions ...Condition) ([]Rule, error) {
	set, err := get[RuleSet](ctx, c, groupPath(group)+"/rules", conditions...)
	return set.Rules, err
}

// Rule returns one rule of a group.
func (c *Client) Rule(ctx context.Context, group, id string, conditions ...Condition) (Rule, error) {
	return get[Rule](ctx, c, rulePath(group, id), conditions...)
}

// PutRule adds a rule, or replaces the one with its ID.
func (c *Client) PutRule(ctx context.Context, group string, rule Rule, conditions ...Condition) (Written, error) {
	_, written, err := write[Rule](ctx, c, http.MethodPut, rulePath(group, rule.ID), rule, conditions)
	return written, err
}

// RemoveRule removes a rule. If there is none, it gives ErrNotFound.
func (c *Client) RemoveRule(ctx context.Context, group, id string, conditions ...Condition) (Written, error) {
	return c.remove(ctx, apiRoot+rulePath(group, id), conditions)
}

// Permissions decides every action for a user in a group.
func (c *Client) Permissions(ctx context.Context, group, user string) (Permissions, error) {
	return get[Permissions](ctx, c, groupPath(group)+"/permissions/"+url.PathEscape(user))
}
