package xdm

import (
	"context"
	"database/sql"
	"errors"
	"path/filepath"
	"sync"
	"testing"
	"testing/synctest"

	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/store"
	"github.com/mcx-gms/gms/internal/xcap"
)

func TestReaderNeverJoinsAQueryInFlight(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		queries, finish := 0, make(chan struct{})
		b := newBarrier(func(context.Context) error { queries++; <-finish; return nil })
		go b.run(t.Context())

		through := make(chan error, 10)
		arrive := func() {
			go func() { through <- b.wait(t.Context()) }()
			synctest.Wait()
		}
		for range 4 {
			arrive()
		}
		for _, want := range []int{1, 4} {
			finish <- struct{}{}
			if synctest.Wait(); len(through) != want {
				t.Fatalf("%d readers are through, want %d", len(through), want)
			}
		}
		if queries != 2 {
			t.Errorf("the four readers took %d queries, want 2", queries)
		}
	})
}

func TestReadsFollowAnotherReplicasWrites(t *testing.T) {
	dir := t.TempDir()
	writer, reader := replica(t, dir), replica(t, dir)
	var others sync.WaitGroup
	busy, stop := context.WithCancel(t.Context())
	defer others.Wait()
	defer stop()
	for range 3 {
		// Their fills race with each invalidation.
		others.Go(func() {
			for busy.Err() == nil {
				reader.cache.documents.InvalidateAll()
				_, _ = reader.Read(busy, caller(owner), GroupRef(groupID("a"))) // any outcome will do
			}
		})
	}
	for i := range 60 {
		want := putGroup(t, writer, "a", groupID(string(rune('a'+i%2))))
		if got := readGroup(t, reader, "a").ETag; got != want {
			t.Fatalf("read %s after the write of %s", got, want)
		}
	}
}

func TestOvertakenFillIsNotKept(t *testing.T) {
	dir := t.TempDir()
	writer, reader := replica(t, dir), replica(t, dir)
	putGroup(t, writer, "a")
	k, f := key{group: groupID("a")}, &fill{done: make(chan struct{})}
	reader.cache.fills[k] = f
	check(t, reader.Ready(t.Context()))
	reader.cache.fill(t.Context(), k, f)
	if _, kept := reader.cache.documents.GetIfPresent(home("a").Path()); kept || f.document == nil {
		t.Errorf("kept is %v, and the fill gave %v", kept, f.document)
	}
}

func TestGroupIDFollowsItsDocumentToAnotherAddress(t *testing.T) {
	dir := t.TempDir()
	writer, reader := replica(t, dir), replica(t, dir)
	putGroup(t, writer, "a")
	readGroup(t, reader, "a")
	check(t, writer.Delete(t.Context(), caller(owner), home("a"), xcap.Preconditions{}))
	_, err := writer.Write(t.Context(), caller(owner), home("a"), replacing(groupText("b")))
	check(t, err)
	readGroup(t, reader, "b")
	if _, err := reader.Read(t.Context(), caller(owner), GroupRef(groupID("a"))); !errors.Is(err, refusal.NotFound) {
		t.Errorf("the old ID gives %v", err)
	}
}

// backUp copies the documents and the head of the SQLite database in a folder.
func backUp(t *testing.T, dir string) (restore func()) {
	t.Helper()
	db, err := sql.Open("sqlite", filepath.Join(dir, "gms.db"))
	check(t, err)
	t.Cleanup(func() { check(t, db.Close()) })
	run := func(script string) { _, err := db.ExecContext(t.Context(), script); check(t, err) }
	run("CREATE TABLE old_documents AS SELECT * FROM documents; CREATE TABLE old_head AS SELECT * FROM head")
	return func() {
		run(`BEGIN IMMEDIATE; DELETE FROM documents; INSERT INTO documents SELECT * FROM old_documents;
			DELETE FROM head; INSERT INTO head SELECT * FROM old_head;
			DELETE FROM changes WHERE revision > (SELECT revision FROM head); COMMIT`)
	}
}

func TestRestoredDatabaseFlushesTheCacheAndReusesNoETag(t *testing.T) {
	dir := t.TempDir()
	writer, reader := replica(t, dir), replica(t, dir)
	backedUp := putGroup(t, writer, "a")
	restore := backUp(t, dir)
	lost := putGroup(t, writer, "a", groupID("joe"))
	readGroup(t, reader, "a")
	restore()

	if reused := putGroup(t, writer, "b"); reused == lost {
		t.Errorf("the ETag %s is used again", lost)
	}
	putGroup(t, writer, "c")
	for _, s := range []*Server{writer, reader} {
		if got := readGroup(t, s, "a").ETag; got != backedUp {
			t.Errorf("read %s, want the restored %s", got, backedUp)
		}
	}
}

func storedGroup(t *testing.T, s *Server, name string) *document {
	t.Helper()
	d, err := load(t.Context(), s.store, key{group: groupID(name)})
	check(t, err)
	return d
}

func TestALostWriteThatIsTakenInLateIsNotBuiltUpon(t *testing.T) {
	dir := t.TempDir()
	s := replica(t, dir)
	putGroup(t, s, "a")
	backedUp, restore := storedGroup(t, s, "a").Position, backUp(t, dir)
	putGroup(t, s, "a", groupID("joe"))
	lost := storedGroup(t, s, "a")
	lostEdits, err := s.store.ListEdits(t.Context(), lost.Path, backedUp.Revision, lost.Revision, 1)
	check(t, err)
	restore()
	putGroup(t, s, "b")
	putGroup(t, s, "c")

	// A replica that was paused between that commit and its answer wakes, and does both at once.
	paused := newCache(s.store, backedUp, 1<<20)
	changes, err := s.store.ListChangesSince(t.Context(), backedUp, 10)
	check(t, err)
	paused.committed(backedUp, lostEdits, []*document{lost})
	if paused.advance(changes) {
		t.Errorf("the cache went on to %v with a lost document", paused.at())
	}
}

func TestALostVersionIsNotRewoundByTheEditsThatReplacedIt(t *testing.T) {
	dir := t.TempDir()
	s := replica(t, dir)
	putGroup(t, s, "a")
	backedUp, restore := storedGroup(t, s, "a"), backUp(t, dir)
	putGroup(t, s, "a", groupID("joe"))
	lost := storedGroup(t, s, "a")
	restore()
	putGroup(t, s, "a", groupID("ann"), groupID("bob"), groupID("eve"))
	if d, err := s.cache.rewind(t.Context(), lost.Path, lost, backedUp.Position); !errors.Is(err, refusal.NotFound) {
		t.Errorf("got %q, %v", d.text(), err)
	}
}

func TestALookIntoThePastThatARestoreOvertakesIsForgotten(t *testing.T) {
	dir := t.TempDir()
	s := replica(t, dir)
	restore := backUp(t, dir)
	putGroup(t, s, "b")
	putGroup(t, s, "a")
	k := key{group: groupID("a")}
	_, err := remembered(t.Context(), s.cache.past.next, keyAt{k, 1, s.cache.past.era.Load()}, func(ctx context.Context) (store.Change, error) {
		created, err := s.store.GetNextChange(ctx, k.stored(), 1)
		restore()
		return created, errors.Join(err, s.Ready(ctx))
	})
	check(t, err)

	putGroup(t, s, "a")
	putGroup(t, s, "a", groupID("joe"))
	if d, err := (asOf{s.cache, 1}).find(t.Context(), k); err != nil || d.text() != groupText("a") {
		t.Errorf("at revision 1 the group was %q, %v", d.text(), err)
	}
}
