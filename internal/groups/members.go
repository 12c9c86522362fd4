package groups

import (
	"context"
	"maps"
	"slices"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/groupdoc/groupedit"
	"github.com/mcx-gms/gms/internal/groupdoc/membership"
	"github.com/mcx-gms/gms/internal/xdm"
)

// EffectiveMember is a member of a group by any route: an entry, an external list or a constituent.
type EffectiveMember struct {
	// ID is canonical.
	ID string
	// Groups are the IDs of those that hold the user: the group itself, or its constituents.
	Groups []string
	// entry is the user's first; nil if only external lists hold the user.
	entry *groupdoc.Member
}

// Describe returns the member with the details of its first entry.
func (m EffectiveMember) Describe() client.EffectiveMember {
	described := client.EffectiveMember{Member: client.Member{ID: m.ID}, Groups: m.Groups}
	if m.entry != nil {
		described.Member = groupedit.DescribeMember(*m.entry)
	}
	return described
}

// EffectiveMembers returns the members of a group that a user may see: first those
// with an entry, in order, and then those of external lists.
func (s *Service) EffectiveMembers(ctx context.Context, who auth.Identity, id string) ([]EffectiveMember, error) {
	r, g, err := s.beginAsReader(ctx, who, id)
	if err != nil {
		return nil, err
	}
	return effectiveMembers(r, who, g)
}

// effectiveMembers shows a temporary group's members constituent by constituent,
// each as far as the user may see them there.
func effectiveMembers(r *xdm.Reader, who auth.Identity, g *membership.Group) ([]EffectiveMember, error) {
	holders := []*membership.Group{g}
	if g.HasEnded(r.Now) {
		return nil, nil
	} else if g.Temporary {
		var err error
		if holders, err = membership.EnabledConstituents(library{r}, g); err != nil {
			return nil, err
		}
	}
	set := memberSet{places: map[string]int{}}
	listedIn := map[string][]string{}
	for _, holder := range holders {
		entries, listed, err := visibleMembers(r, who, holder)
		if err != nil {
			return nil, err
		}
		for i := range entries {
			if !entries[i].HasEnded(r.Now) {
				set.add(entries[i].IDs, &entries[i], holder.ID)
			}
		}
		for id := range listed {
			listedIn[id] = append(listedIn[id], holder.ID)
		}
	}
	for _, id := range slices.Sorted(maps.Keys(listedIn)) {
		for _, groupID := range listedIn[id] {
			set.add([]string{id}, nil, groupID)
		}
	}
	return set.members, nil
}

// visibleMembers returns the entries of a group that a user may see, and the users
// of its external lists. A member cannot read those lists, so it finds only itself there.
func visibleMembers(r *xdm.Reader, who auth.Identity, g *membership.Group) (entries []groupdoc.Member, listed map[string]bool, err error) {
	if xdm.ReadsTree(who, g.Owner) {
		listed, err = membership.Listed(library{r}, g)
		return g.Members, listed, err
	}
	facts, err := Facts(r, g, who.IDs)
	if err != nil || !facts.Member {
		return nil, nil, err
	}
	entries = g.EntriesOf(who.IDs)
	if len(entries) == 0 {
		listed = map[string]bool{who.Name(): true}
	}
	if seesMemberList(g, facts) {
		entries = g.Members
	}
	return entries, listed, nil
}

// memberSet holds each user once, whichever of its IDs a group uses.
type memberSet struct {
	members []EffectiveMember
	// places holds the index in members of each ID.
	places map[string]int
}

func (s *memberSet) add(ids []string, entry *groupdoc.Member, groupID string) {
	place := len(s.members)
	for _, id := range ids {
		if known, ok := s.places[id]; ok {
			place = known
		}
	}
	if place == len(s.members) {
		s.members = append(s.members, EffectiveMember{ID: ids[0], entry: entry})
	}
	for _, id := range ids {
		s.places[id] = place
	}
	if m := &s.members[place]; !slices.Contains(m.Groups, groupID) {
		m.Groups = append(m.Groups, groupID)
	}
}
