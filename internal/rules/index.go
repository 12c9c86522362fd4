package rules

import "slices"

// index lets a decision skip the rules that are only for other users. A group may have a rule for each member.
type index struct {
	// byUser holds the places of the rules that pick users by ID alone, and general those of the rest.
	byUser  map[string][]int
	general []int
}

func indexOf(rules []Rule) index {
	x := index{byUser: map[string][]int{}}
	for place, r := range rules {
		naming := slices.DeleteFunc(slices.Clone(r.conditions), func(c condition) bool { return !namesUsers(c) })
		only, isIdentity := append(naming, never{})[0].(identity)
		if len(naming) > 1 || !isIdentity || len(only.manies) > 0 {
			x.general = append(x.general, place)
			continue
		}
		for id := range only.ones {
			x.byUser[id] = append(x.byUser[id], place)
		}
	}
	return x
}

// concerning returns, in order, the places of the rules that may apply to a user or cover it.
func (x index) concerning(ids []string) []int {
	places := slices.Clip(x.general)
	for _, id := range ids {
		places = append(places, x.byUser[id]...)
	}
	if len(places) > len(x.general) { // appending has copied x.general, so sorting is safe
		slices.Sort(places)
		places = slices.Compact(places)
	}
	return places
}
