package xdm_test

import (
	"errors"
	"testing"
	"time"

	"github.com/mcx-gms/gms/internal/groups"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/testenv/fixture"
	"github.com/mcx-gms/gms/internal/xdm"
)

func TestPruningKeepsDocumentsAndTheVersionThatTheOldestChangeReplaced(t *testing.T) {
	dir, a, now := t.TempDir(), groups.Ref(fixture.ID("a")), time.Now()
	config := xdm.Config{Now: func() time.Time { return now }}
	s := fixture.OpenWith(t, dir, config)
	s.PutGroup(t, "b")
	s.PutGroup(t, "a")
	s.PutGroup(t, "a", fixture.ID("joe"))
	now = now.Add(time.Hour)
	s.PutGroup(t, "a", fixture.ID("ann"))
	fixture.Check(t, s.Store.PruneLog(t.Context(), now.Add(time.Hour)))
	s = fixture.OpenWith(t, dir, config) // with nothing cached

	revisions, err := s.Documents.History(t.Context(), fixture.Admin(), a, 0, 10)
	fixture.Check(t, err)
	if len(revisions) != 1 || revisions[0].Summary != "added sip:ann@example.org; removed sip:joe@example.org" || revisions[0].By != fixture.Owner {
		t.Errorf("the history is %+v", revisions)
	}
	if old, err := s.Documents.Revision(t.Context(), fixture.Admin(), a, 3); err != nil || old.Body != fixture.GroupText("a", fixture.ID("joe")) {
		t.Errorf("revision 3 gives %v", err)
	}
	if _, err := s.Documents.Revision(t.Context(), fixture.Admin(), a, 2); !errors.Is(err, refusal.NotFound) {
		t.Errorf("revision 2 gives %v", err)
	}
	if got := s.ReadGroup(t, "b").Doc.String(); got != fixture.GroupText("b") {
		t.Errorf("a group with no history left is %s", got)
	}
	w, err := s.Documents.Watch(t.Context(), fixture.Admin(), 1)
	fixture.Check(t, err)
	if events := drain(t, s, w); len(events) != 1 || !events[0].Reset {
		t.Errorf("a watch from a pruned revision gives %v", events)
	}
}
