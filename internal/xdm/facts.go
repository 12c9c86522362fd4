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
		if err := r.addConstituentFacts(d, ids, &facts); err != nil {
			return facts, err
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

// addConstituentFacts adds what a user brings to a temporary group from its constituents.
func (r *reading) addConstituentFacts(temporary *document, ids []string, facts *rules.Facts) error {
	constituents, err := r.enabledConstituents(temporary)
	if err != nil {
		return err
	}
	if temporary.group.Inherits() {
		facts.Inherited = map[string]bool{}
	}
	for _, constituent := range constituents {
		there, err := r.facts(constituent, ids)
		if err != nil {
			return err
		}
		if !there.Member {
			continue
		}
		facts.Member = true
		facts.IDs = union(facts.IDs, there.IDs)
		if facts.Inherited != nil {
			for _, action := range constituent.group.RightsWithoutRegroup(there) {
				facts.Inherited[action] = true
			}
		}
	}
	return nil
}

func union(ids, more []string) []string {
	for _, id := range more {
		if !slices.Contains(ids, id) {
			ids = append(ids, id)
		}
	}
	return ids
}
