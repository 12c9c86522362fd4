package groups

import (
	"context"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/groupdoc/membership"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/rules"
	"github.com/mcx-gms/gms/internal/xdm"
)

// mostRuleBoundaries is how many times ahead a table follows the validity of rules.
const mostRuleBoundaries = 64

// DecisionTable decides every action for every ID of every member, now and at each time ahead
// at which that may change. It leaves out suspensions. It is for call servers and administrators.
func (s *Service) DecisionTable(ctx context.Context, who auth.Identity, groupID string) (client.DecisionTable, error) {
	r, d, err := s.begin(ctx, who, groupID)
	if r != nil && !who.Has(auth.Admin|auth.Server) {
		err = refusal.Forbidden.New("a table of decisions is for MC service servers and administrators")
	}
	if err != nil {
		return client.DecisionTable{}, err
	}
	g := Of(d)
	b := tableBuilder{Policy: s.Policy, reader: *r, now: r.Now, group: g, places: map[string]int{}}
	b.table = client.DecisionTable{Group: g.ID, Users: map[string][]client.Span{}}
	b.placeOf(false, decideAll(g, rules.Facts{Now: r.Now}))
	if err := b.findBoundaries(); err != nil {
		return client.DecisionTable{}, err
	}
	ids, err := membership.Members(library{r}, g, r.Now)
	for _, id := range ids {
		if err == nil && b.table.Users[id] == nil {
			b.table.Users[id], err = b.spansOf(id)
		}
	}
	return b.table, err
}

type tableBuilder struct {
	Policy
	// reader is moved to each time in turn.
	reader xdm.Reader
	now    time.Time
	group  *membership.Group
	// holders are the group and its constituents, and boundaries the times that concern all their members.
	holders    []*membership.Group
	boundaries []time.Time
	table      client.DecisionTable
	// places holds the index of each of the table's standings, by a text that stands for it.
	places map[string]int
}

func (b *tableBuilder) findBoundaries() error {
	constituents, err := membership.EnabledConstituents(library{&b.reader}, b.group)
	if err != nil {
		return err
	}
	b.holders = append(constituents, b.group)
	times := []time.Time{b.group.Until}
	for _, holder := range b.holders {
		times = append(times, holder.Policy.Boundaries()...)
	}
	if b.group.Policy.Regrouped {
		temporary, err := library{&b.reader}.Group(b.group.RegroupedInto)
		if err != nil {
			return err
		} else if temporary != nil {
			times = append(times, temporary.Until)
		}
	}
	b.boundaries = b.ahead(times)
	if len(b.boundaries) > mostRuleBoundaries {
		b.table.Horizon, b.boundaries = b.boundaries[mostRuleBoundaries], b.boundaries[:mostRuleBoundaries]
	}
	return nil
}

// ahead returns, in order and once each, the times that are yet to come.
func (b *tableBuilder) ahead(times []time.Time) []time.Time {
	times = slices.DeleteFunc(times, func(t time.Time) bool { return !t.After(b.now) })
	slices.SortFunc(times, time.Time.Compare)
	return slices.CompactFunc(times, time.Time.Equal)
}

func (b *tableBuilder) spansOf(id string) ([]client.Span, error) {
	times := slices.Clone(b.boundaries)
	for _, holder := range b.holders {
		for _, entry := range holder.EntriesOf([]string{id}) {
			times = append(times, entry.Until())
		}
	}
	var spans []client.Span
	for _, from := range slices.Insert(b.ahead(times), 0, time.Time{}) {
		b.reader.Now = rules.Later(b.now, from)
		facts, err := Facts(&b.reader, b.group, []string{id})
		if err != nil {
			return nil, err
		}
		decisions, err := b.decideWithProfiles(&b.reader, b.group, facts)
		if err != nil {
			return nil, err
		}
		if place := b.placeOf(facts.Member, decisions); len(spans) == 0 || spans[len(spans)-1].Standing != place {
			spans = append(spans, client.Span{From: from.UTC(), Standing: place})
		}
	}
	return spans, nil
}

// placeOf returns the index of a standing, which it adds to the table if it is new.
func (b *tableBuilder) placeOf(isMember bool, decisions []rules.Decision) int {
	key := strconv.AppendBool(nil, isMember)
	for _, d := range decisions {
		key = append(key, "\n"+string(d.Reason)+" "+d.ForbiddenBy+" "+strings.Join(d.Rules, " ")...)
	}
	place, known := b.places[string(key)]
	if known {
		return place
	}
	standing := client.Standing{Member: isMember, Actions: map[string]client.Decision{}}
	for i, d := range decisions {
		decision := client.Decision{Allowed: d.Allowed(), Reason: string(d.Reason), Rules: append([]string{}, d.Rules...), Warning: d.Warning}
		if d.ForbiddenBy != "" {
			decision.Profile = &client.ProfileDecision{Element: d.ForbiddenBy}
		}
		standing.Actions[groupdoc.Actions[i].Name] = decision
	}
	b.places[string(key)] = len(b.table.Standings)
	b.table.Standings = append(b.table.Standings, standing)
	return len(b.table.Standings) - 1
}
