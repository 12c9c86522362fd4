package replica

import (
	"context"
	"errors"
	"fmt"
	"testing"

	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/store"
)

func TestEveryVersionCanBeRebuiltFromTheLog(t *testing.T) {
	r := start(t, t.TempDir())
	var versions []*Document
	for i := range 300 {
		if i%100 == 50 {
			remove(t, r, "a")
		}
		put(t, r, "a", fmt.Sprintf("the square is %d, and no more", i*i))
		d, err := r.cache.Find(t.Context(), Key{Path: pathOf("a")})
		check(t, err)
		versions = append(versions, d)
	}
	remove(t, r, "a")
	for _, i := range []int{0, 1, 2, 299, 49, 50, 51, 200} {
		if got, err := r.cache.version(t.Context(), versions[i].Path, versions[i].Position); err != nil || got.text() != versions[i].text() {
			t.Errorf("version %d is %s, %v", i, got.text(), err)
		}
	}
}

func TestALostVersionIsNotRewoundByTheEditsThatReplacedIt(t *testing.T) {
	dir := t.TempDir()
	r := start(t, dir)
	put(t, r, "a", "first")
	backedUp, restore := stored(t, r, "a"), backUp(t, dir)
	put(t, r, "a", "joe")
	lost := stored(t, r, "a")
	restore()
	put(t, r, "a", "ann, bob and eve")
	if d, err := r.cache.rewind(t.Context(), lost.Path, lost, backedUp.Position); !errors.Is(err, refusal.NotFound) {
		t.Errorf("got %q, %v", d.text(), err)
	}
}

func TestALookIntoThePastThatARestoreOvertakesIsForgotten(t *testing.T) {
	dir := t.TempDir()
	r := start(t, dir)
	restore := backUp(t, dir)
	put(t, r, "b", "first")
	put(t, r, "a", "first")
	k := Key{GroupID: "a"}
	_, err := remembered(t.Context(), r.cache.past.next, keyAt{k, 1, r.cache.past.era.Load()}, func(ctx context.Context) (store.Change, error) {
		created, err := r.store.GetNextChange(ctx, k, 1)
		restore()
		return created, errors.Join(err, r.CatchUp(ctx))
	})
	check(t, err)

	put(t, r, "a", "first")
	put(t, r, "a", "joe")
	if d, err := (asOf{r.cache, 1}).Find(t.Context(), k); err != nil || d.text() != "first" {
		t.Errorf("at revision 1 the group was %q, %v", d.text(), err)
	}
}
