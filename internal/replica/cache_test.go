package replica

import (
	"context"
	"fmt"
	"sync"
	"testing"
)

func TestReadsFollowAnotherReplicasWrites(t *testing.T) {
	dir := t.TempDir()
	writer, reader := start(t, dir), start(t, dir)
	var others sync.WaitGroup
	busy, stop := context.WithCancel(t.Context())
	defer others.Wait()
	defer stop()
	for range 3 {
		// Their fills race with each invalidation.
		others.Go(func() {
			for busy.Err() == nil {
				reader.cache.documents.InvalidateAll()
				_, _ = find(busy, reader, Key{GroupID: "a"}) // any outcome will do
			}
		})
	}
	for i := range 60 {
		want := put(t, writer, "a", fmt.Sprint("version ", i))
		if got := read(t, reader, "a").ETag(); got != want {
			t.Fatalf("read %s after the write of %s", got, want)
		}
	}
}

func TestOvertakenFillIsNotKept(t *testing.T) {
	dir := t.TempDir()
	writer, reader := start(t, dir), start(t, dir)
	put(t, writer, "a", "first")
	k, f := Key{GroupID: "a"}, &fill{done: make(chan struct{})}
	reader.cache.fills[k] = f
	check(t, reader.CatchUp(t.Context()))
	reader.cache.fill(t.Context(), k, f)
	if _, kept := reader.cache.documents.GetIfPresent(pathOf("a")); kept || f.document == nil {
		t.Errorf("kept is %v, and the fill gave %v", kept, f.document)
	}
}

func TestGroupIDFollowsItsDocumentToAnotherAddress(t *testing.T) {
	dir := t.TempDir()
	writer, reader := start(t, dir), start(t, dir)
	put(t, writer, "a", "first")
	read(t, reader, "a")
	remove(t, writer, "a")
	check(t, writer.Transact(t.Context(), func(b *Batch) error { return stage(t.Context(), b, pathOf("a"), "b", "another group") }))
	read(t, reader, "b")
	if d, err := find(t.Context(), reader, Key{GroupID: "a"}); d != nil || err != nil {
		t.Errorf("the old ID gives %v, %v", d, err)
	}
}

func TestRestoredDatabaseFlushesTheCacheAndReusesNoETag(t *testing.T) {
	dir := t.TempDir()
	writer, reader := start(t, dir), start(t, dir)
	backedUp := put(t, writer, "a", "first")
	restore := backUp(t, dir)
	lost := put(t, writer, "a", "joe")
	read(t, reader, "a")
	restore()

	if reused := put(t, writer, "b", "first"); reused == lost {
		t.Errorf("the ETag %s is used again", lost)
	}
	put(t, writer, "c", "first")
	for _, r := range []*Replica{writer, reader} {
		if got := read(t, r, "a").ETag(); got != backedUp {
			t.Errorf("read %s, want the restored %s", got, backedUp)
		}
	}
}

func TestALostWriteThatIsTakenInLateIsNotBuiltUpon(t *testing.T) {
	dir := t.TempDir()
	r := start(t, dir)
	put(t, r, "a", "first")
	backedUp, restore := stored(t, r, "a").Position, backUp(t, dir)
	put(t, r, "a", "joe")
	lost := stored(t, r, "a")
	lostEdits, err := r.store.ListEdits(t.Context(), lost.Path, backedUp.Revision, lost.Revision, 1)
	check(t, err)
	restore()
	put(t, r, "b", "first")
	put(t, r, "c", "first")

	// A replica that was paused between that commit and its answer wakes, and does both at once.
	paused := newCache(r.store, backedUp, r.config)
	changes, err := r.store.ListChangesSince(t.Context(), backedUp, 10)
	check(t, err)
	paused.committed(backedUp, lostEdits, []*Document{lost})
	if paused.advance(changes) {
		t.Errorf("the cache went on to %v with a lost document", paused.at())
	}
}
