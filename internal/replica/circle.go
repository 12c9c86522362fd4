package replica

import (
	"context"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/mcx-gms/gms/internal/store"
)

// Circle is every document that named a user, directly or through others, at any time between
// two revisions; and maybe more. The zero Circle covers no revision.
type Circle struct {
	// names holds group IDs and paths.
	names       map[string]span
	after, upTo int64
}

// span is the revisions at which a document may have named the user: from one, and before another.
type span struct{ from, before int64 }

// Covers reports whether the circle holds just before a revision, and at it.
func (c Circle) Covers(revision int64) bool { return c.after < revision && revision <= c.upTo }

// LeavesOut reports whether the user was certainly not in a group, just before a revision or at it.
func (c Circle) LeavesOut(groupID string, revision int64) bool {
	_, isIn := c.names[groupID]
	return groupID != "" && c.Covers(revision) && !isIn
}

func (c Circle) weight() uint32 {
	const slotBytes = 48
	bytes := entryBytes
	for name := range c.names {
		bytes += slotBytes + len(name)
	}
	return uint32(bytes)
}

// Circle returns a user's circle that covers the revisions from first to last, or the zero one if writes keep overtaking the search.
// The search reads the log to its end, so the result is remembered for a watcher that reconnects while it is behind.
func (r *Replica) Circle(ctx context.Context, ids []string, first, last int64) (Circle, error) {
	key := fmt.Sprint(r.cache.past.era.Load(), "\n", strings.Join(ids, "\n"))
	if known, ok := r.cache.past.circles.GetIfPresent(key); ok && known.Covers(first) && known.Covers(last) {
		return *known, nil
	}
	circle, err := r.drawCircle(ctx, ids, first-1)
	if err != nil {
		return Circle{}, store.Unavailable(err)
	}
	r.cache.past.circles.Set(key, &circle)
	return circle, nil
}

// HoldersOf returns the documents that named a user at a revision, directly or through others; and maybe more.
func (r *Replica) HoldersOf(ctx context.Context, ids []string, revision int64) ([]string, error) {
	circle, err := r.Circle(ctx, ids, revision+1, revision+1)
	if err != nil {
		return nil, err
	}
	if circle.names == nil {
		return r.AsOf(revision).ListHolders(ctx, ids)
	}
	var holders []string
	for name, span := range circle.names {
		if span.from <= revision && revision < span.before {
			holders = append(holders, name)
		}
	}
	return holders, nil
}

// drawCircle takes the documents that the user may have left since a revision, and the present holders of the user and of those.
// That misses none: a document that named the user, or another of the circle, either still does, or stopped in a row of the log.
// The holders of a document that has just turned up in the log are not known yet, so the search repeats until none turns up.
func (r *Replica) drawCircle(ctx context.Context, ids []string, after int64) (Circle, error) {
	const mostRounds = 4
	upTo, names := r.Position().Revision, map[string]span{}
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
		for _, leaving := range leavings {
			names[leaving.Name] = span{leaving.Created, leaving.Last}
		}
		if len(names) == known {
			for _, name := range holders {
				names[name] = span{names[name].from, math.MaxInt64}
			}
			return Circle{names, after, upTo}, nil
		}
	}
	return Circle{}, nil
}
