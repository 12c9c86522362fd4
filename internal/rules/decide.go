package rules

import (
	"slices"
	"time"
)

// Action is something that a rule can grant.
type Action struct {
	Name     string
	Services Services
	Class    Class
	// Warning is the number that goes with a denial for want of a rule, or 0.
	Warning int
}

// Class says which states of a group stop an action.
type Class int

// The classes of action.
const (
	// Other is not stopped by the group's state.
	Other Class = iota
	// Traffic is a call, or sending data.
	Traffic
	// Alert is an emergency alert.
	Alert
)

// Reason is the ground of a decision.
type Reason string

// The reasons, in the order in which they are tried.
const (
	Suspended         Reason = "suspended"
	GroupDisabled     Reason = "group-disabled"
	NotAMember        Reason = "not-a-member"
	PreconfiguredOnly Reason = "preconfigured-only"
	Regrouped         Reason = "regrouped"
	NotGranted        Reason = "not-granted"
	Granted           Reason = "granted"
)

// The warning numbers of TS 24.379 that go with a group's state.
const (
	warnDisabled           = 115
	warnNotAMember         = 116
	warnRegrouped          = 148
	warnPreconfiguredCall  = 167
	warnPreconfiguredAlert = 168
)

// InheritedRule is the ID of the rule that a temporary group gets when it is formed
// with no ruleset. As written, it grants every member all that any constituent
// grants. A decision narrows it to what the user's own constituents give that user.
const InheritedRule = "inherited"

// Policy is what a group says about who may do what.
type Policy struct {
	Ruleset
	Services          Services
	Disabled          bool
	PreconfiguredOnly bool
	Regrouped         bool
}

// Decision is the answer for one user and one action.
type Decision struct {
	Reason Reason
	// Rules are the IDs of the rules that grant the action, if it is allowed.
	Rules []string
	// Warning is the number that a call server gives with the denial, or 0.
	Warning int
	// ForbiddenBy is the element of the user's profile that forbids what the group allows, or "".
	ForbiddenBy string
}

// Allowed reports whether the group lets the user take the action.
func (d Decision) Allowed() bool { return d.Reason == Granted }

// Possible reports whether the user's profile lets it too.
func (d Decision) Possible() bool { return d.Allowed() && d.ForbiddenBy == "" }

// Decide decides one action. As a call server does, it checks the group before
// the rules (TS 24.379 §6.3.5), so a rule for everyone grants a stranger nothing.
func (p *Policy) Decide(action Action, facts Facts) Decision {
	switch {
	case facts.Suspended:
		return Decision{Reason: Suspended}
	case p.Disabled && action.Class != Other:
		return Decision{Reason: GroupDisabled, Warning: warnDisabled}
	case !facts.Member:
		return Decision{Reason: NotAMember, Warning: warnNotAMember}
	case p.PreconfiguredOnly && action.Class == Traffic:
		return Decision{Reason: PreconfiguredOnly, Warning: warnPreconfiguredCall}
	case p.PreconfiguredOnly && action.Class == Alert:
		return Decision{Reason: PreconfiguredOnly, Warning: warnPreconfiguredAlert}
	case p.Regrouped && !facts.RegroupEnded && action.Class == Traffic:
		return Decision{Reason: Regrouped, Warning: warnRegrouped}
	}
	services := action.Services
	if services == AllServices {
		services = p.Services
	}
	if granting := p.Granting(action.Name, services, facts); len(granting) > 0 {
		return Decision{Reason: Granted, Rules: granting}
	}
	return Decision{Reason: NotGranted, Warning: action.Warning}
}

// Granting returns the IDs of the applying rules that set an action true.
// A rule that sets it false takes nothing away (RFC 4745 §10.2).
func (set *Ruleset) Granting(action string, services Services, facts Facts) []string {
	s, places := &situation{Facts: facts, services: services}, set.concerning(facts.IDs)
	s.covered = slices.ContainsFunc(places, func(place int) bool {
		return slices.ContainsFunc(set.Rules[place].conditions, func(c condition) bool { return namesUsers(c) && c.holds(s) })
	})
	var ids []string
	for _, place := range places {
		r := set.Rules[place]
		if r.ID == InheritedRule && facts.Inherited != nil && !facts.Inherited[action] {
			continue
		}
		if r.Grants[action] && !slices.ContainsFunc(r.conditions, func(c condition) bool { return !c.holds(s) }) {
			ids = append(ids, r.ID)
		}
	}
	return ids
}

// Boundaries returns every time at which a period of validity starts or ends, in no order.
func (set *Ruleset) Boundaries() (all []time.Time) {
	for _, r := range set.Rules {
		for _, c := range r.conditions {
			periods, _ := c.(validity)
			for _, p := range periods {
				all = append(all, p.from, p.until)
			}
		}
	}
	return all
}

// NextBoundary returns the first of the Boundaries after now; zero if there is none.
func (set *Ruleset) NextBoundary(now time.Time) (next time.Time) {
	for _, t := range set.Boundaries() {
		if t.After(now) {
			next = Earlier(next, t)
		}
	}
	return next
}

// Earlier returns the earlier of two times, where zero is never.
func Earlier(a, b time.Time) time.Time {
	if a.IsZero() || !b.IsZero() && b.Before(a) {
		return b
	}
	return a
}

// Later returns the later of two times.
func Later(a, b time.Time) time.Time {
	if a.After(b) {
		return a
	}
	return b
}
