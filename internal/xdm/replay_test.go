package xdm_test

import (
	"slices"
	"testing"
	"time"

	"github.com/mcx-gms/gms/internal/testenv/fixture"
	"github.com/mcx-gms/gms/internal/xdm"
)

func TestAReplayFromTheStartJudgesEachChangeAtItsOwnTime(t *testing.T) {
	now := time.Date(2030, 1, 1, 0, 0, 0, 0, time.UTC)
	s := fixture.OpenWith(t, t.TempDir(), xdm.Config{Now: func() time.Time { return now }})
	joe := fixture.Caller(fixture.ID("joe"))
	unbroken, err := s.Documents.Watch(t.Context(), joe.Identity, -1)
	fixture.Check(t, err)

	// Joe leaves before the right to the list begins, and so must never hear that Ann came.
	for _, members := range [][]string{{fixture.ID("joe")}, {fixture.ID("joe"), fixture.ID("ann")}, {fixture.ID("ann")}} {
		_, err := s.Documents.Write(t.Context(), fixture.Caller(fixture.Owner), fixture.Home("a"), fixture.Replacing(fixture.WithListRight(fixture.GroupText("a", members...),
			"<validity><from>2031-01-01T00:00:00Z</from><until>2033-01-01T00:00:00Z</until></validity>")))
		fixture.Check(t, err)
	}
	heard := drain(t, s, unbroken)
	now = now.AddDate(2, 0, 0)
	replay, err := s.Documents.Watch(t.Context(), joe.Identity, 0)
	fixture.Check(t, err)
	if replayed := drain(t, s, replay); len(heard) != 2 || !slices.Equal(replayed, heard) {
		t.Errorf("the replay is %v, want Joe's coming and going: %v", replayed, heard)
	}
}
