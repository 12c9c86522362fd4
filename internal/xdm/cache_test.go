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

func TestRestoredDatabaseFlushesTheCacheAndReusesNoETag(t *testing.T) {
	dir := t.TempDir()
	writer, reader := replica(t, dir), replica(t, dir)
	db, err := sql.Open("sqlite", filepath.Join(dir, "gms.db"))
	check(t, err)
	defer func() { check(t, db.Close()) }()
	run := func(script string) { _, err := db.ExecContext(t.Context(), script); check(t, err) }

	backedUp := putGroup(t, writer, "a")
	run("CREATE TABLE old_documents AS SELECT * FROM documents; CREATE TABLE old_head AS SELECT * FROM head")
	lost := putGroup(t, writer, "a", groupID("joe"))
	readGroup(t, reader, "a")
	run(`DELETE FROM documents; INSERT INTO documents SELECT * FROM old_documents;
		DELETE FROM head; INSERT INTO head SELECT * FROM old_head; DELETE FROM changes WHERE revision > 1`)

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
