package xdm

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"slices"
	"time"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/reslist"
	"github.com/mcx-gms/gms/internal/rules"
	"github.com/mcx-gms/gms/internal/store"
	"github.com/mcx-gms/gms/internal/xcap"
)

// Event says that a user's view of a document has changed.
type Event struct {
	// Revision is that of the change, or the last one before a rule's validity started or ended.
	Revision int64
	// Document is an address below the XCAP root at which the user reads it.
	Document, Group string
	// ETag is "" if the document is gone, or the user may no longer read it.
	ETag string
	// Reset says instead that events were lost, and all must be read again.
	Reset bool
}

// Watcher turns the log into one user's events. It compares the user's views as
// they were just before and just after each change, so a watcher that resumes
// hears the same as one that never left.
type Watcher struct {
	Feed
	who auth.Identity
	// clock is the time up to which validity is accounted for.
	clock time.Time
	// timed holds the next boundary of validity in each of the user's groups that has one.
	timed map[string]time.Time
	lost  bool
}

// Watch starts after a revision, or now if that is negative.
func (s *Server) Watch(ctx context.Context, who auth.Identity, after int64) (*Watcher, error) {
	if who.Require(auth.ConfigManagement) != nil {
		if err := who.Require(auth.GroupManagement); err != nil {
			return nil, err
		}
	}
	r, err := s.beginReading(ctx)
	if err != nil {
		return nil, err
	}
	w := &Watcher{Feed: *s.Follow(), who: who, clock: r.now}
	switch {
	case after > w.position.Revision:
		w.lost = true
	case after == 0:
		// Each change then moves the clock to its own time, at which the rules are judged.
		w.position, w.clock = store.Position{}, time.Time{}
	case after > 0:
		last, err := s.store.Change(ctx, after)
		if w.lost = errors.Is(err, store.ErrNotFound); err == nil {
			w.position, w.clock = last.Position, last.At
		} else if !w.lost {
			return nil, store.Unavailable(err)
		}
	}
	return w, w.findTimedGroups(ctx)
}

// Revision returns that of the last change accounted for.
func (w *Watcher) Revision() int64 { return w.position.Revision }

// Until returns when Next has something to say even without a change; zero if never.
func (w *Watcher) Until() (next time.Time) {
	for _, t := range w.timed {
		next = rules.Earlier(next, t)
	}
	return next
}

func (w *Watcher) readsAll() bool { return w.who.Has(auth.Admin | auth.Server) }

func (w *Watcher) findTimedGroups(ctx context.Context) error {
	if w.timed = map[string]time.Time{}; w.readsAll() {
		return nil
	}
	holders, err := w.server.store.Holders(ctx, w.who.IDs)
	if err != nil {
		return store.Unavailable(err)
	}
	for _, id := range holders {
		w.timed[id] = time.Unix(0, 0) // so that the first Next looks at it
	}
	return nil
}

// Next returns the events of some more changes, without waiting for any.
func (w *Watcher) Next(ctx context.Context) ([]Event, error) {
	if !w.lost {
		events, err := w.advance(ctx)
		if !errors.Is(err, store.ErrDiverged) && !errors.Is(err, refusal.NotFound) {
			return events, err
		}
	}
	w.lost, w.position, w.clock = false, w.server.cache.at(), w.server.config.Now()
	return []Event{{Revision: w.position.Revision, Reset: true}}, w.findTimedGroups(ctx)
}

func (w *Watcher) advance(ctx context.Context) (events []Event, err error) {
	const page = 256
	changes, err := w.server.cache.changesAfter(ctx, w.position, page)
	if err != nil {
		return nil, err
	}
	for _, change := range changes {
		if events, err = w.passTime(ctx, events, change.At); err != nil {
			return events, err
		}
		more, err := w.eventsOf(ctx, change)
		if err != nil {
			return events, err
		}
		events, w.position = append(events, more...), change.Position
	}
	if len(changes) == page {
		return events, nil
	}
	return w.passTime(ctx, events, w.server.config.Now())
}

// passTime moves the clock forward, and adds the events of the boundaries that it passes.
func (w *Watcher) passTime(ctx context.Context, events []Event, to time.Time) ([]Event, error) {
	before, after := w.reading(ctx, w.asOf(w.position)), w.reading(ctx, w.asOf(w.position))
	if to.After(w.clock) {
		after.now = to
	}
	for _, id := range slices.Sorted(maps.Keys(w.timed)) {
		if !w.timed[id].After(after.now) {
			more, _, err := w.compare(events, w.position.Revision, key{group: id}, before, after)
			if err != nil {
				return events, err
			}
			events = more
		}
	}
	w.clock = after.now
	return events, nil
}

