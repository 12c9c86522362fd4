package xdm

import (
	"context"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/store"
	"github.com/mcx-gms/gms/internal/xcap"
)

// Comparison is two versions of a document. Either is nil on the far side of a creation or a deletion.
type Comparison struct {
	Before, After *Document
	// Change is the later revision. Only its number is known if its row has been pruned.
	Change Revision
}

// Compare returns the versions that two revisions made. A to of 0 is the last
// change, and a from of 0 is the version that to replaced.
func (s *Server) Compare(ctx context.Context, who auth.Identity, ref xcap.Ref, from, to int64) (Comparison, error) {
	h, err := s.beginHistory(ctx, who, ref)
	if err != nil {
		return Comparison{}, err
	}
	if to == 0 {
		last, err := h.changes(0, 1)
		if err != nil {
			return Comparison{}, err
		} else if len(last) == 0 {
			return Comparison{}, h.refuse(refusal.NotFound.New("no change to this document is still kept"))
		}
		to = last[0].Revision
	}
	after, change, err := h.stateAfter(to)
	if err != nil {
		return Comparison{}, err
	}
	c := Comparison{After: after, Change: Revision{Revision: to}}
	if change != nil {
		c.Change = h.describe(*change, new(summaryBytes))
	}
	switch {
	case from != 0:
		c.Before, _, err = h.stateAfter(from)
	case change == nil:
		err = h.refuse(refusal.NotFound.New("revision %d replaced no version of this document that is still kept", to))
	case change.Kind != store.Created:
		c.Before, err = h.version(change.Path, change.Previous)
	}
	return c, err
}

// stateAfter returns the version that a revision made, or nil for a deletion; and its change, or nil if that is pruned.
func (h *history) stateAfter(revision int64) (*Document, *store.Outlined, error) {
	changes, err := h.changes(revision+1, 1)
	if err != nil {
		return nil, nil, err
	}
	var change *store.Outlined
	if len(changes) == 1 && changes[0].Revision == revision {
		change = &changes[0]
	}
	if change != nil && change.Kind == store.Deleted {
		return nil, change, nil
	}
	d, err := h.madeBy(revision)
	return d, change, err
}
