package replica

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/mcx-gms/gms/internal/store"
)

func TestAStretchFindsEachDocumentAsItWas(t *testing.T) {
	dir, random, groups := t.TempDir(), rand.New(rand.NewPCG(1, 2)), []string{"a", "b", "c", "seldom"}
	r := start(t, dir)
	// states holds the texts of the groups after each revision.
	states := []map[string]string{{}}
	for i := range 200 {
		state, group := maps.Clone(states[i]), groups[random.IntN(31)/10]
		switch text := state[group]; {
		case text != "" && random.IntN(8) == 0:
			remove(t, r, group)
			delete(state, group)
		default:
			at, inserted := random.IntN(len(text)+1), strings.Repeat(fmt.Sprint("é", i), []int{1, 1, 1, 1, 2000}[random.IntN(5)])
			state[group] = text[:at] + inserted + text[min(len(text), at+random.IntN(3)):]
			put(t, r, group, state[group])
		}
		states = append(states, state)
	}

	for _, length := range []int{1, 9, 64} {
		fresh := start(t, dir)
		for feed := (Feed{cache: fresh.cache}); feed.Position != fresh.Position(); {
			changes, err := feed.Peek(t.Context(), length)
			check(t, err)
			stretch := fresh.Stretch(changes...)
			for _, change := range changes {
				// A reader looks at only some documents, so the versions that it has rebuilt have gaps.
				before, after := stretch.Around(change)
				group := groups[random.IntN(len(groups))]
				k := []Key{{GroupID: group}, {Path: pathOf(group)}}[random.IntN(2)]
				for revision, source := range map[int64]Source{change.Revision - 1: before, change.Revision: after} {
					if d, err := source.Find(t.Context(), k); err != nil || d.text() != states[revision][group] {
						t.Fatalf("in a stretch of %d, %v at revision %d is %.100q, %v", length, k, revision, d.text(), err)
					}
				}
				feed.Position = change.Position
			}
			check(t, stretch.PrepareNext(t.Context()))
		}
	}
}

func TestAStretchIsNotRebuiltFromTheEditsThatARestorePutInItsPlace(t *testing.T) {
	dir := t.TempDir()
	writer := start(t, dir)
	restore := backUp(t, dir)
	putVersions := func(text string) {
		for i := range 10 {
			put(t, writer, "a", fmt.Sprint(text, i))
		}
	}
	putVersions("lost")
	lost, err := writer.store.ListChangesSince(t.Context(), store.Position{}, 10)
	check(t, err)
	restore()
	putVersions("written since")
	_, after := start(t, dir).Stretch(lost...).Around(lost[4])
	if d, err := after.Find(t.Context(), Key{GroupID: "a"}); err == nil {
		t.Errorf("a lost version is %q", d.text())
	}
}

func TestACircleIsDrawnAgainAfterARestore(t *testing.T) {
	dir, ids := t.TempDir(), []string{"joe"}
	r := start(t, dir)
	restore := backUp(t, dir)
	put(t, r, "a", "first")
	put(t, r, "b", "first")
	if circle, err := r.Circle(t.Context(), ids, 1, 2); err != nil || !circle.LeavesOut("a", 2) {
		t.Fatalf("got %v, %v", circle, err)
	}
	restore()
	check(t, r.CatchUp(t.Context()))
	put(t, r, "a", "first")
	put(t, r, "a", "may have lost a member")
	if circle, err := r.Circle(t.Context(), ids, 1, 2); err != nil || circle.LeavesOut("a", 2) {
		t.Errorf("got %v, %v", circle, err)
	}
}
