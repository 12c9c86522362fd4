package replica

import (
	"fmt"
	"maps"
	"testing"
)

// textIndex holds each document's text, by path.
type textIndex map[string]string

func (x textIndex) Set(path string, d *Document) {
	if d == nil {
		delete(x, path)
	} else {
		x[path] = d.Body
	}
}

// textCatalog is a catalog of the folder, which counts how often it is built.
type textCatalog struct {
	Catalog[textIndex]
	builds int
}

func newTextCatalog() *textCatalog {
	c := &textCatalog{}
	c.Prefixes = []string{folder}
	c.NewIndex = func() textIndex { c.builds++; return textIndex{} }
	return c
}

func (c *textCatalog) expect(t *testing.T, r *Replica, want textIndex, builds int) {
	t.Helper()
	check(t, r.CatchUp(t.Context()))
	var got textIndex
	check(t, c.Consult(t.Context(), r, func(index textIndex) { got = maps.Clone(index) }))
	if !maps.Equal(got, want) || c.builds != builds {
		t.Fatalf("after %d builds the index is %v; want %d builds and %v", c.builds, got, builds, want)
	}
}

func TestCatalogIsBuiltOnceAndThenFollowsChanges(t *testing.T) {
	dir := t.TempDir()
	writer, reader := start(t, dir), start(t, dir)
	catalog, want := newTextCatalog(), textIndex{}
	putElsewhere := func(text string) {
		check(t, writer.Transact(t.Context(), func(b *Batch) error { return stage(t.Context(), b, "elsewhere/a", "", text) }))
	}
	for i := range 70 { // more than one page
		name := fmt.Sprint("g", i)
		put(t, writer, name, "first")
		want[pathOf(name)] = "first"
	}
	putElsewhere("first")
	catalog.expect(t, reader, want, 1)
	catalog.expect(t, reader, want, 1)

	put(t, writer, "new", "created")
	put(t, writer, "g1", "changed")
	remove(t, writer, "g2")
	putElsewhere("changed")
	want[pathOf("new")], want[pathOf("g1")] = "created", "changed"
	delete(want, pathOf("g2"))
	catalog.expect(t, reader, want, 1)
}

func TestCatalogIsRebuiltAfterARestore(t *testing.T) {
	dir := t.TempDir()
	r, catalog := start(t, dir), newTextCatalog()
	put(t, r, "a", "backed up")
	restore := backUp(t, dir)
	put(t, r, "a", "lost")
	put(t, r, "b", "lost")
	catalog.expect(t, r, textIndex{pathOf("a"): "lost", pathOf("b"): "lost"}, 1)

	// The log comes to the catalog's revision again, by other changes.
	restore()
	put(t, r, "c", "first")
	put(t, r, "c", "second")
	catalog.expect(t, r, textIndex{pathOf("a"): "backed up", pathOf("c"): "second"}, 2)
}
