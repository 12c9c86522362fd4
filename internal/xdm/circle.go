package xdm

import (
	"context"
	"maps"
	"slices"

	"github.com/mcx-gms/gms/internal/store"
)

// circle is every document that named a watcher's user, directly or through others, at any
// time between the watcher's position and a later revision; and maybe more.
type circle struct {
	// names holds group IDs and paths.
	names map[string]bool
	upTo  int64
}

// leavesOut reports whether a change is to a group that the user was not in, before or after, and on which no other depends.
func (c circle) leavesOut(change store.Change) bool {
	return change.Revision <= c.upTo && change.SelfContained && change.GroupID != "" && !c.names[change.GroupID]
}

// drawCircle makes the circle cover some changes, if they are enough to be worth its queries. A document
// that named the user, or another of the circle, either still does or has a row that may have ended that.
func (w *Watcher) drawCircle(ctx context.Context, changes []store.Change) error {
	const fewestChanges, mostRounds = 8, 4
	if w.readsAll() || len(changes) < fewestChanges || changes[len(changes)-fewestChanges].Revision <= w.circle.upTo {
		return nil
	}
	upTo, left := w.server.replica.Position().Revision, map[string]bool{}
	for range mostRounds {
		// The index is read first, so that a change made meanwhile is among the rows.
		holders, err := w.server.store.ListHolders(ctx, slices.AppendSeq(slices.Clone(w.who.IDs), maps.Keys(left)))
		if err != nil {
			return store.Unavailable(err)
		}
		leavings, err := w.server.store.ListPossibleLeavings(ctx, w.who.IDs, w.Revision())
		if err != nil {
			return store.Unavailable(err)
		}
		known := len(left)
		for _, name := range leavings {
			left[name] = true
		}
		if len(left) == known {
			for _, name := range holders {
				left[name] = true
			}
			w.circle = circle{left, upTo}
			break
		}
	}
	return nil
}
