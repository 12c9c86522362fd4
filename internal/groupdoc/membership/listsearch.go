package membership

import (
	"maps"
	"slices"

	"github.com/mcx-gms/gms/internal/reslist"
)

// listSearch looks for a user in all the lists that a group leads to. It visits
// each once, however many ways lead there, so it needs no limit that could turn
// a member away.
type listSearch struct {
	Resolver
	ids []string
	// users, if set, collects all who are listed.
	users map[string]bool

	pending []heldList
	// includers has a key for each list seen, with the lists that include it.
	includers map[*reslist.List][]*reslist.List
	holdsUser map[*reslist.List]bool
	// unresolved holds the lists with a reference that leads nowhere. The key nil stands for the group.
	unresolved map[*reslist.List]bool
}

type heldList struct {
	*reslist.List
	holder *Lists
}

// addLists adds which of a group's lists the user is in, and which lead to a gap.
func (e *Estimate) addLists(library Library, gaps Gaps, g *Group) error {
	s := newListSearch(library, e.IDs)
	named := make(map[string]*reslist.List, len(g.References))
	for anchor, ref := range g.References {
		list, err := s.follow(ref, nil)
		if err != nil {
			return err
		}
		named[anchor] = list
	}
	if err := s.visitPending(); err != nil {
		return err
	}

	s.markIncluders(s.holdsUser)
	e.Listed = make(map[string]bool, len(named))
	for anchor, list := range named {
		e.Listed[anchor] = s.holdsUser[list]
	}
	e.Unresolved = len(s.unresolved) > 0
	if gaps.Lists {
		s.markIncluders(s.unresolved)
		e.unknownLists = map[string]bool{}
		for anchor, list := range named {
			if list == nil || s.unresolved[list] {
				e.unknownLists[anchor] = true
			}
		}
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
	return &listSearch{
		Resolver:   NewResolver(library),
		ids:        ids,
		includers:  map[*reslist.List][]*reslist.List{},
		holdsUser:  map[*reslist.List]bool{},
		unresolved: map[*reslist.List]bool{},
	}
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

// follow takes a reference from a list, or from the group if from is nil. It returns the list there, if any.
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
		s.unresolved[from] = true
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

// markIncluders adds to marks each list that includes a marked list, at any depth.
func (s *listSearch) markIncluders(marks map[*reslist.List]bool) {
	var queue []*reslist.List
	for list, marked := range marks {
		if marked {
			queue = append(queue, list)
		}
	}
	for ; len(queue) > 0; queue = queue[1:] {
		for _, includer := range s.includers[queue[0]] {
			if !marks[includer] {
				marks[includer] = true
				queue = append(queue, includer)
			}
		}
	}
}
