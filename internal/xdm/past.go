package xdm

import (
	"context"

	"github.com/mcx-gms/gms/internal/store"
)

// Position returns the last change that the replica knows of. A reader that began earlier sees at least that much.
func (r *Reader) Position() store.Position { return r.server.replica.Position() }

// ChangesAfter returns up to limit changes between a position and the replica's, or store.ErrDiverged.
func (r *Reader) ChangesAfter(p store.Position, limit int) ([]store.Change, error) {
	feed := r.server.replica.Follow()
	feed.Position = p
	return feed.Peek(r.ctx, limit)
}

// AsOf returns a reader of the documents as they were at a revision that the replica has reached.
func (r *Reader) AsOf(revision int64) *Reader {
	return r.server.newReader(r.ctx, r.server.replica.AsOf(revision), r.Now)
}

// Around returns readers of the documents as they were just before a change, and just after it.
func (r *Reader) Around(change store.Change) (before, after *Reader) {
	was, is := r.server.replica.Stretch(change).Around(change)
	return r.server.newReader(r.ctx, was, r.Now), r.server.newReader(r.ctx, is, r.Now)
}

// Known returns a reader of what the replica knows, which may lack the last writes of other replicas.
func (s *Server) Known(ctx context.Context) *Reader {
	return s.newReader(ctx, s.replica.Known(), s.config.Now())
}
