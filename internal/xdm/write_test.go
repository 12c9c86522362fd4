package xdm_test

import (
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/mcx-gms/gms/internal/groups"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/store"
	"github.com/mcx-gms/gms/internal/testenv/fixture"
	"github.com/mcx-gms/gms/internal/xcap"
)

func TestLogRecordsWhoWhenAndWhat(t *testing.T) {
	s := fixture.Open(t, t.TempDir())
	started := time.Now()
	versions := []string{"", fixture.GroupText("a"), fixture.GroupText("a", fixture.ID("joe")), ""}
	s.PutGroup(t, "a")
	if first, again := s.PutGroup(t, "a", fixture.ID("joe")), s.PutGroup(t, "a", fixture.ID("joe")); first != again {
		t.Errorf("the same bytes changed the ETag from %s to %s", first, again)
	}
	fixture.Check(t, s.Documents.Delete(t.Context(), fixture.Caller(fixture.Owner), groups.Ref(fixture.ID("a")), xcap.Preconditions{}))

	edits, err := s.Store.ListEdits(t.Context(), fixture.Home("a").Path(), 0, 1<<20)
	fixture.Check(t, err)
	if len(edits) != 3 {
		t.Fatalf("the log is %+v", edits)
	}
	for i, kind := range []store.Kind{store.Created, store.Changed, store.Deleted} {
		e := edits[i]
		if e.Kind != kind || e.By != fixture.Owner || e.GroupID != fixture.ID("a") || e.At.UnixMilli() < started.UnixMilli() || e.Redo(versions[i]) != versions[i+1] {
			t.Errorf("row %d is %+v", i, e)
		}
	}
	if e := edits[1]; e.Removed != "" || len(e.Inserted) != len(versions[2])-len(versions[1]) || !strings.Contains(e.Inserted, "joe") {
		t.Errorf("adding a member logged %+v", e.Splice)
	}
}

func TestNothingIsStoredAtAnAddressThatCannotBeRead(t *testing.T) {
	s := fixture.Open(t, t.TempDir())
	for _, xui := range []string{" ..", "%2E", "%7E%7E", " "} {
		ref := fixture.Home("a")
		ref.XUI = xui
		if _, err := s.Documents.Write(t.Context(), fixture.Caller(fixture.Owner), ref, fixture.Replacing(fixture.GroupText("a"))); !errors.Is(err, refusal.BadRequest) {
			t.Errorf("the XUI %q gives %v", xui, err)
		}
	}
}
