package membership

import (
	"maps"

	"github.com/mcx-gms/gms/internal/rules"
)

// Gaps says which documents may exist although a Library lacks them, as when
// only some files are at hand. A server's library has no gaps.
type Gaps struct {
	// Lists says that a list which does not resolve may exist, and hold anyone.
	Lists bool
	// Group reports whether the group with a canonical ID may exist elsewhere, and hold anyone. It may be nil.
	Group func(id string) bool
}

// Estimate is what a library with Gaps says about a user in a group.
type Estimate struct {
	// Facts rest on the documents at hand alone.
	rules.Facts
	mayBeMember bool
	// unknownLists holds the anchors of the lists that lead to a gap.
	unknownLists map[string]bool
}

// CouldBeMember reports whether the user is a member, or could be through a list or constituent that is not at hand.
func (e Estimate) CouldBeMember() bool { return e.Member || e.mayBeMember }

// Extremes returns the facts if the user is in none of the unknown lists, and if the
// user is in all of them. In both, a user who could be a member is one.
func (e Estimate) Extremes() (inNone, inAll rules.Facts) {
	inNone = e.Facts
	inNone.Member = e.CouldBeMember()
	if len(e.unknownLists) == 0 {
		return inNone, inNone
	}
	inNone.Unresolved = false
	inAll = inNone
	inAll.Listed = maps.Clone(e.Listed)
	maps.Copy(inAll.Listed, e.unknownLists)
	return inNone, inAll
}

// possibleRights returns the actions that a constituent gives the user in either extreme.
func (e Estimate) possibleRights(constituent *Group) []string {
	inNone, inAll := e.Extremes()
	rights := constituent.RightsWithoutRegroup(inNone)
	if len(e.unknownLists) > 0 {
		rights = append(rights, constituent.RightsWithoutRegroup(inAll)...)
	}
	return rights
}
