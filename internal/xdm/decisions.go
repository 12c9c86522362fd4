package xdm

import (
	"time"

	"github.com/mcx-gms/gms/internal/auth"
)

// followsDecisions reports whether the watcher hears when decisions change although no document that it reads does.
func (w *Watcher) followsDecisions() bool {
	return w.readsAll() && !w.StoredOnly && w.who.Require(auth.GroupManagement) == nil
}

// passBoundary tells of a group, and of those that depend on it, if it has a boundary between the watcher's
// clock and a time. It goes by the present version, since the change to that one has an event in any case.
func (w *Watcher) passBoundary(present *Reader, k Key, to time.Time) ([]Event, error) {
	d, err := present.Find(k)
	if err != nil {
		return nil, err
	}
	delete(w.timed, k)
	if d == nil {
		return nil, nil
	}
	if next := d.usage.NextBoundary(d, to); !next.IsZero() {
		w.timed[k] = next
	}
	if first := d.usage.NextBoundary(d, w.clock); first.IsZero() || first.After(to) || !w.followsDecisions() {
		return nil, nil
	}
	return w.decisionEvents(present, append([]Key{k}, d.dependents()...))
}

func (w *Watcher) decisionEvents(present *Reader, groups []Key) ([]Event, error) {
	var events []Event
	for _, k := range groups {
		d, err := present.Find(k)
		if err != nil {
			return nil, err
		} else if d != nil {
			events = append(events, Event{Document: d.Path, Group: d.GroupID, ETag: d.ETag(), Decisions: true})
		}
	}
	return events, nil
}
