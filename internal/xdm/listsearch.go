package xdm

import (
	"cmp"
	"maps"
	"slices"

	"github.com/mcx-gms/gms/internal/reslist"
	"github.com/mcx-gms/gms/internal/rules"
)

// listSearch looks for a user in all the lists that a group leads to. It visits
// each once, however many ways lead there, so it needs no limit that could turn
// a member away.
type listSearch struct {
	resolver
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
	holder *document
}

// searchLists adds to the facts which of a group's lists the user is in.
func (r *reading) searchLists(d *document, facts *rules.Facts) error {
	s := r.newListSearch(facts.IDs)
	named := make(map[string]*reslist.List, len(d.references))
	for anchor, ref := range d.references {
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

// collectListed adds the users of a group's member lists to a set.
func (r *reading) collectListed(d *document, users map[string]bool) error {
	s := r.newListSearch(nil)
	s.users = users
	for _, list := range d.group.Externals {
		if _, err := s.follow(d.references[list.Anchor], nil); err != nil {
			return err
		}
	}
	return s.visitPending()
}

func (r *reading) newListSearch(ids []string) *listSearch {
	return &listSearch{resolver: r.newResolver(), ids: ids, includers: map[*reslist.List][]*reslist.List{}, holdsUser: map[*reslist.List]bool{}}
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
		if _, err := s.follow(list.holder.references[address], list.List); err != nil || s.ctx.Err() != nil {
			return cmp.Or(err, s.ctx.Err())
		}
	}
	return nil
}

// follow takes a reference from a list, or from the group if that is nil. It returns the list there, if any.
func (s *listSearch) follow(ref reference, from *reslist.List) (*reslist.List, error) {
	d, element, err := s.resolve(ref)
	switch {
	case d != nil && d.lists[element] != nil:
		s.reach(heldList{d.lists[element], d}, from)
		return d.lists[element], nil
	case d != nil && from != nil && element.Name() == reslist.Namespace.Name("entry"):
		id := reslist.EntryID(element)
		if s.holdsUser[from] = s.holdsUser[from] || slices.Contains(s.ids, id); s.users != nil {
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
