package xdm

import (
	"slices"

	"github.com/mcx-gms/gms/internal/rules"
)

// facts gathers all that a group's rules can ask about the user with these canonical IDs.
func (r *reading) facts(d *document, ids []string) (rules.Facts, error) {
	facts := rules.Facts{IDs: slices.Clip(ids), Now: r.now}
	if r.depends != nil {
		r.depends.Until = rules.Earlier(r.depends.Until, d.group.Policy.NextBoundary(r.now))
	}
	if d.group.Temporary {
		constituents, err := r.constituents(d)
		if err != nil {
			return facts, err
		}
		for _, constituent := range constituents {
			there, err := r.facts(constituent, ids)
			if err != nil {
				return facts, err
			}
			facts.Member, facts.IDs = facts.Member || there.Member, union(facts.IDs, there.IDs)
		}
	} else {
		for _, entry := range d.group.EntriesOf(ids) {
			facts.Member, facts.IDs = true, union(facts.IDs, entry.IDs)
		}
	}

	if len(d.references) == 0 {
		return facts, nil
	}
	if err := r.searchLists(d, &facts); err != nil {
		return facts, err
	}
	for _, list := range d.group.Externals {
		facts.Member = facts.Member || facts.Listed[list.Anchor] && !d.group.Temporary
	}
	return facts, nil
}

func union(ids, more []string) []string {
	for _, id := range more {
		if !slices.Contains(ids, id) {
			ids = append(ids, id)
		}
	}
	return ids
}
