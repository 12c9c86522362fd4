package xdm

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/rules"
	"github.com/mcx-gms/gms/internal/store"
	"github.com/mcx-gms/gms/internal/uri"
	"github.com/mcx-gms/gms/internal/xcap"
)

// Matrix is a page of a group's members against the actions.
type Matrix struct {
	Rows []MatrixRow
	// Total counts the rows of all pages.
	Total int
	// OwnOnly says that the asker may ask only about itself.
	OwnOnly bool
}

// MatrixRow holds one user's decisions, which go with groupdoc.Actions.
type MatrixRow struct {
	User      string
	Decisions []rules.Decision
}

// Matrix decides every action for a page of the members whose IDs keep accepts,
// those of external lists and constituents too, under the access rule of Permissions.
func (s *Server) Matrix(ctx context.Context, who auth.Identity, groupID string, keep func(id string) bool, offset, limit int) (Matrix, error) {
	r, d, err := s.beginWithGroup(ctx, who, groupID)
	if err != nil {
		return Matrix{}, err
	}
	if _, err := (groups{}).view(r, who, d.ref, d); err != nil {
		return Matrix{}, err
	}
	users, ownOnly, err := r.askable(who, d)
	if err != nil {
		return Matrix{}, err
	}
	users = slices.DeleteFunc(users, func(id string) bool { return !keep(id) })
	m := Matrix{Total: len(users), OwnOnly: ownOnly}
	users = users[min(max(offset, 0), len(users)):]
	for _, user := range users[:min(limit, len(users))] {
		facts, err := r.factsAbout(who, d, user)
		if err != nil {
			return Matrix{}, err
		}
		m.Rows = append(m.Rows, MatrixRow{user, decideAll(d, facts)})
	}
	return m, nil
}

// askable returns the members about whom a user may ask.
func (r *reading) askable(who auth.Identity, d *document) (users []string, ownOnly bool, err error) {
	if readsTree(who, d.XUI) {
		if err = r.requireSightOfConstituents(who, d); err == nil {
			users, err = r.everyone(d)
		}
		if !isForbidden(err) {
			return users, false, err
		}
	}
	return []string{who.Name()}, true, nil
}

// everyone returns an ID for each member: the entries in order, then those of lists.
func (r *reading) everyone(d *document) (users []string, err error) {
	holders := []*document{d}
	if d.group.Temporary {
		if holders, err = r.constituents(d); err != nil {
			return nil, err
		}
	}
	seen, listed := map[string]bool{}, map[string]bool{}
	for _, holder := range holders {
		for _, m := range holder.group.Members {
			if !seen[m.IDs[0]] {
				users = append(users, m.IDs[0])
			}
			for _, id := range m.IDs {
				seen[id] = true
			}
		}
		if err := r.collectListed(holder, listed); err != nil {
			return nil, err
		}
	}
	maps.DeleteFunc(listed, func(id string, _ bool) bool { return seen[id] })
	return append(users, slices.Sorted(maps.Keys(listed))...), nil
}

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

// Tree returns the addresses of the stored documents in a user's tree that the asker may read.
func (s *Server) Tree(ctx context.Context, who auth.Identity, user string) ([]xcap.Ref, error) {
	if err := who.Require(0); err != nil {
		return nil, err
	}
	if user = uri.Canonical(user); user == "" || !readsTree(who, user) {
		return nil, refusal.Forbidden.New("%s may not list the documents of another user", who.Name())
	}
	entries, err := s.store.Tree(ctx, user)
	if err != nil {
		return nil, store.Unavailable(err)
	}
	var refs []xcap.Ref
	for _, entry := range entries {
		ref := refOf(entry.Path)
		if _, closed := usageFor(who, ref.AUID); closed == nil {
			refs = append(refs, ref)
		}
	}
	return refs, nil
}
