package membership

import (
	"slices"
	"time"

	"github.com/mcx-gms/gms/internal/rules"
)

// Facts gathers all that a group's rules can ask about the user with these canonical IDs.
// A list or constituent that the library lacks does not exist.
func Facts(library Library, g *Group, ids []string, now time.Time) (rules.Facts, error) {
	estimate, err := EstimateFacts(library, Gaps{}, g, ids, now)
	return estimate.Facts, err
}

// EstimateFacts is Facts for a library that may lack documents which exist elsewhere.
func EstimateFacts(library Library, gaps Gaps, g *Group, ids []string, now time.Time) (Estimate, error) {
	e := Estimate{Facts: rules.Facts{IDs: slices.Clip(ids), Now: now}}
	if g.Temporary {
		if err := e.addConstituents(library, gaps, g, ids); err != nil {
			return e, err
		}
	} else {
		for _, entry := range g.EntriesOf(ids) {
			if !entry.HasEnded(now) {
				e.Member = true
				e.IDs = union(e.IDs, entry.IDs)
			}
		}
	}
	if g.Policy.Regrouped {
		temporary, err := library.Group(g.RegroupedInto)
		if err != nil {
			return e, err
		}
		e.RegroupEnded = temporary != nil && temporary.HasEnded(now)
	}

	if len(g.References) == 0 {
		return e, nil
	}
	if err := e.addLists(library, gaps, g); err != nil {
		return e, err
	}
	if !g.Temporary {
		for _, list := range g.Externals {
			e.Member = e.Member || e.Listed[list.Anchor]
			e.mayBeMember = e.mayBeMember || e.unknownLists[list.Anchor]
		}
	}
	return e, nil
}

// addConstituents adds what a user brings, or may bring, to a temporary group from its constituents.
func (e *Estimate) addConstituents(library Library, gaps Gaps, temporary *Group, ids []string) error {
	if temporary.HasEnded(e.Now) {
		return nil
	}
	constituents, err := EnabledConstituents(library, temporary)
	if err != nil {
		return err
	}
	if gaps.Group != nil && slices.ContainsFunc(temporary.Constituents, gaps.Group) {
		// The unknown constituent could give the user any action, so Inherited stays nil and narrows nothing.
		e.mayBeMember = true
	} else if temporary.Inherits() {
		e.Inherited = map[string]bool{}
	}
	for _, constituent := range constituents {
		there, err := EstimateFacts(library, gaps, constituent, ids, e.Now)
		if err != nil {
			return err
		}
		if !there.CouldBeMember() {
			continue
		}
		e.Member = e.Member || there.Member
		e.mayBeMember = true
		e.IDs = union(e.IDs, there.IDs)
		if e.Inherited != nil {
			for _, action := range there.possibleRights(constituent) {
				e.Inherited[action] = true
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
