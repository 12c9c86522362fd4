package rules

import "strings"

// Because returns the ground of a decision, as a clause that can follow "because".
func (d Decision) Because() string {
	switch d.ForbiddenBy {
	case "":
	case "Status":
		return "the user's profile is disabled: its Status is false"
	default:
		return "the user's profile forbids it: " + d.ForbiddenBy + " is not true there"
	}
	switch d.Reason {
	case Suspended:
		return "the user is suspended"
	case Granted:
		if len(d.Rules) == 1 {
			return "the rule " + d.Rules[0] + " grants it"
		}
		return "the rules " + strings.Join(d.Rules, ", ") + " grant it"
	case GroupDisabled:
		return "the group is disabled"
	case NotAMember:
		return "the user is not a member"
	case PreconfiguredOnly:
		return "the group is for preconfigured use only"
	case Regrouped:
		return "the group is part of a temporary group, which carries its calls"
	case NotGranted:
		return "no rule that applies to the user grants it"
	}
	return string(d.Reason) // one that a newer server gives
}

// Sentence is Because as a sentence by itself.
func (d Decision) Sentence() string {
	clause := d.Because()
	return strings.ToUpper(clause[:1]) + clause[1:] + "."
}
