package membership

import (
	"maps"
	"slices"

	"github.com/mcx-gms/gms/internal/reslist"
	"github.com/mcx-gms/gms/internal/rules"
)

// listSearch looks for a user in all the lists that a group leads to. It visits
// each once, however many ways lead there, so it needs no limit that could turn
// a member away.
type listSearch struct {
	Resolver
	ids        []string
	unresolved bool
	// users, if set, collects all who are listed.
	users map[string]bool

	pending []heldList
	// includers has a key for each list seen, with the lists that include it.
	includers map[*reslist.List][]*reslist.List
	holdsUser map[*reslist.List]bool
}

type heldList struct {
	*reslist.List
	holder *Lists
}

// searchLists adds to the facts which of a group's lists the user is in.
func searchLists(library Library, g *Group, facts *rules.Facts) error {
	s := newListSearch(library, facts.IDs)
	named := make(map[string]*reslist.List, len(g.References))
	for anchor, ref := range g.References {
		var err error
		if named[anchor], err = s.follow(ref, nil); err != nil {
			return err
		}
	}
	if err := s.visitPending(); err != nil {
		return err
	}
	s.spread()
	facts.Listed, facts.Unresolved = make(map[string]bool, len(named)), s.unresolved
	for anchor, list := range named {
		facts.Listed[anchor] = s.holdsUser[list]
	}
	return nil
}

// Listed returns the canonical IDs of the users in a group's member lists.
func Listed(library Library, g *Group) (map[string]bool, error) {
	s := newListSearch(library, nil)
	s.users = map[string]bool{}
	for _, list := range g.Externals {
		if _, err := s.follow(g.References[list.Anchor], nil); err != nil {
			return nil, err
		}
	}
	return s.users, s.visitPending()
}

func newListSearch(library Library, ids []string) *listSearch {
	return &listSearch{Resolver: NewResolver(library), ids: ids, includers: map[*reslist.List][]*reslist.List{}, holdsUser: map[*reslist.List]bool{}}
}

func (s *listSearch) visitPending() (err error) {
	for ; len(s.pending) > 0 && err == nil; s.pending = s.pending[1:] {
		err = s.visit(s.pending[0])
	}
	return err
}

func (s *listSearch) visit(list heldList) error {
	if s.users != nil {
		maps.Copy(s.users, list.Entries)
	}
	s.holdsUser[list.List] = slices.ContainsFunc(s.ids, func(id string) bool { return list.Entries[id] })
	for _, nested := range list.Nested {
		s.reach(heldList{nested, list.holder}, list.List)
	}
	for _, address := range slices.Concat(list.Externals, list.EntryRefs) {
		if _, err := s.follow(list.holder.References[address], list.List); err != nil {
			return err
		}
	}
	return nil
}

// follow takes a reference from a list, or from the group if that is nil. It returns the list there, if any.
func (s *listSearch) follow(ref Reference, from *reslist.List) (*reslist.List, error) {
	d, element, err := s.Resolve(ref)
	switch {
	case d != nil && d.ByElement[element] != nil:
		s.reach(heldList{d.ByElement[element], d}, from)
		return d.ByElement[element], nil
	case d != nil && from != nil && element.Name() == reslist.Namespace.Name("entry"):
		id := reslist.EntryID(element)
		s.holdsUser[from] = s.holdsUser[from] || slices.Contains(s.ids, id)
		if s.users != nil {
			s.users[id] = true
		}
	default:
		s.unresolved = true
	}
	return nil, err
}

func (s *listSearch) reach(list heldList, from *reslist.List) {
	includers, seen := s.includers[list.List]
	if !seen {
		s.pending = append(s.pending, list)
	}
	if from != nil {
		includers = append(includers, from)
	}
	s.includers[list.List] = includers
}

// spread marks each list that includes one that holds the user.
func (s *listSearch) spread() {
	var marked []*reslist.List
	for list, holds := range s.holdsUser {
		if holds {
			marked = append(marked, list)
		}
	}
	for ; len(marked) > 0; marked = marked[1:] {
		for _, includer := range s.includers[marked[0]] {
			if !s.holdsUser[includer] {
				s.holdsUser[includer], marked = true, append(marked, includer)
			}
		}
	}
}
