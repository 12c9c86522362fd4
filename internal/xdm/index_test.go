package xdm_test

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/mcx-gms/gms/internal/store"
	"github.com/mcx-gms/gms/internal/testenv/fixture"
	"github.com/mcx-gms/gms/internal/xcap"
)

func TestIndexFollowsTheDocuments(t *testing.T) {
	s := fixture.Open(t, t.TempDir())
	s.PutGroup(t, "a", "SIP:joe@EXAMPLE.org", fixture.ID("ann"))
	s.PutGroup(t, "b", fixture.ID("joe"))
	s.PutGroup(t, "c", fixture.ID("joe"), fixture.ID("ann"))
	s.PutGroup(t, "b", fixture.ID("ann"))
	fixture.Check(t, s.Documents.Delete(t.Context(), fixture.Caller(fixture.Owner), fixture.Home("c"), xcap.Preconditions{}))
	for user, want := range map[string][]string{"joe": {fixture.ID("a")}, "ann": {fixture.ID("a"), fixture.ID("b")}} {
		if got, err := s.Store.ListHolders(t.Context(), []string{fixture.ID(user)}); err != nil || !slices.Equal(got, want) {
			t.Errorf("%s is in %v, %v; want %v", user, got, err, want)
		}
	}
}

func TestIndexAfterAnyEditsIsThatOfTheLastVersion(t *testing.T) {
	s, users := fixture.Open(t, t.TempDir()), []string{fixture.ID("1"), fixture.ID("2"), fixture.ID("3"), fixture.ID("4"), fixture.ID("5")}
	rapid.Check(t, func(rt *rapid.T) {
		members := rapid.SliceOfDistinct(rapid.SampledFrom(users), rapid.ID).Draw(rt, "members")
		s.PutGroup(t, "a", members...)
		for _, user := range users {
			if held, err := s.Store.ListHolders(t.Context(), []string{user}); err != nil || len(held) == 1 != slices.Contains(members, user) {
				rt.Fatalf("%s is in %v, %v", user, held, err)
			}
		}
		if stored, err := s.Store.GetDocument(t.Context(), store.Key{GroupID: fixture.ID("a")}); err != nil || stored.Body != fixture.GroupText("a", members...) {
			rt.Fatalf("the store has %s, %v", stored.Body, err)
		}
	})
}
