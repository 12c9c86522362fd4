package xdm

import (
	"cmp"

	"github.com/mcx-gms/gms/internal/store"
)

// memberships returns a document's rows in the store's index: all that it
// names, through which a user could be a member of it. The index finds
// candidates, and the documents decide.
func (d *document) memberships() map[store.Membership]bool {
	rows := map[store.Membership]bool{}
	if d == nil {
		return rows
	}
	add := func(member string) {
		if member != "" && len(member) <= maxPathBytes {
			rows[store.Membership{Member: member, Holder: cmp.Or(d.GroupID, d.Path)}] = true
		}
	}
	for _, r := range d.references {
		add(r.path)
	}
	for _, list := range d.lists {
		for id := range list.Entries {
			add(id)
		}
	}
	if d.group != nil {
		for _, m := range d.group.Members {
			for _, id := range m.IDs {
				add(id)
			}
		}
		for _, id := range d.group.Constituents {
			add(id)
		}
	}
	return rows
}

func membershipChanges(before, after *document) (left, joined []store.Membership) {
	was, is := before.memberships(), after.memberships()
	for m := range was {
		if !is[m] {
			left = append(left, m)
		}
	}
	for m := range is {
		if !was[m] {
			joined = append(joined, m)
		}
	}
	return left, joined
}
