package replica

import (
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/mcx-gms/gms/internal/store"
)

// Circle is every document that named a user, directly or through others, at any time between
// two revisions; and maybe more. The zero Circle covers no revision.
type Circle struct {
	// names holds group IDs and paths.
	names       map[string]bool
	after, upTo int64
}

// circleKey has a user's IDs, with newlines between them.
type circleKey struct {
	ids string
	era int64
}

// Covers reports whether the circle holds just before a revision, and at it.
func (c Circle) Covers(revision int64) bool { return c.after < revision && revision <= c.upTo }

// LeavesOut reports whether the user was certainly not in a group, just before a revision or at it.
func (c Circle) LeavesOut(groupID string, revision int64) bool {
	return groupID != "" && c.Covers(revision) && !c.names[groupID]
}

func (c Circle) weight() uint32 {
	const slotBytes = 32
	bytes := entryBytes
	for name := range c.names {
		bytes += slotBytes + len(name)
	}
	return uint32(bytes)
}

// Circle returns a user's circle that covers the revisions from first to last, or the zero one if writes keep overtaking the search.
// The search reads the log to its end, so the result is remembered for a watcher that reconnects while it is behind.
func (r *Replica) Circle(ctx context.Context, ids []string, first, last int64) (Circle, error) {
	key := circleKey{strings.Join(ids, "\n"), r.cache.past.era.Load()}
	if known, ok := r.cache.past.circles.GetIfPresent(key); ok && known.Covers(first) && known.Covers(last) {
		return known, nil
	}
	circle, err := r.drawCircle(ctx, ids, first-1)
	if err != nil {
		return Circle{}, store.Unavailable(err)
	}
	r.cache.past.circles.Set(key, circle)
	return circle, nil
}

// drawCircle rests on this: a document that named the user, or another of the circle, either still does or has a row that may have ended that.
func (r *Replica) drawCircle(ctx context.Context, ids []string, after int64) (Circle, error) {
	const mostRounds = 4
	upTo, names := r.Position().Revision, map[string]bool{}
	for range mostRounds {
		// The index is read first, so that a change made meanwhile is among the rows.
		holders, err := r.store.ListHolders(ctx, slices.AppendSeq(slices.Clone(ids), maps.Keys(names)))
		if err != nil {
			return Circle{}, err
		}
		leavings, err := r.store.ListPossibleLeavings(ctx, ids, after)
		if err != nil {
			return Circle{}, err
		}
		known := len(names)
		for _, name := range leavings {
			names[name] = true
		}
		if len(names) == known {
			for _, name := range holders {
				names[name] = true
			}
			return Circle{names, after, upTo}, nil
		}
	}
	return Circle{}, nil
}
