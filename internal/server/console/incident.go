package console

import (
	"slices"
	"time"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/groups"
)

const (
	endingWithin = 24 * time.Hour
	// provisionalShown bounds each of the first page's three lists.
	provisionalShown = 10
)

// provisional is what the first page shows above the groups: all that somebody may have to extend or to end.
type provisional struct {
	Patches   []patch
	Endings   []ending
	Suspended []client.SuspendedUser
	// MorePatches, MoreEndings and MoreSuspended say that a list is cut short.
	MorePatches, MoreEndings, MoreSuspended bool
}

type patch struct {
	ID, Title, Constituents string
	Until                   time.Time
}

// ending is the members of a group whose memberships end at one time.
type ending struct {
	GroupID, Title, Members string
	At                      time.Time
}

func firstShown[T any](all []T) (shown []T, more bool) {
	return all[:min(len(all), provisionalShown)], len(all) > provisionalShown
}

func (c *Console) findProvisional(r request) (p provisional, _ error) {
	found, err := c.Groups.Incident(r.Context(), r.who, endingWithin, provisionalShown+1)
	if err != nil {
		return p, err
	}
	found.Temporary, p.MorePatches = firstShown(found.Temporary)
	for _, view := range found.Temporary {
		ids := view.Summary().Constituents
		names := groups.Enumerate(len(ids), func(i int) string { return c.groupName(r, ids[i]) })
		p.Patches = append(p.Patches, patch{view.Group.ID, groups.Title(view.Group), names, view.Group.Until})
	}
	found.Endings, p.MoreEndings = firstShown(found.Endings)
	for _, e := range found.Endings {
		names := groups.Enumerate(len(e.Members), func(i int) string { return personIn(e.Members[i].IDs[0], e.Group).Name })
		p.Endings = append(p.Endings, ending{e.Group.ID, groups.Title(e.Group), names, e.At})
	}
	if !r.may.ListUsers {
		return p, nil
	}
	suspended, err := c.Users.Suspended(r.Context(), r.who)
	slices.SortStableFunc(suspended, func(a, b client.SuspendedUser) int { return b.Since.Compare(a.Since) })
	p.Suspended, p.MoreSuspended = firstShown(suspended)
	// A token may lack the scope for users, and still list groups.
	_, err = withheldBecause(err)
	return p, err
}
