package groups

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/store"
)

// Incident is what is provisional among the groups that a user may read.
type Incident struct {
	// Temporary are the temporary groups, by ID.
	Temporary []View
	// Endings are the memberships that end soonest, in that order.
	Endings []Ending
}

// Ending is the members of one group whose memberships end at one time.
type Ending struct {
	Group   *groupdoc.Group
	At      time.Time
	Members []groupdoc.Member
}

// Incident returns up to limit temporary groups, and up to limit endings within a period from now.
func (s *Service) Incident(ctx context.Context, who auth.Identity, within time.Duration, limit int) (Incident, error) {
	if err := who.Require(auth.GroupManagement); err != nil {
		return Incident{}, err
	}
	r, err := s.documents.BeginReading(ctx, who)
	if err != nil {
		return Incident{}, err
	}
	const mostExamined = 1000
	ids, temporaryErr := s.store.ListTemporaryGroups(ctx, mostExamined)
	endings, err := s.store.ListEndings(ctx, mostExamined)
	if err := cmp.Or(temporaryErr, err); err != nil {
		return Incident{}, store.Unavailable(err)
	}
	horizon := r.Now.Add(within)
	for _, ending := range endings {
		if ending.At.Before(horizon) {
			ids = append(ids, ending.GroupID)
		}
	}
	slices.Sort(ids)
	var found Incident
	for _, id := range slices.Compact(ids) {
		v, isReadable, err := match(r, who, Query{}, id)
		switch {
		case err != nil:
			return Incident{}, err
		case !isReadable || v.Group.HasEnded(r.Now):
		case v.Group.Temporary:
			found.Temporary = append(found.Temporary, v)
		default:
			found.Endings = append(found.Endings, endingsOf(v.Group, r.Now, horizon)...)
		}
	}
	slices.SortFunc(found.Endings, func(a, b Ending) int { return cmp.Or(a.At.Compare(b.At), cmp.Compare(a.Group.Key, b.Group.Key)) })
	found.Temporary, found.Endings = found.Temporary[:min(limit, len(found.Temporary))], found.Endings[:min(limit, len(found.Endings))]
	return found, nil
}

func endingsOf(g *groupdoc.Group, now, horizon time.Time) []Ending {
	byEnd := map[time.Time][]groupdoc.Member{}
	for _, m := range g.Members {
		if end := m.Until(); end.After(now) && end.Before(horizon) {
			byEnd[end] = append(byEnd[end], m)
		}
	}
	var endings []Ending
	for end, members := range byEnd {
		endings = append(endings, Ending{g, end, members})
	}
	return endings
}
