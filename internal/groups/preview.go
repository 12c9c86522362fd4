package groups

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

// Preview runs an edit as Edit would, and commits nothing.
func (s *Service) Preview(ctx context.Context, who auth.Identity, id string, conditions xcap.Preconditions, edit Edit) (Effect, error) {
	r, current, err := s.begin(ctx, who, id)
	if err != nil {
		return Effect{}, err
	}
	at, err := s.documents.Target(who, Ref(id))
	if err != nil {
		return Effect{}, err
	}
	t := s.documents.Draft(r, who)
	if err := EditIn(t, at, conditions, edit); err != nil {
		return Effect{}, err
	}
	next, err := t.At(at)
	if next == nil {
		return Effect{}, cmp.Or(err, noGroup(id))
	}
	before, after := Of(current), Of(next)
	was, ownOnly, oldErr := membersOpenTo(r, who, before)
	is, _, err := membersOpenTo(t.Reader, who, after)
	if err := cmp.Or(oldErr, err); err != nil {
		return Effect{}, err
	}

	n := len(groupdoc.Actions)
	effect := Effect{Warnings: t.Written.Warnings, Lose: make([][]string, n), Gain: make([][]string, n), OwnOnly: ownOnly}
	for _, user := range slices.Compact(slices.Sorted(slices.Values(append(was, is...)))) {
		oldFacts, oldErr := factsAbout(r, who, before, user)
		facts, err := factsAbout(t.Reader, who, after, user)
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
