package replica

import (
	"testing"
)

// forEachKey runs a test for both keys of the group "a". The test gets a replica to write
// at, and the cache of another replica, which catches up only when the test says so.
func forEachKey(t *testing.T, test func(t *testing.T, dir string, writer *Replica, reader absenceReader)) {
	for name, k := range map[string]Key{"by path": {Path: pathOf("a")}, "by group ID": {GroupID: "a"}} {
		t.Run(name, func(t *testing.T) {
			dir := t.TempDir()
			writer := start(t, dir)
			test(t, dir, writer, absenceReader{newCache(writer.store, writer.Position(), writer.config), k})
		})
	}
}

// absenceReader asks a cache for one key.
type absenceReader struct {
	*cache
	key Key
}

// expect requires the document to have a text, or to be absent if that is "".
func (r absenceReader) expect(t *testing.T, text string) {
	t.Helper()
	if d, err := r.Find(t.Context(), r.key); err != nil || d.text() != text {
		t.Fatalf("found %q, %v; want %q", d.text(), err, text)
	}
}

func TestAnAbsenceCostsOneQueryUntilAnotherReplicaCreatesTheDocument(t *testing.T) {
	forEachKey(t, func(t *testing.T, _ string, writer *Replica, reader absenceReader) {
		reader.expect(t, "")
		put(t, writer, "b", "unrelated")
		check(t, reader.catchUp(t.Context()))
		put(t, writer, "a", "created")
		reader.expect(t, "") // a second query would have found it
		if misses := reader.misses.Load(); misses != 1 {
			t.Errorf("there were %d misses, want 1", misses)
		}
		check(t, reader.catchUp(t.Context()))
		reader.expect(t, "created")
	})
}

func TestAnAbsenceIsForgottenAfterARestore(t *testing.T) {
	forEachKey(t, func(t *testing.T, dir string, writer *Replica, reader absenceReader) {
		put(t, writer, "a", "backed up")
		restore := backUp(t, dir)
		remove(t, writer, "a")
		check(t, reader.catchUp(t.Context()))
		reader.expect(t, "")
		restore()
		check(t, reader.catchUp(t.Context()))
		reader.expect(t, "backed up")
	})
}

func TestAnAbsenceAheadOfThePositionIsNotRemembered(t *testing.T) {
	forEachKey(t, func(t *testing.T, dir string, writer *Replica, reader absenceReader) {
		put(t, writer, "a", "backed up")
		check(t, reader.catchUp(t.Context()))
		restore := backUp(t, dir)
		remove(t, writer, "a")
		reader.expect(t, "")
		// The head returns to the reader's own position, so the reader sees no reason to flush.
		restore()
		check(t, reader.catchUp(t.Context()))
		reader.expect(t, "backed up")
	})
}

func TestAReplicasOwnCreationEndsAnAbsence(t *testing.T) {
	forEachKey(t, func(t *testing.T, _ string, writer *Replica, reader absenceReader) {
		reader.cache = writer.cache
		reader.expect(t, "")
		put(t, writer, "a", "created")
		writer.cache.documents.InvalidateAll() // as if evicted
		reader.expect(t, "created")
	})
}
