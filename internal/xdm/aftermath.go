package xdm

import (
	"context"
	"time"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/replica"
	"github.com/mcx-gms/gms/internal/store"
	"github.com/mcx-gms/gms/internal/xcap"
)

// Aftermath is one change, for a usage that must tell a watcher which derived documents it altered.
// Such an event gives the document's present ETag, so one event serves for a run of changes.
type Aftermath struct {
	Who auth.Identity
	// ReadsAll says that the watcher follows every user's documents, and not just its own.
	ReadsAll bool
	// IsReplay says that the change was made before the watch began.
	IsReplay bool
	Changed  xcap.Ref
	// Before and After are just around the change. To Before nothing has ended yet, so that removing what has ended is a change.
	Before, After, Present *Reader

	watcher *Watcher
	change  store.Change
	told    *told
}

// told is what a watcher is being given already, in the events of one call to Next.
type told struct {
	// paths are those whose present ETag it gets.
	paths map[string]bool
	// decisions holds the IDs of the groups whose decisions it is to read again.
	decisions map[string]bool
	toReadAll bool
}

func (w *Watcher) consequencesOf(ctx context.Context, stretch *replica.Stretch, change store.Change, told *told) ([]Event, error) {
	if w.StoredOnly || w.circle.LeavesOut(change.GroupID, change.Revision) {
		return nil, nil
	}
	was, is := stretch.Around(change)
	a := Aftermath{
		Who: w.who, ReadsAll: w.readsAll(), IsReplay: change.Revision <= w.began,
		Changed: RefOf(change.Path), watcher: w, change: change, told: told,
		Before: w.server.newReader(ctx, was, time.Time{}), After: w.server.newReader(ctx, is, w.clock), Present: w.server.Known(ctx),
	}
	var events []Event
	for _, u := range w.server.usages {
		if u.Consequences == nil {
			continue
		}
		more, err := u.Consequences(a)
		if err != nil {
			return nil, err
		}
		events = append(events, more...)
	}
	return events, nil
}

// Versions returns the changed document as it was and as it became. Either may be nil.
func (a Aftermath) Versions() (before, after *Document, err error) {
	return a.Present.Versions(a.change)
}

// Groups returns the ID of the changed group, or those of the groups that may have named the changed document.
func (a Aftermath) Groups() ([]string, error) {
	if a.change.GroupID != "" {
		return []string{a.change.GroupID}, nil
	}
	u, err := a.watcher.server.findUsage(a.Changed.AUID)
	if err != nil {
		return nil, err
	}
	keys, err := a.watcher.concernedBy(a.Present.ctx, a.change, u, a.Changed.XUI)
	var ids []string
	for _, k := range keys {
		if k.GroupID != "" {
			ids = append(ids, k.GroupID)
		}
	}
	return ids, err
}

// IsTold reports whether the watcher is getting an event with the present ETag of an address already.
func (a Aftermath) IsTold(ref xcap.Ref) bool { return a.told.paths[ref.Path()] }

// Tell returns the event with the watcher's present view at an address; none if its credentials do not open that usage.
func (a Aftermath) Tell(ref xcap.Ref) ([]Event, error) {
	at, closed := a.watcher.server.Target(a.Who, ref)
	if closed != nil {
		return nil, nil
	}
	view, _, err := a.Present.Read(xcap.Caller{Identity: a.Who}, at)
	if err != nil && !IsHidden(err) {
		return nil, err
	}
	a.told.paths[ref.Path()] = true
	return []Event{{Document: ref.Path(), ETag: view.ETag}}, nil
}

// TellOfDecisions returns the events that say that the decisions in some groups may have changed, but for the changed group's own.
func (a Aftermath) TellOfDecisions(groupIDs []string) ([]Event, error) {
	var keys []Key
	for _, id := range groupIDs {
		if id != a.change.GroupID && !a.told.decisions[id] {
			a.told.decisions[id] = true
			keys = append(keys, Key{GroupID: id})
		}
	}
	return a.watcher.decisionEvents(a.Present, keys)
}

// TellToReadAll returns the event that stands for all those of derived documents, unless the watcher is getting it already.
func (a Aftermath) TellToReadAll() []Event {
	if a.told.toReadAll {
		return nil
	}
	a.told.toReadAll = true
	return []Event{{Reset: true}}
}
