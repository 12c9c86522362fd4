package lint

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/mcx-gms/gms/internal/configdoc"
	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/rules"
	"github.com/mcx-gms/gms/internal/uri"
	"github.com/mcx-gms/gms/internal/xml/schema"
)

// emergencyCalls names each service's action. A group has none for MCData.
var emergencyCalls = map[configdoc.Service]string{configdoc.MCPTT: "allow-MCPTT-emergency-call", configdoc.MCVideo: "mcvideo-allow-emergency-call"}

// denials complete "… may not make an emergency call in …: ".
var denials = map[rules.Reason]string{
	rules.GroupDisabled:     "the group is disabled; remove on-network-disabled",
	rules.PreconfiguredOnly: "the group is for preconfigured use only; remove preconfigured-group-use-only",
}

// NamesGroups reports whether a file is a user profile or a temporary group, and so has something for CrossCheck.
func NamesGroups(data []byte) bool {
	doc, _ := parse(data)
	return doc != nil && (configdoc.IsProfile(doc) || groupdoc.IsTemporary(doc))
}

// CrossCheck checks each user profile and temporary group against the groups that it names, and returns
// the findings of each source. It reports nothing that a document outside the collection could put right.
func (c Collection) CrossCheck(now time.Time) [][]Finding {
	findings := make([][]Finding, len(c.Sources))
	if c.HasOthers {
		return findings
	}
	cat := c.read()
	unlisted := cat.unlistedGroups()
	for _, p := range cat.profiles {
		report := &schema.Report{Full: true}
		if p.tree != "" {
			kind, _ := configdoc.KindOf(p.doc)
			kind.CheckAddress(p.doc, p.tree, p.name, report)
		}
		for _, named := range p.Groups {
			cat.checkNamedGroup(p, named, now, report)
		}
		for _, group := range unlisted[p.source] {
			report.Add(schema.Advice, p.doc.Root().Start(), "%.200s is a member of %.200s, but no %s profile of the user lists that group, so the radio does not show it; "+
				"add it to %sGroupInfo, or remove the user from the group", p.tree, group.ID, p.Service, p.Service)
		}
		findings[p.source] = locate(p.doc.String(), report.Problems)
	}
	for source, temporary := range cat.temporary {
		report := &schema.Report{Full: true}
		cat.checkInherited(temporary, report)
		findings[source] = locate(temporary.Document().String(), report.Problems)
	}
	return findings
}

// checkInherited finds the actions that a constituent has come to grant since the regroup.
func (c *catalogue) checkInherited(temporary *groupdoc.Group, report *schema.Report) {
	inherited := temporary.InheritableActions()
	for _, key := range temporary.Constituents {
		constituent := c.groups[key]
		if constituent == nil || !temporary.Inherits() {
			continue
		}
		for _, action := range constituent.InheritableActions() {
			if !slices.Contains(inherited, action) {
				report.Add(schema.Advice, temporary.Offset(), "the constituent %.200s grants %s, but this group does not; add it to the rule %s",
					constituent.ID, action, rules.InheritedRule)
			}
		}
	}
}

func (c *catalogue) checkNamedGroup(p profile, named configdoc.GroupReference, now time.Time, report *schema.Report) {
	key := uri.Canonical(named.ID)
	group, user := c.groups[key], cmp.Or(p.tree, p.User)
	switch {
	case c.elsewhere[key]:
		return
	case group == nil && c.lacks(named.ID):
		report.Add(schema.Advice, named.Offset, "the group %.200s is missing; create it, or correct the ID", named.ID)
		return
	case group == nil || user == "":
		return
	}
	s := c.standingOf(p.ids(), group, now)
	if !s.CouldBeMember() {
		report.Add(schema.Advice, named.Offset, "%.200s is not a member of %.200s; %s, or remove this entry", user, named.ID, s.wayToJoin(group))
	} else if why := s.emergencyDenial(group.Policy, emergencyCalls[p.Service]); named.Emergency && why != "" {
		report.Add(schema.Advice, named.Offset, "%.200s may not make an emergency call in %.200s: %s, or name another emergency group", user, named.ID, why)
	}
}

// wayToJoin says what would make the user a member.
func (s *standing) wayToJoin(group *groupdoc.Group) string {
	switch {
	case s.disabledConstituent != "":
		return fmt.Sprintf("enable its constituent %.200s", s.disabledConstituent)
	case group.Temporary:
		return "add the user to a constituent"
	}
	return "add the user to the group"
}

// emergencyDenial says why a member is denied the emergency call, whether in all the unknown lists or in none.
func (s *standing) emergencyDenial(policy rules.Policy, action string) string {
	emergencyCall, exists := groupdoc.ActionNamed(action)
	if !exists {
		return ""
	}
	policy.Regrouped = false // a regroup ends, and until then the temporary group takes the call
	inNone, inAll := s.Extremes()
	if policy.Decide(emergencyCall, inNone).Allowed() {
		return ""
	}
	reason := policy.Decide(emergencyCall, inAll).Reason
	asWritten := inAll
	asWritten.Inherited = nil
	switch {
	case reason != rules.NotGranted:
		return denials[reason]
	case policy.Decide(emergencyCall, asWritten).Allowed():
		return "no constituent gives the user " + action + " to inherit; grant it in the user's own group"
	}
	return "no rule there grants the user " + action + "; grant it"
}
