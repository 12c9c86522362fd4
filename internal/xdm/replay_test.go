package xdm

import (
	"slices"
	"testing"
	"time"
)

func TestAReplayFromTheStartJudgesEachChangeAtItsOwnTime(t *testing.T) {
	s, joe := replica(t, t.TempDir()), caller(groupID("joe"))
	now := time.Date(2030, 1, 1, 0, 0, 0, 0, time.UTC)
	s.config.Now = func() time.Time { return now }
	unbroken, err := s.Watch(t.Context(), joe.Identity, -1)
	check(t, err)

	// Joe leaves before the right to the list begins, and so must never hear that Ann came.
	for _, members := range [][]string{{groupID("joe")}, {groupID("joe"), groupID("ann")}, {groupID("ann")}} {
		_, err := s.Write(t.Context(), caller(owner), home("a"), replacing(withListRight(groupText("a", members...),
			"<validity><from>2031-01-01T00:00:00Z</from><until>2033-01-01T00:00:00Z</until></validity>")))
		check(t, err)
	}
	heard := drain(t, unbroken)
	now = now.AddDate(2, 0, 0)
	replay, err := s.Watch(t.Context(), joe.Identity, 0)
	check(t, err)
	if replayed := drain(t, replay); len(heard) != 2 || !slices.Equal(replayed, heard) {
		t.Errorf("the replay is %v, want Joe's coming and going: %v", replayed, heard)
	}
}
