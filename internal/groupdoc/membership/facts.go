package membership

import (
	"slices"
	"time"

	"github.com/mcx-gms/gms/internal/rules"
)

// Facts gathers all that a group's rules can ask about the user with these canonical IDs.
func Facts(library Library, g *Group, ids []string, now time.Time) (rules.Facts, error) {
	facts := rules.Facts{IDs: slices.Clip(ids), Now: now}
	if g.Temporary {
		if err := addConstituentFacts(library, g, ids, &facts); err != nil {
			return facts, err
		}
	} else {
		for _, entry := range g.EntriesOf(ids) {
			facts.Member, facts.IDs = true, union(facts.IDs, entry.IDs)
		}
	}

	if len(g.References) == 0 {
		return facts, nil
	}
	if err := searchLists(library, g, &facts); err != nil {
		return facts, err
	}
	for _, list := range g.Externals {
		facts.Member = facts.Member || facts.Listed[list.Anchor] && !g.Temporary
	}
	return facts, nil
}

// addConstituentFacts adds what a user brings to a temporary group from its constituents.
func addConstituentFacts(library Library, temporary *Group, ids []string, facts *rules.Facts) error {
	constituents, err := EnabledConstituents(library, temporary)
	if err != nil {
		return err
	}
	if temporary.Inherits() {
		facts.Inherited = map[string]bool{}
	}
	for _, constituent := range constituents {
		there, err := Facts(library, constituent, ids, facts.Now)
		if err != nil {
			return err
		}
		if !there.Member {
			continue
		}
		facts.Member = true
		facts.IDs = union(facts.IDs, there.IDs)
		if facts.Inherited != nil {
			for _, action := range constituent.RightsWithoutRegroup(there) {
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