func (w *Watcher) asOf(p store.Position) asOf { return asOf{w.server.cache, p.Revision} }

func (w *Watcher) reading(ctx context.Context, then source) *reading {
	return &reading{Server: w.server, ctx: ctx, source: then, now: w.clock}
}

func (w *Watcher) eventsOf(ctx context.Context, change store.Change) (events []Event, err error) {
	u, closed := usageFor(w.who, refOf(change.Path).AUID)
	if closed != nil {
		return nil, nil
	}
	if w.readsAll() {
		event := Event{Revision: change.Revision, Document: change.Path, Group: change.GroupID}
		if change.Kind != store.Deleted {
			event.ETag = change.ETag()
		}
		return []Event{event}, nil
	}

	concerned := []key{{path: change.Path}}
	if u == listsUsage {
		ids, err := w.server.groupsUsingLists(ctx, change)
		if err != nil {
			return nil, err
		}
		for _, id := range ids {
			concerned = append(concerned, key{group: id})
		}
	}
	before := w.reading(ctx, beside{w.asOf(w.position), change.Path, change.Previous})
	after := w.reading(ctx, beside{w.asOf(change.Position), change.Path, versionAfter(change)})
	compared := map[key]bool{}
	for ; len(concerned) > 0; concerned = concerned[1:] {
		if compared[concerned[0]] {
			continue
		}
		compared[concerned[0]] = true
		var temporary string
		if events, temporary, err = w.compare(events, change.Revision, concerned[0], before, after); err != nil {
			return nil, err
		} else if temporary != "" {
			concerned = append(concerned, key{group: temporary})
		}
	}
	return events, nil
}

// compare adds an event if the user's two views of a document differ. It also
// returns the temporary group that the document is part of in either.
func (w *Watcher) compare(events []Event, revision int64, k key, before, after *reading) (_ []Event, temporary string, _ error) {
	was, oldETag, oldErr := w.look(before, k)
	is, etag, err := w.look(after, k)
	if err := cmp.Or(oldErr, err); err != nil {
		return nil, "", err
	}
	delete(w.timed, k.group)
	for _, d := range []*document{was, is} {
		if d != nil && d.group != nil {
			delete(w.timed, d.GroupID)
			temporary = cmp.Or(d.group.RegroupedInto, temporary)
		}
	}
	if etag != "" && is.group != nil {
		if next := is.group.Policy.NextBoundary(after.now); !next.IsZero() {
			w.timed[is.GroupID] = next
		}
	}
	if etag != oldETag {
		d := cmp.Or(is, was)
		events = append(events, Event{Revision: revision, Document: d.addressFor(w.who), Group: d.GroupID, ETag: etag})
	}
	return events, temporary, nil
}

// look returns a document, and the ETag of the user's view of it; "" if there is none.
func (w *Watcher) look(r *reading, k key) (*document, string, error) {
	d, err := r.find(k)
	if d == nil {
		return nil, "", err
	}
	u, closed := usageFor(w.who, d.ref.AUID)
	if closed != nil {
		return d, "", nil
	}
	view, err := u.stored.view(r, w.who, d.ref, d)
	if isForbidden(err) {
		err = nil
	}
	return d, view.ETag, err
}

// addressFor keeps the name of a group's owner from its members.
func (d *document) addressFor(who auth.Identity) string {
	if d.group != nil && !readsTree(who, d.XUI) {
		return GroupRef(d.group.ID).Path()
	}
	return d.Path
}

// groupsUsingLists returns all the groups that led to a document of lists when it
// changed, and maybe more. The index is of the present, so it adds what changed since.
func (s *Server) groupsUsingLists(ctx context.Context, change store.Change) ([]string, error) {
	return remembered(ctx, s.cache.past.listUsers, change.Position, func(ctx context.Context) ([]string, error) {
		tree := xcap.Ref{AUID: groupdoc.AUID, XUI: refOf(change.Path).XUI}
		now, holdersErr := s.store.Holders(ctx, []string{change.Path})
		groups, groupsErr := s.store.ChangedBelow(ctx, tree.Path(), change.Revision)
		tree.AUID = reslist.AUID
		lists, listsErr := s.store.ChangedBelow(ctx, tree.Path(), change.Revision)
		through, err := s.store.Holders(ctx, lists)
		if err := errors.Join(holdersErr, groupsErr, listsErr, err); err != nil {
			return nil, store.Unavailable(err)
		}
		return slices.Compact(slices.Sorted(slices.Values(slices.Concat(now, groups, through)))), nil
	})
}
