package replica

import (
	"slices"
	"testing"
)

func TestListPathsSeesWhatTheBatchHasStaged(t *testing.T) {
	r, ctx := start(t, t.TempDir()), t.Context()
	for _, name := range []string{"a", "b", "d", "f"} {
		put(t, r, name, "stored")
	}
	b := r.Draft()
	expect := func(limit int, names ...string) {
		t.Helper()
		var want []string
		for _, name := range names {
			want = append(want, pathOf(name))
		}
		if got, err := b.ListPaths(ctx, folder, limit); err != nil || !slices.Equal(got, want) {
			t.Errorf("up to %d paths are %v, %v; want %v", limit, got, err, want)
		}
	}

	check(t, stageDeletion(ctx, b, pathOf("a")))
	check(t, stageDeletion(ctx, b, pathOf("b")))
	expect(2, "d", "f") // deleted paths do not use up the limit

	check(t, stage(ctx, b, pathOf("c"), "c", "created"))
	check(t, stage(ctx, b, pathOf("d"), "d", "changed"))
	check(t, stage(ctx, b, pathOf("e"), "e", "created and deleted"))
	check(t, stageDeletion(ctx, b, pathOf("e")))
	check(t, stage(ctx, b, "elsewhere/c", "", "outside the folder"))
	expect(10, "c", "d", "f")
	expect(1, "c")

	b.rollBack(0)
	expect(10, "a", "b", "d", "f")
}
