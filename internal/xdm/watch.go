package xdm

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/replica"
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
	// Decisions says that the group's decisions may have changed although its document has not.
	Decisions bool
	// Nonce, with the Revision, is the position in the log.
	Nonce string
}

// Watcher turns the log into one user's events. It compares the user's views as
// they were just before and just after each change, so a watcher that resumes
// hears the same as one that never left.
type Watcher struct {
	// StoredOnly leaves out the events of derived documents and of decisions.
	StoredOnly bool

	server *Server
	feed   *replica.Feed
	who    auth.Identity
	// clock is the time up to which validity is accounted for.
	clock time.Time
	// timed holds when each of the user's documents next changes by time alone, if it does.
	timed map[Key]time.Time
	// began is the last revision from before the watch.
	began int64
	// circle spares a watcher that is behind the changes to the groups of others.
	circle replica.Circle
	// lost says that the log cannot be followed from the position.
	lost bool
}

// Watch starts after a revision, or now if that is negative.
func (s *Server) Watch(ctx context.Context, who auth.Identity, after int64) (*Watcher, error) {
	return s.WatchFrom(ctx, who, store.Position{Revision: after})
}

// WatchFrom is Watch after a position. Without its nonce, only a database restore that this replica saw is noticed.
func (s *Server) WatchFrom(ctx context.Context, who auth.Identity, position store.Position) (*Watcher, error) {
	after := position.Revision
	if who.Require(auth.ConfigManagement) != nil {
		if err := who.Require(auth.GroupManagement); err != nil {
			return nil, err
		}
	}
	r, err := s.BeginReading(ctx, who)
	if err != nil {
		return nil, err
	}
	w := &Watcher{server: s, feed: s.replica.Follow(), who: who, clock: r.Now}
	w.began = w.Revision()
	switch {
	case after > w.Revision():
		w.lost = true
	case after == 0:
		// Each change then moves the clock to its own time, at which the rules are judged.
		w.feed.Position, w.clock = store.Position{}, time.Time{}
	case after > 0:
		last, err := s.store.GetChange(ctx, after)
		switch {
		case errors.Is(err, store.ErrNotFound):
			w.lost = true
		case err != nil:
			return nil, store.Unavailable(err)
		case position.Nonce == "" && s.replica.MayBeReused(after), position.Nonce != "" && position != last.Position:
			w.lost = true
		default:
			w.feed.Position, w.clock = last.Position, last.At
		}
	}
	return w, w.findTimedDocuments(ctx)
}

// Revision returns that of the last change accounted for.
func (w *Watcher) Revision() int64 { return w.feed.Position.Revision }

// Position returns that change's place in the log.
func (w *Watcher) Position() store.Position { return w.feed.Position }

// Moved returns a channel that is closed once Next has a change to look at.
func (w *Watcher) Moved() <-chan struct{} { return w.feed.Moved() }

func (w *Watcher) readsAll() bool { return w.who.Has(auth.Admin | auth.Server) }

// Next returns the events of some more changes, without waiting for any.
func (w *Watcher) Next(ctx context.Context) ([]Event, error) {
	if !w.lost {
		events, err := w.advance(ctx)
		if !errors.Is(err, store.ErrDiverged) && !errors.Is(err, refusal.NotFound) {
			return events, err
		}
	}
	w.circle = replica.Circle{}
	w.lost, w.feed.Position, w.clock = false, w.server.replica.Position(), w.server.config.Now()
	return []Event{{Revision: w.Revision(), Nonce: w.Position().Nonce, Reset: true}}, w.findTimedDocuments(ctx)
}

func (w *Watcher) advance(client context.Context) ([]Event, error) {
	const page = 256
	// A cancelled query costs the pool its connection, so a client that leaves is noticed between changes.
	ctx := context.WithoutCancel(client)
	changes, err := w.feed.Peek(ctx, page)
	if err != nil {
		return nil, err
	}
	if err := w.server.Known(ctx).screen(w.who); err != nil {
		return nil, err
	}
	if err := w.drawCircle(ctx, changes); err != nil {
		return nil, err
	}
	var events []Event
	stretch := w.server.replica.Stretch(changes...)
	told := &told{paths: map[string]bool{}, decisions: map[string]bool{}}
	for _, change := range changes {
		if err := client.Err(); err != nil {
			return events, err
		}
		if events, err = w.passTime(ctx, events, change.At); err != nil {
			return events, err
		}
		if change.Kind == store.Noted {
			w.feed.Position = change.Position
			continue
		}
		more, err := w.eventsOf(ctx, stretch, change)
		if err != nil {
			return events, err
		}
		derived, err := w.consequencesOf(ctx, stretch, change, told)
		if err != nil {
			return events, err
		}
		w.feed.Position = change.Position
		events = w.appendHere(events, slices.Concat(more, derived))
	}
	if len(changes) == page {
		return events, stretch.PrepareNext(ctx)
	}
	return w.passTime(ctx, events, w.server.config.Now())
}

