package xdm

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/mcx-gms/gms/internal/rules"
	"github.com/mcx-gms/gms/internal/store"
)

// Until returns when Next has something to say even without a change; zero if never.
func (w *Watcher) Until() (next time.Time) {
	for _, t := range w.timed {
		next = rules.Earlier(next, t)
	}
	return next
}

// findTimedDocuments has the first Next look at each group that may have held the user at the watcher's position,
// or for one who reads all, that time matters to.
func (w *Watcher) findTimedDocuments(ctx context.Context) (err error) {
	w.timed = map[Key]time.Time{}
	var holders []string
	if !w.readsAll() {
		// Those of the present would lack a group whose end has passed since, and whose entry is gone.
		holders, err = w.server.replica.HoldersOf(ctx, w.who.IDs, w.Revision())
	} else if w.followsDecisions() {
		holders, err = w.server.store.ListTimedGroups(ctx, w.clock)
	}
	if err != nil {
		return store.Unavailable(err)
	}
	for _, id := range holders {
		w.timed[Key{GroupID: id}] = time.Unix(0, 0)
	}
	return nil
}

// passTime moves the clock forward, and adds the events of the boundaries that it passes.
func (w *Watcher) passTime(ctx context.Context, events []Event, to time.Time) ([]Event, error) {
	if to.Before(w.clock) {
		to = w.clock
	}
	var due []Key
	for k, boundary := range w.timed {
		if !boundary.After(to) {
			due = append(due, k)
		}
	}
	slices.SortFunc(due, func(a, b Key) int { return cmp.Compare(a.GroupID+a.Path, b.GroupID+b.Path) })
	documents := w.server.replica.AsOf(w.Revision())
	before, after := w.server.newReader(ctx, documents, w.clock), w.server.newReader(ctx, documents, to)
	for _, k := range due {
		var more []Event
		var err error
		if w.readsAll() {
			more, err = w.passBoundary(w.server.Known(ctx), k, to)
		} else {
			more, _, err = w.compare(k, before, after)
		}
		if err != nil {
			return events, err
		}
		events = w.appendHere(events, more)
	}
	w.clock = to
	return events, nil
}
