package groupdoc

import (
	"slices"

	"github.com/mcx-gms/gms/internal/rules"
)

// This file says what a constituent brings to its temporary group. TS 24.481
// leaves that open. Our choice is that a regroup neither takes a right away nor
// adds one unasked.

// Inherits reports whether the group is temporary and has the rules.InheritedRule.
func (g *Group) Inherits() bool {
	return g.Temporary && slices.ContainsFunc(g.Policy.Rules, func(r rules.Rule) bool { return r.ID == rules.InheritedRule })
}

// InheritedRuleGrants reports whether the rules.InheritedRule, as written, grants an action.
func (g *Group) InheritedRuleGrants(action rules.Action) bool {
	return slices.ContainsFunc(g.Policy.Rules, func(r rules.Rule) bool { return r.ID == rules.InheritedRule && r.Grants[action.Name] })
}

// GrantsToAnyone reports whether a rule grants an action, whatever its conditions.
func (g *Group) GrantsToAnyone(action rules.Action) bool {
	return slices.ContainsFunc(g.Policy.Rules, func(r rules.Rule) bool { return r.Grants[action.Name] })
}

// InheritableActions returns the names of the actions that the group's rules grant
// to anyone, in the order of Actions. The member list is left out: each constituent
// goes on deciding who sees its own members.
func (g *Group) InheritableActions() []string {
	var names []string
	for _, action := range Actions {
		if g.GrantsToAnyone(action) && action != GetMemberList {
			names = append(names, action.Name)
		}
	}
	return names
}

// RightsWithoutRegroup returns the names of the actions that a user would be
// allowed in the group if it were not part of a temporary group.
func (g *Group) RightsWithoutRegroup(facts rules.Facts) []string {
	policy := g.Policy
	policy.Regrouped = false
	var names []string
	for _, action := range Actions {
		if policy.Decide(action, facts).Allowed() {
			names = append(names, action.Name)
		}
	}
	return names
}
