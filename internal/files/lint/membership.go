package lint

import (
	"maps"
	"slices"
	"time"

	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/reslist"
	"github.com/mcx-gms/gms/internal/rules"
)

// standing is what the documents at hand say about a user in a group.
type standing struct {
	rules.Facts
	// mayBeMember says that a list or a constituent that is not at hand could hold the user.
	mayBeMember bool
	// unknown are the anchors of the lists that could.
	unknown []string
	// disabledConstituent is the ID of a constituent that holds the user but is disabled, or "".
	disabledConstituent string
}

// standingOf gathers the facts as a server does.
func (c *catalogue) standingOf(ids []string, group *groupdoc.Group, now time.Time) standing {
	s := standing{Facts: rules.Facts{IDs: slices.Clone(ids), Listed: map[string]bool{}, Now: now}}
	if group.Temporary {
		c.addConstituents(&s, ids, group)
	} else {
		for _, entry := range group.EntriesOf(ids) {
			s.Member, s.IDs = true, append(s.IDs, entry.IDs...)
		}
	}
	for _, list := range group.Lists() {
		search := listSearch{catalogue: c, ids: s.IDs, seen: map[*reslist.List]bool{}}
		s.Listed[list.Anchor] = search.at(list.Anchor)
		s.Unresolved = s.Unresolved || search.unresolved
		if search.unresolved && !c.complete {
			s.unknown = append(s.unknown, list.Anchor)
		}
	}
	if !group.Temporary {
		for _, list := range group.Externals {
			s.Member, s.mayBeMember = s.Member || s.Listed[list.Anchor], s.mayBeMember || slices.Contains(s.unknown, list.Anchor)
		}
	}
	return s
}

// addConstituents adds what a user brings, or may bring, to a temporary group.
func (c *catalogue) addConstituents(s *standing, ids []string, temporary *groupdoc.Group) {
	inherited, allAtHand := map[string]bool{}, true
	for _, key := range temporary.Constituents {
		constituent := c.groups[key]
		if c.elsewhere[key] || constituent == nil && !c.complete {
			s.mayBeMember, allAtHand = true, false
			continue
		}
		if constituent == nil || constituent.Temporary {
			continue
		}
		there := c.standingOf(ids, constituent, s.Now)
		switch {
		case !there.Member && !there.mayBeMember:
		case constituent.Policy.Disabled:
			s.disabledConstituent = constituent.ID
		default:
			s.Member, s.mayBeMember = s.Member || there.Member, s.mayBeMember || there.mayBeMember
			s.IDs = append(s.IDs, there.IDs...)
			inNone, inAll := there.asMember()
			for _, action := range slices.Concat(constituent.RightsWithoutRegroup(inNone), constituent.RightsWithoutRegroup(inAll)) {
				inherited[action] = true
			}
		}
	}
	// A constituent that is not at hand could give the user any action.
	if temporary.Inherits() && allAtHand {
		s.Inherited = inherited
	}
}

// asMember returns the facts about a member who is in none of the unknown lists, and about one who is in all.
func (s *standing) asMember() (inNone, inAll rules.Facts) {
	inNone = s.Facts
	inNone.Member = true
	inNone.Unresolved = s.Unresolved && len(s.unknown) == 0

	inAll = inNone
	inAll.Listed = maps.Clone(s.Listed)
	for _, anchor := range s.unknown {
		inAll.Listed[anchor] = true
	}
	return inNone, inAll
}

// listSearch looks for a user in a list and all that it includes, each once.
type listSearch struct {
	*catalogue
	ids        []string
	seen       map[*reslist.List]bool
	unresolved bool
}

func (s *listSearch) at(address string) bool {
	d, element := s.resolve(address)
	switch {
	case d != nil && d.lists[element] != nil:
		return s.in(d.lists[element])
	case d != nil && element.Name() == reslist.Namespace.Name("entry"):
		return slices.Contains(s.ids, reslist.EntryID(element))
	}
	s.unresolved = true
	return false
}

// in goes on after it finds the user, because rules also ask whether every list resolves.
func (s *listSearch) in(list *reslist.List) bool {
	if s.seen[list] {
		return false
	}
	s.seen[list] = true
	found := slices.ContainsFunc(s.ids, func(id string) bool { return list.Entries[id] })
	for _, nested := range list.Nested {
		found = s.in(nested) || found
	}
	for _, address := range slices.Concat(list.Externals, list.EntryRefs) {
		found = s.at(address) || found
	}
	return found
}
