package replica

import (
	"slices"
	"testing"
)

// startWithCensus returns a replica to write at, and another replica's cache, which has counted the folder and catches up only when told.
func startWithCensus(t *testing.T, dir string, mostPaths int, stored ...string) (writer *Replica, reader *cache) {
	t.Helper()
	writer = start(t, dir)
	for _, groupID := range stored {
		put(t, writer, groupID, "stored")
	}
	reader = newCache(writer.store, writer.Position(), writer.config)
	reader.census.mostPaths = mostPaths
	expectAt(t, reader, "first-miss", "")
	return writer, reader
}

func expectAt(t *testing.T, reader *cache, groupID, text string) {
	t.Helper()
	absenceReader{reader, Key{Path: pathOf(groupID)}}.expect(t, text)
}

func TestAbsencesInASparseFolderCostOneMissInAll(t *testing.T) {
	_, reader := startWithCensus(t, t.TempDir(), 10, "a")
	for _, device := range []string{"x", "y", "z"} {
		expectAt(t, reader, device, "")
	}
	if misses := reader.misses.Load(); misses != 1 {
		t.Errorf("there were %d misses, want 1", misses)
	}
	expectAt(t, reader, "a", "stored")
}

func TestTheCensusFollowsAnotherReplicasWrites(t *testing.T) {
	writer, reader := startWithCensus(t, t.TempDir(), 10, "own/a", "own/b", "own0")
	put(t, writer, "own/c", "created")
	remove(t, writer, "own/a")
	check(t, reader.catchUp(t.Context()))
	expectAt(t, reader, "own/a", "")
	expectAt(t, reader, "own/c", "created")
	paths, err := reader.ListPaths(t.Context(), pathOf("own/"), 10)
	if want := []string{pathOf("own/b"), pathOf("own/c")}; err != nil || !slices.Equal(paths, want) {
		t.Errorf("the folder holds %v, %v; want %v", paths, err, want)
	}
}

func TestAFolderWithTooManyForTheCensusHidesNoDocument(t *testing.T) {
	all := []string{"a", "b", "c", "d"}
	for storedAtFirst := range len(all) + 1 {
		writer, reader := startWithCensus(t, t.TempDir(), 2, all[:storedAtFirst]...)
		for _, groupID := range all[storedAtFirst:] {
			put(t, writer, groupID, "stored")
		}
		check(t, reader.catchUp(t.Context()))
		for _, groupID := range all {
			expectAt(t, reader, groupID, "stored")
		}
	}
}

func TestTheCensusIsForgottenAfterARestore(t *testing.T) {
	dir := t.TempDir()
	writer, reader := startWithCensus(t, dir, 10, "a")
	restore := backUp(t, dir)
	remove(t, writer, "a")
	check(t, reader.catchUp(t.Context()))
	expectAt(t, reader, "a", "")
	restore()
	check(t, reader.catchUp(t.Context()))
	expectAt(t, reader, "a", "stored")
}

func TestACensusAheadOfThePositionIsNotKept(t *testing.T) {
	dir := t.TempDir()
	writer := start(t, dir)
	put(t, writer, "a", "stored")
	reader := newCache(writer.store, writer.Position(), writer.config)
	restore := backUp(t, dir)
	remove(t, writer, "a")
	expectAt(t, reader, "first-miss", "")
	// The head returns to the reader's own position, so the reader sees no reason to flush.
	restore()
	check(t, reader.catchUp(t.Context()))
	expectAt(t, reader, "a", "stored")
}
