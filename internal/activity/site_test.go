package activity_test

import (
	"context"
	"errors"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/testenv/fixture"
	"github.com/mcx-gms/gms/internal/uri"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xdm"
)

// site is a server with a clock that the test moves.
type site struct {
	*fixture.Core
	t       *testing.T
	dir     string
	elapsed atomic.Int64
}

var start = time.Date(2030, 1, 31, 8, 0, 0, 0, time.UTC)

func newSite(t *testing.T) *site {
	t.Parallel()
	s := &site{t: t, dir: t.TempDir()}
	s.Core = fixture.OpenWith(t, s.dir, xdm.Config{Now: s.now})
	return s
}

func (s *site) now() time.Time       { return start.Add(time.Duration(s.elapsed.Load())) }
func (s *site) pass(d time.Duration) { s.elapsed.Add(int64(d)) }

// change has the administrator make one change, a second after the last, and returns its ID.
func (s *site) change(write func(context.Context, auth.Identity) error) int64 {
	s.t.Helper()
	s.pass(time.Second)
	var receipt xdm.Receipt
	fixture.Check(s.t, write(xdm.WithReceipt(s.t.Context(), &receipt), fixture.Admin()))
	return receipt.Change
}

func (s *site) create(g client.NewGroup) int64 {
	s.t.Helper()
	return s.change(func(ctx context.Context, who auth.Identity) error {
		_, err := s.Groups.Create(ctx, who, g)
		return err
	})
}

func (s *site) group(name string, members ...string) int64 {
	s.t.Helper()
	g := client.NewGroup{ID: fixture.ID(strings.ToLower(name))}
	g.Name = &name
	for _, member := range members {
		g.Members = append(g.Members, client.Member{ID: fixture.ID(member)})
	}
	return s.create(g)
}

func (s *site) regroup(end client.End) int64 {
	s.t.Helper()
	return s.create(client.NewGroup{
		ID: fixture.ID("flood"), Constituents: []string{fixture.ID("fire"), fixture.ID("police")}, GroupChange: client.GroupChange{Name: new("Flood"), Until: end},
	})
}

func (s *site) put(group, user string, details client.MemberDetails) int64 {
	s.t.Helper()
	return s.change(func(ctx context.Context, who auth.Identity) error {
		_, _, err := s.Groups.PutMember(ctx, who, fixture.ID(group), xcap.Preconditions{}, client.Member{ID: fixture.ID(user), MemberDetails: details})
		return err
	})
}

func (s *site) add(group, user string) int64 { return s.put(group, user, client.MemberDetails{}) }

func (s *site) remove(group, user string) int64 {
	s.t.Helper()
	return s.change(func(ctx context.Context, who auth.Identity) error {
		_, err := s.Groups.RemoveMember(ctx, who, fixture.ID(group), xcap.Preconditions{}, fixture.ID(user))
		return err
	})
}

func (s *site) delete(group string) int64 {
	s.t.Helper()
	return s.change(func(ctx context.Context, who auth.Identity) error {
		return s.Groups.Delete(ctx, who, fixture.ID(group), xcap.Preconditions{})
	})
}

func (s *site) importRows(groupsAndMembers ...string) int64 {
	s.t.Helper()
	var in client.Import
	for pair := range slices.Chunk(groupsAndMembers, 2) {
		in.Rows = append(in.Rows, client.Row{Group: fixture.ID(pair[0]), Member: fixture.ID(pair[1])})
	}
	return s.change(func(ctx context.Context, who auth.Identity) error {
		_, err := s.Importer.Import(ctx, who, in)
		return err
	})
}

func (s *site) expire() {
	s.t.Helper()
	_, err := s.Groups.Expire(s.t.Context())
	fixture.Check(s.t, err)
}

func (s *site) undo(id int64) (made int64, warnings string) {
	s.t.Helper()
	change, all, err := s.Activity.Undo(s.t.Context(), fixture.Admin(), id, false)
	fixture.Check(s.t, err)
	return change.ID, strings.Join(all, "\n")
}

// cannotUndo expects a conflict with some words, which changes nothing.
func (s *site) cannotUndo(id int64, words ...string) {
	s.t.Helper()
	before := s.Export(s.t)
	_, _, err := s.Activity.Undo(s.t.Context(), fixture.Admin(), id, false)
	if !errors.Is(err, refusal.Conflict) || slices.ContainsFunc(words, func(word string) bool { return !strings.Contains(err.Error(), word) }) {
		s.t.Fatalf("got %v, want a conflict with %q", err, words)
	}
	if !slices.Equal(before, s.Export(s.t)) {
		s.t.Error("a refused undo changed something")
	}
}

func (s *site) hasMembers(group string, want ...string) {
	s.t.Helper()
	members, err := s.Groups.EffectiveMembers(s.t.Context(), fixture.Admin(), fixture.ID(group))
	fixture.Check(s.t, err)
	var got []string
	for _, m := range members {
		got = append(got, uri.User(m.ID))
	}
	if !slices.Equal(got, want) {
		s.t.Errorf("%s has %v, want %v", group, got, want)
	}
}

func (s *site) lacks(group string) {
	s.t.Helper()
	if _, err := s.Groups.Get(s.t.Context(), fixture.Admin(), fixture.ID(group)); !errors.Is(err, refusal.NotFound) {
		s.t.Errorf("%s is still there: %v", group, err)
	}
}

// logs expects the summaries that a query finds, which it reads two to a page.
func (s *site) logs(q client.ChangeQuery, want ...string) {
	s.t.Helper()
	var got []string
	for q.Limit = 2; ; {
		page, err := s.Activity.Log(s.t.Context(), fixture.Admin(), q)
		fixture.Check(s.t, err)
		for _, change := range page.Changes {
			got = append(got, strings.NewReplacer("sip:", "", "@example.org", "").Replace(change.Summary))
		}
		if q.Before = page.Next; q.Before == 0 {
			break
		}
	}
	if !slices.Equal(got, want) {
		s.t.Errorf("%+v finds\n%s\nwant\n%s", q, strings.Join(got, "\n"), strings.Join(want, "\n"))
	}
}
