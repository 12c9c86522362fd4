package xdm

import (
	"context"
	"errors"
	"math"
	"slices"
	"time"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/store"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// Revision is one change in a document's history.
type Revision struct {
	Revision int64
	// ETag is "" for a deletion.
	ETag, By, Kind, Summary string
	At                      time.Time
}

// Created reports whether there was no document before the change.
func (r Revision) Created() bool { return r.Kind == string(store.Created) }

// history is the past of an address, for one user. Group IDs get reused, so a
// revision is for those who could have written it.
type history struct {
	*reading
	target
	key key
	who auth.Identity
}

func (s *Server) beginHistory(ctx context.Context, who auth.Identity, ref xcap.Ref) (*history, error) {
	at, err := writableTarget(who, ref)
	if err != nil {
		return nil, err
	}
	if _, ok := at.stored.locate(at.ref); !ok {
		return nil, xcap.NoDocument(ref)
	}
	r, err := s.beginReading(ctx)
	if err != nil {
		return nil, err
	}
	at, _, err = r.resolve(who, at)
	k, _ := at.stored.locate(at.ref)
	return &history{r, at, k, who}, err
}

func (h *history) opens(path string) bool { return h.stored.mayWrite(h.who, refOf(path), nil) == nil }

// closed is the same whether or not there is more than the user may see.
func (h *history) closed(otherwise error) error {
	current, err := h.find(h.key)
	if err == nil && h.stored.mayWrite(h.who, h.ref, current) != nil {
		return refusal.Forbidden.New("a revision is for administrators, and for the document's owner at the time")
	}
	if err == nil {
		return otherwise
	}
	return err
}

// History returns up to limit changes, newest first, from before a revision or from the last if that is 0.
func (s *Server) History(ctx context.Context, who auth.Identity, ref xcap.Ref, before int64, limit int) ([]Revision, error) {
	h, err := s.beginHistory(ctx, who, ref)
	if err != nil {
		return nil, err
	}
	changes, err := h.changes(before, limit)
	if err != nil {
		return nil, err
	}
	if len(changes) == 0 {
		current, err := h.find(h.key)
		if err == nil && current == nil && before == 0 {
			err = xcap.NoDocument(ref)
		}
		return nil, h.closed(err)
	}
	revisions := make([]Revision, len(changes))
	budget := summaryBytes
	for i, c := range slices.Backward(changes) { // oldest first, so each version is one step from the last
		revisions[i] = Revision{Revision: c.Revision, By: c.By, Kind: string(c.Kind), At: c.At, Summary: h.summary(c, &budget)}
		if c.Kind != store.Deleted {
			revisions[i].ETag = c.ETag()
		}
	}
	return revisions, nil
}

func (h *history) changes(before int64, limit int) (found []store.Change, err error) {
	if before <= 0 {
		before = math.MaxInt64
	}
	for len(found) < limit {
		page, err := h.store.Before(h.ctx, h.key.stored(), before, max(limit, 256))
		if err != nil {
			return nil, store.Unavailable(err)
		} else if len(page) == 0 {
			break
		}
		for _, c := range page {
			if before = c.Revision; h.opens(c.Path) && len(found) < limit {
				found = append(found, c)
			}
		}
	}
	return found, nil
}

// made returns the version that a revision made. The next change leads to it, even if its own row is pruned.
func (h *history) made(revision int64) (*document, error) {
	d, err := asOf{h.cache, revision}.find(h.ctx, h.key)
	if err == nil && (d == nil || d.Revision != revision || !h.opens(d.Path)) {
		return nil, h.closed(refusal.NotFound.New("revision %d is no version of this document that is still kept; its history lists them", revision))
	}
	return d, err
}

// Revision returns the version of a document that a revision made.
func (s *Server) Revision(ctx context.Context, who auth.Identity, ref xcap.Ref, revision int64) (xcap.Version, error) {
	h, err := s.beginHistory(ctx, who, ref)
	if err != nil {
		return xcap.Version{}, err
	}
	d, err := h.made(revision)
	if err != nil {
		return xcap.Version{}, err
	}
	return *d.version(), nil
}

// Previous returns the version of a document that a revision replaced.
func (s *Server) Previous(ctx context.Context, who auth.Identity, ref xcap.Ref, revision int64) (xcap.Version, error) {
	h, err := s.beginHistory(ctx, who, ref)
	if err != nil {
		return xcap.Version{}, err
	}
	c, err := s.store.Next(ctx, h.key.stored(), revision-1)
	if err != nil && !errors.Is(err, store.ErrNotFound) {
		return xcap.Version{}, store.Unavailable(err)
	}
	if err != nil || c.Revision != revision || c.Kind == store.Created || !h.opens(c.Path) {
		return xcap.Version{}, h.closed(refusal.NotFound.New("revision %d replaced no version of this document", revision))
	}
	d, err := s.cache.version(ctx, c.Path, c.Previous)
	if err != nil {
		return xcap.Version{}, err
	}
	return *d.version(), nil
}

// Restore writes an earlier version again, as a new one.
func (s *Server) Restore(ctx context.Context, who auth.Identity, ref xcap.Ref, revision int64, conditions xcap.Preconditions) (xcap.Written, error) {
	h, err := s.beginHistory(ctx, who, ref)
	if err != nil {
		return xcap.Written{}, err
	}
	old, err := h.made(revision)
	if err != nil {
		return xcap.Written{}, err
	}
	return s.transact(ctx, who, func(t *transaction) error {
		current, err := t.find(h.key)
		if err != nil {
			return err
		}
		at := target{h.usage, old.ref}
		if current != nil {
			at.ref = current.ref
		}
		return t.write(at, func(there *xcap.Version) (*xmldoc.Document, error) {
			if err := conditions.Check(current.version()); err != nil || old.group == nil {
				return old.xml, err
			}
			var present *groupdoc.Group
			if current != nil {
				present = current.group
			}
			doc, err := Restored(old.group, present)
			if err == nil && current == nil {
				return t.creating(at, doc)(there)
			}
			return doc, err
		})
	})
}

// Restored returns what a restore writes, which neither forms nor tears down a temporary group. The current one may be nil.
func Restored(old, current *groupdoc.Group) (*xmldoc.Document, error) {
	switch {
	case old.Temporary && (current == nil || !current.Temporary):
		return nil, xcap.ConstraintFailure.New("a temporary group that was torn down cannot be restored; form it again")
	case current == nil:
		return old.Released()
	}
	return old.WithMarksOf(current)
}

// prune forgets the changes that are older than the retention.
func (s *Server) prune(ctx context.Context) {
	tick := time.NewTicker(min(max(s.config.Retention/10, time.Second), time.Hour))
	defer tick.Stop()
	for {
		if err := s.store.Prune(ctx, s.config.Now().Add(-s.config.Retention)); err != nil && ctx.Err() == nil {
			s.config.Log.Warn("old history was not pruned", "error", err)
		}
		select {
		case <-ctx.Done():
			return
		case <-tick.C:
		}
	}
}
