package xdm

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/mcx-gms/gms/internal/auth"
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
	// Undo is the revision to restore so as to undo this change. It is 0 for a creation, and for a change that no restore undoes.
	Undo int64
	// Change is the ID of the request that made it, for an administrator. It is 0 for anyone else.
	Change int64
}

// Created reports whether there was no document before the change.
func (r Revision) Created() bool { return r.Kind == string(store.Created) }

// history is the past of an address, for one user. Group IDs get reused, so a
// revision is only for those who could have written it.
type history struct {
	*Reader
	Target
	key Key
	who auth.Identity
}

func (s *Server) beginHistory(ctx context.Context, who auth.Identity, ref xcap.Ref) (*history, error) {
	at, err := s.WritableTarget(who, ref)
	if err != nil {
		return nil, err
	}
	if _, ok := at.locate(at.Ref); !ok {
		return nil, xcap.NoDocument(ref)
	}
	r, err := s.BeginReading(ctx, who)
	if err != nil {
		return nil, err
	}
	at, _, err = r.Resolve(who, at)
	k, _ := at.locate(at.Ref)
	return &history{r, at, k, who}, err
}

func (h *history) maySee(path string) bool { return h.MayWrite(h.who, RefOf(path), nil) == nil }

// refuse returns Forbidden to a user who may not write the present document, and the other error to one
// who may. So the answer does not show whether there are revisions that the user may not see.
func (h *history) refuse(otherwise error) error {
	current, err := h.Find(h.key)
	if err != nil {
		return err
	}
	if h.MayWrite(h.who, h.Ref, current) != nil {
		return refusal.Forbidden.New("a revision is for administrators, and for the document's owner at the time")
	}
	return otherwise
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
		current, err := h.Find(h.key)
		if err == nil && current == nil && before == 0 {
			err = xcap.NoDocument(ref)
		}
		return nil, h.refuse(err)
	}
	revisions := make([]Revision, len(changes))
	budget := summaryBytes
	for i, c := range slices.Backward(changes) { // oldest first, so each version is one step from the last
		revisions[i] = h.describe(c, &budget)
	}
	return revisions, nil
}

func (h *history) describe(c store.Outlined, budget *int) Revision {
	summary := h.summarize(c, budget)
	r := Revision{Revision: c.Revision, By: c.By, Kind: string(c.Kind), At: c.At, Summary: cmp.Or(summary.Text, string(c.Kind))}
	if c.Kind != store.Deleted {
		r.ETag = c.ETag()
	}
	if h.who.Has(auth.Admin) {
		r.Change = c.Request.ID
	}
	if !summary.Irreversible {
		r.Undo = c.Previous.Revision
	}
	return r
}

// changes returns up to limit changes before a revision, of those that the user may see.
func (h *history) changes(before int64, limit int) ([]store.Outlined, error) {
	if before <= 0 {
		before = math.MaxInt64
	}
	var found []store.Outlined
	for rows := limit; len(found) < limit; rows = max(limit, 256) { // most often the user may see all
		page, err := h.server.store.ListHistory(h.ctx, h.key, before, rows)
		if err != nil {
			return nil, store.Unavailable(err)
		} else if len(page) == 0 {
			break
		}
		for _, c := range page {
			if h.maySee(c.Path) && len(found) < limit {
				found = append(found, c)
			}
		}
		before = page[len(page)-1].Revision
	}
	return found, nil
}

// madeBy returns the version that a revision made. The next change leads to it, even if its own row is pruned.
func (h *history) madeBy(revision int64) (*Document, error) {
	held, err := h.server.replica.AsOf(revision).Find(h.ctx, h.key)
	if err == nil && (held == nil || held.Revision != revision || !h.maySee(held.Path)) {
		return nil, h.refuse(refusal.NotFound.New("revision %d is no version of this document that is still kept; its history lists them", revision))
	}
	return DocumentOf(held), err
}

func (r *Reader) version(path string, p store.Position) (*Document, error) {
	held, err := r.server.replica.Version(r.ctx, path, p)
	return DocumentOf(held), err
}

// Revision returns the version of a document that a revision made.
func (s *Server) Revision(ctx context.Context, who auth.Identity, ref xcap.Ref, revision int64) (*Document, error) {
	h, err := s.beginHistory(ctx, who, ref)
	if err != nil {
		return nil, err
	}
	return h.madeBy(revision)
}

// Restore writes an earlier version again, as a new one.
func (s *Server) Restore(ctx context.Context, who auth.Identity, ref xcap.Ref, revision int64, conditions xcap.Preconditions) (xcap.Written, error) {
	h, err := s.beginHistory(ctx, who, ref)
	if err != nil {
		return xcap.Written{}, err
	}
	old, err := h.madeBy(revision)
	if err != nil {
		return xcap.Written{}, err
	}
	return s.Transact(ctx, who, func(t *Transaction) error {
		current, err := t.Find(h.key)
		if err != nil {
			return err
		}
		at := Target{h.Usage, cmp.Or(current, old).Ref}
		if err := at.MayWrite(who, at.Ref, current); err != nil {
			return err
		}
		if err := conditions.Check(current.Version()); err != nil {
			return err
		}
		t.Title = fmt.Sprint("Restore of revision ", revision)
		if at.Restore != nil {
			return at.Restore(t, at, old, current)
		}
		return t.Write(at, Replacing(old.XML))
	})
}

// Replacing is the edit that puts a whole document in place of any other.
func Replacing(doc *xmldoc.Document) xcap.Edit {
	return func(*xcap.Version) (*xmldoc.Document, error) { return doc, nil }
}
