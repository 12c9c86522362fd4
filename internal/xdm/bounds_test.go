package xdm_test

import (
	"database/sql"
	"errors"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/testenv/fixture"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xdm"
)

// forgetOutlines takes from the log what an earlier release did not write, so that all is worked out from the versions.
func forgetOutlines(t testing.TB, dir string) {
	db, err := sql.Open("sqlite", filepath.Join(dir, "gms.db"))
	fixture.Check(t, err)
	_, err = db.ExecContext(t.Context(), "UPDATE changes SET outline = x'', irreversible = 0, self_contained = 0")
	fixture.Check(t, errors.Join(err, db.Close()))
}

// editBothEnds writes versions of the group a, each of which logs all of it twice. It returns the first.
func editBothEnds(t testing.TB, s *fixture.Core, bytes, edits int) (first string) {
	for i := range edits + 1 {
		text := fixture.GroupText("a", fixture.ID(fmt.Sprint("a", i)), fixture.ID(fmt.Sprint("z", i)))
		text = strings.Replace(text, "/><entry", "/><!--"+strings.Repeat("x", bytes)+"--><entry", 1)
		_, err := s.Documents.Write(t.Context(), fixture.Caller(fixture.Owner), fixture.Home("a"), fixture.Replacing(text))
		fixture.Check(t, err)
		if i == 0 {
			first = text
		}
	}
	return first
}

func allocatedBy(run func()) int {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	run()
	runtime.ReadMemStats(&after)
	return int(after.TotalAlloc - before.TotalAlloc)
}

func TestAnOldVersionAndAPageOfHistoryTakeASmallMultipleOfTheDocument(t *testing.T) {
	const size = 200_000
	dir, owner := t.TempDir(), fixture.Caller(fixture.Owner).Identity
	first := editBothEnds(t, fixture.Open(t, dir), size, 40)
	s := fixture.Open(t, dir)
	for revision, want := range map[int64]string{1: first, 3: strings.NewReplacer("a0@", "a2@", "z0@", "z2@").Replace(first)} {
		if bytes := allocatedBy(func() {
			if d, err := s.Documents.Revision(t.Context(), owner, fixture.Home("a"), revision); err != nil || d.Body != want {
				t.Errorf("revision %d differs: %v", revision, err)
			}
		}); bytes > 20*size {
			t.Errorf("revision %d allocated %d bytes", revision, bytes)
		}
	}
	if bytes := allocatedBy(func() {
		page, err := s.Documents.History(t.Context(), owner, fixture.Home("a"), 0, 100)
		if err != nil || len(page) != 41 || !strings.HasPrefix(page[0].Summary, "added sip:a40@") || page[0].Undo != 40 {
			t.Errorf("the page is %v, %v", page, err)
		}
	}); bytes > 5*size {
		t.Errorf("a page allocated %d bytes", bytes)
	}
}

func TestAnyVersionIsRebuiltAfterScatteredEdits(t *testing.T) {
	dir, random := t.TempDir(), rand.New(rand.NewPCG(1, 2))
	s := fixture.Open(t, dir)
	var members, versions []string
	for i := range 100 {
		at := random.IntN(len(members) + 1)
		members = slices.Replace(members, at, min(len(members), at+random.IntN(4)/2), fixture.ID(fmt.Sprint("u", i)))
		s.PutGroup(t, "a", members...)
		versions = append(versions, fixture.GroupText("a", members...))
	}
	s = fixture.Open(t, dir)
	for i, want := range slices.Backward(versions) {
		if d, err := s.Documents.Revision(t.Context(), fixture.Admin(), fixture.Home("a"), int64(i+1)); err != nil || d.Body != want {
			t.Fatalf("revision %d is %s, %v", i+1, d.Text(), err)
		}
	}
}

func replay(t testing.TB, s *fixture.Core, user string, after int64) []xdm.Event {
	w, err := s.Documents.Watch(t.Context(), fixture.Caller(user).Identity, after)
	fixture.Check(t, err)
	return drain(t, s, w)
}

func TestWhatTheLogStoresGivesTheSameEventsAndHistoryAsTheVersions(t *testing.T) {
	dir := t.TempDir()
	s := fixture.Open(t, dir)
	rapid.Check(t, func(rt *rapid.T) {
		for range 3 {
			randomWrite(rt, s)
		}
	})
	for i := range 10 {
		s.PutGroup(t, "c", fixture.ID(fmt.Sprint("u", i)))
	}
	look := func() (events []xdm.Event, history []xdm.Revision) {
		for _, user := range []string{fixture.Owner, fixture.ID("joe"), fixture.ID("x"), fixture.ID("u0"), fixture.ID("u9")} {
			events = slices.Concat(events, replay(t, s, user, 0), replay(t, s, user, s.Documents.Stats().Revision-12))
		}
		history, err := s.Documents.History(t.Context(), fixture.Admin(), fixture.Home("a"), 0, 1000)
		fixture.Check(t, err)
		return events, history
	}
	s = fixture.Open(t, dir)
	events, history := look()
	forgetOutlines(t, dir)
	if wantEvents, wantHistory := look(); len(events) == 0 || !slices.Equal(events, wantEvents) || !slices.Equal(history, wantHistory) {
		t.Errorf("got %v and %v, want %v and %v", events, history, wantEvents, wantHistory)
	}
}

func TestAFullHistoryRefusesAllButRemovalsUntilItIsPruned(t *testing.T) {
	now, owner := time.Now(), fixture.Caller(fixture.Owner)
	dir, config := t.TempDir(), xdm.Config{HistoryBytes: 20_000, Now: func() time.Time { return now }}
	s := fixture.OpenWith(t, dir, config)
	s.PutGroup(t, "b", fixture.ID("joe"), fixture.ID("ann"))
	editBothEnds(t, s, 15_000, 1)
	add := func(s *fixture.Core, who xcap.Caller, name string) error {
		_, err := s.Documents.Write(t.Context(), who, fixture.Home(name), fixture.Replacing(fixture.GroupText(name)))
		return err
	}
	for _, replica := range []*fixture.Core{s, fixture.OpenWith(t, dir, config)} {
		if err := add(replica, owner, "c"); !errors.Is(err, refusal.Conflict) || !strings.Contains(err.Error(), "--max-history-bytes") {
			t.Errorf("a write past the limit gives %v", err)
		}
	}
	s.PutGroup(t, "b", fixture.ID("ann"))
	fixture.Check(t, s.Documents.Delete(t.Context(), owner, fixture.Home("a"), xcap.Preconditions{}))
	fixture.Check(t, add(s, xcap.Caller{Identity: fixture.Admin()}, "d"))
	now = now.Add(time.Hour)
	fixture.Check(t, s.Store.PruneLog(t.Context(), now))
	fixture.Check(t, add(s, owner, "c"))
}

func BenchmarkHistoryAfterEditsOfBothEnds(b *testing.B) {
	dir, owner := b.TempDir(), fixture.Caller(fixture.Owner).Identity
	editBothEnds(b, fixture.Open(b, dir), 1_300_000, 100)
	for b.Loop() {
		s := fixture.Open(b, dir)
		for _, revision := range []int64{1, 3} {
			b.ReportMetric(float64(allocatedBy(func() {
				_, err := s.Documents.Revision(b.Context(), owner, fixture.Home("a"), revision)
				fixture.Check(b, err)
			}))/1e6, fmt.Sprint("MB/revision", revision))
		}
		started := time.Now()
		_, err := s.Documents.History(b.Context(), owner, fixture.Home("a"), 0, 100)
		fixture.Check(b, err)
		b.ReportMetric(time.Since(started).Seconds(), "s/page")
	}
}
