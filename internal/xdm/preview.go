package xdm

import (
	"cmp"
	"context"
	"slices"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/xcap"
)

// Effect is what a write would do to who may do what.
type Effect struct {
	Warnings []string
	// Lose and Gain hold users' IDs for each of groupdoc.Actions.
	Lose, Gain [][]string
	// OwnOnly says that they cover only the asker.
	OwnOnly bool
}

// Preview runs an edit of a group as Write would, and commits nothing.
func (s *Server) Preview(ctx context.Context, who auth.Identity, groupID string, edit xcap.Edit) (Effect, error) {
	r, before, err := s.beginWithGroup(ctx, who, groupID)
	if err != nil {
		return Effect{}, err
	}
	draft := newBatch(s.cache, s.cache.at())
	t := &transaction{reading: reading{Server: s, ctx: ctx, source: draft, now: r.now}, who: who, batch: draft}
	at := target{groupsUsage, GroupRef(groupID)}
	if err := t.write(at, edit); err != nil {
		return Effect{}, err
	}
	after, err := t.at(at)
	if after == nil {
		return Effect{}, cmp.Or(err, noGroup(groupID))
	}
	was, ownOnly, oldErr := r.askable(who, before)
	is, _, err := t.askable(who, after)
	if err := cmp.Or(oldErr, err); err != nil {
		return Effect{}, err
	}

	n := len(groupdoc.Actions)
	effect := Effect{Warnings: t.written.Warnings, Lose: make([][]string, n), Gain: make([][]string, n), OwnOnly: ownOnly}
	for _, user := range slices.Compact(slices.Sorted(slices.Values(append(was, is...)))) {
		oldFacts, oldErr := r.factsAbout(who, before, user)
		facts, err := t.factsAbout(who, after, user)
		if err := cmp.Or(oldErr, err); err != nil {
			return Effect{}, err
		}
		old := decideAll(before, oldFacts)
		for i, decision := range decideAll(after, facts) {
			if old[i].Allowed() && !decision.Allowed() {
				effect.Lose[i] = append(effect.Lose[i], user)
			} else if !old[i].Allowed() && decision.Allowed() {
				effect.Gain[i] = append(effect.Gain[i], user)
			}
		}
	}
	return effect, nil
}