// drawCircle makes the circle cover some changes, if it leaves enough of them uncovered to be worth its queries.
func (w *Watcher) drawCircle(ctx context.Context, changes []store.Change) (err error) {
	const fewestChanges = 8
	if w.readsAll() || len(changes) < fewestChanges || w.circle.Covers(changes[len(changes)-fewestChanges].Revision) {
		return nil
	}
	w.circle, err = w.server.replica.Circle(ctx, w.who.IDs, changes[0].Revision, changes[len(changes)-1].Revision)
	return err
}

// appendHere adds events, at the watcher's position.
func (w *Watcher) appendHere(events, more []Event) []Event {
	for _, event := range more {
		event.Revision, event.Nonce = w.Position().Revision, w.Position().Nonce
		events = append(events, event)
	}
	return events
}

func (w *Watcher) eventsOf(ctx context.Context, stretch *replica.Stretch, change store.Change) ([]Event, error) {
	ref := RefOf(change.Path)
	u, closed := w.server.openUsage(w.who, ref.AUID)
	if closed != nil {
		return nil, nil
	}
	if w.readsAll() {
		if change.GroupID != "" && w.followsDecisions() {
			w.timed[Key{GroupID: change.GroupID}] = time.Unix(0, 0) // so that passTime looks for its next boundary
		}
		return wholeEvent(change), nil
	}
	// A user who is not in the group reads it whole, as its owner, or not at all. And no other view
	// can change: a regroup links a group to others only for that group's members.
	if w.circle.LeavesOut(change.GroupID, change.Revision) {
		if u.mayReadTree(w.who, ref.XUI) {
			return wholeEvent(change), nil
		}
		return nil, nil
	}

	concerned, err := w.concernedBy(ctx, change, u, ref.XUI)
	if err != nil {
		return nil, err
	}
	was, is := stretch.Around(change)
	before, after := w.server.newReader(ctx, was, w.clock), w.server.newReader(ctx, is, w.clock)
	var events []Event
	// The changed document is compared by its path, and may come up again by its ID.
	compared := map[Key]bool{{GroupID: change.GroupID}: true}
	for ; len(concerned) > 0; concerned = concerned[1:] {
		if compared[concerned[0]] || w.circle.LeavesOut(concerned[0].GroupID, change.Revision) {
			continue
		}
		compared[concerned[0]] = true
		more, dependents, err := w.compare(concerned[0], before, after)
		if err != nil {
			return nil, err
		}
		events, concerned = append(events, more...), append(concerned, dependents...)
	}
	return events, nil
}

// wholeEvent is the event of a change for a user who reads all of the document.
func wholeEvent(change store.Change) []Event {
	event := Event{Document: change.Path, Group: change.GroupID}
	if change.Kind != store.Deleted {
		event.ETag = change.ETag()
	}
	return []Event{event}
}

// concernedBy returns the changed document, and the groups that may have named it.
func (w *Watcher) concernedBy(ctx context.Context, change store.Change, u *Usage, xui string) ([]Key, error) {
	concerned := []Key{{Path: change.Path}}
	if len(u.NamedBy) == 0 {
		return concerned, nil
	}
	var folders []string
	for _, auid := range u.NamedBy {
		folders = append(folders, xcap.Ref{AUID: auid, XUI: xui}.Path())
	}
	holders, err := w.server.replica.HoldersAt(ctx, change, folders)
	for _, id := range holders {
		concerned = append(concerned, Key{GroupID: id})
	}
	return concerned, err
}

// compare returns an event if the user's two views of a document differ. It also
// returns the documents that depend on either version.
func (w *Watcher) compare(k Key, before, after *Reader) (events []Event, dependents []Key, err error) {
	was, oldETag, oldErr := w.look(before, k)
	var depends Dependencies
	is, etag, err := w.look(after.recording(&depends), k)
	if err := cmp.Or(oldErr, err); err != nil {
		return nil, nil, err
	}
	delete(w.timed, k)
	for _, d := range []*Document{was, is} {
		if d == nil {
			continue
		}
		delete(w.timed, d.key())
		dependents = append(dependents, d.dependents()...)
	}
	if etag != "" && !depends.Until.IsZero() {
		w.timed[is.key()] = depends.Until
	}
	if etag != oldETag {
		d := cmp.Or(is, was)
		events = []Event{{Document: d.addressFor(w.who), Group: d.GroupID, ETag: etag}}
	}
	return events, dependents, nil
}

// look returns a document, and the ETag of the user's view of it; "" if there is none.
func (w *Watcher) look(r *Reader, k Key) (*Document, string, error) {
	d, err := r.Find(k)
	if d == nil {
		return nil, "", err
	}
	if _, closed := w.server.openUsage(w.who, d.Ref.AUID); closed != nil {
		return d, "", nil
	}
	view, err := d.usage.View(r, w.who, d.Ref, d)
	if errors.Is(err, refusal.Forbidden) {
		err = nil
	}
	return d, view.ETag, err
}

// key is a group's ID, or else a document's path.
func (d *Document) key() Key {
	if d.GroupID != "" {
		return Key{GroupID: d.GroupID}
	}
	return Key{Path: d.Path}
}

func (d *Document) dependents() []Key {
	if d.usage.Dependents == nil {
		return nil
	}
	return d.usage.Dependents(d)
}

func (d *Document) addressFor(who auth.Identity) string {
	if d.usage.AddressFor != nil {
		return d.usage.AddressFor(who, d).Path()
	}
	return d.Path
}
