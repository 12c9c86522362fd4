package lint

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/groupdoc/membership"
	"github.com/mcx-gms/gms/internal/xcap"
)

// library is a catalogue as a membership.Library, for questions about one group. It never fails.
type library struct {
	*catalogue
	subject *membership.Group
}

// Group returns a constituent of the subject, as if it were marked as one: a file
// gets that mark only when a server forms the temporary group.
func (l library) Group(id string) (*membership.Group, error) {
	group := l.groups[id]
	if group == nil || l.elsewhere[id] {
		return nil, nil
	}
	marked := *group
	marked.RegroupedInto = l.subject.Key
	return membership.NewGroup(&marked, ""), nil
}

// Lists falls back on a bare file of the same name, which could be imported into any tree.
func (l library) Lists(ref xcap.Ref) (*membership.Lists, error) {
	if lists := l.lists[listsKey(ref)]; lists != nil {
		return lists, nil
	}
	ref.XUI = ""
	return l.lists[listsKey(ref)], nil
}

// usersOf returns the canonical IDs of each user in a group's entries and external lists, its own ID first.
func (c *catalogue) usersOf(group *groupdoc.Group) [][]string {
	var users [][]string
	for _, m := range group.Members {
		users = append(users, m.IDs)
	}
	lib := library{c, membership.NewGroup(group, "")}
	listed, _ := membership.Listed(lib, lib.subject)
	for id := range listed {
		users = append(users, []string{id})
	}
	return users
}

// sortedGroups returns the groups by ID.
func (c *catalogue) sortedGroups() []*groupdoc.Group {
	return slices.SortedFunc(maps.Values(c.groups), func(a, b *groupdoc.Group) int { return cmp.Compare(a.Key, b.Key) })
}

// standing is what the documents at hand say about a user in a group.
type standing struct {
	membership.Estimate
	// disabledConstituent is the ID of a constituent that holds the user but is disabled, or "".
	disabledConstituent string
}

func (c *catalogue) standingOf(ids []string, group *groupdoc.Group, now time.Time) standing {
	lib := library{c, membership.NewGroup(group, "")}
	gaps := membership.Gaps{
		Lists: !c.complete,
		Group: func(id string) bool { return c.elsewhere[id] || c.groups[id] == nil && !c.complete },
	}
	estimateIn := func(g *membership.Group) membership.Estimate {
		estimate, _ := membership.EstimateFacts(lib, gaps, g, ids, now)
		return estimate
	}

	s := standing{Estimate: estimateIn(lib.subject)}
	constituents, _ := membership.Constituents(lib, lib.subject)
	for _, constituent := range constituents {
		if constituent.Policy.Disabled && estimateIn(constituent).CouldBeMember() {
			s.disabledConstituent = constituent.ID
		}
	}
	return s
}
