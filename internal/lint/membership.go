package lint

import (
	"slices"

	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/reslist"
	"github.com/mcx-gms/gms/internal/rules"
	"github.com/mcx-gms/gms/internal/uri"
)

// standing is what the documents at hand say about a user in a group.
type standing struct {
	rules.Facts
	// mayBeMember says that a list or a constituent that is not at hand could hold the user.
	mayBeMember bool
	// unknown are the anchors of the lists that could.
	unknown []string
}

// standingOf gathers the facts as a server does.
func (c *catalogue) standingOf(ids []string, group *groupdoc.Group) standing {
	s := standing{Facts: rules.Facts{IDs: slices.Clone(ids), Listed: map[string]bool{}}}
	for _, key := range group.Constituents {
		if constituent := c.groups[key]; constituent == nil || c.elsewhere[key] {
			s.mayBeMember = s.mayBeMember || !c.complete || c.elsewhere[key]
		} else if !constituent.Temporary {
			there := c.standingOf(ids, constituent)
			s.Member, s.mayBeMember = s.Member || there.Member, s.mayBeMember || there.mayBeMember
			s.IDs = append(s.IDs, there.IDs...)
		}
	}
	if !group.Temporary {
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
		return slices.Contains(s.ids, uri.Canonical(element.Attr("uri")))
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
