package xdm

import (
	"context"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/store"
	"github.com/mcx-gms/gms/internal/xcap"
)

// checkQuota refuses only what takes a tree further over a limit, so that a full one can still be edited and emptied.
func (t *Transaction) checkQuota(before, after *Document) error {
	quota, growth := t.server.config.Quota, store.Size{Documents: 1, Bytes: int64(after.Size)}
	if before != nil {
		growth = store.Size{Bytes: int64(after.Size - before.Size)}
	}
	if quota == (store.Size{}) || growth.Bytes <= 0 || t.Who.Has(auth.Admin|auth.Server) {
		return nil
	}
	size, err := t.batch.TreeSize(t.ctx, after.XUI)
	if err != nil {
		return err
	}
	documents, bytes := size.Documents+growth.Documents, size.Bytes+growth.Bytes
	switch {
	case growth.Documents > 0 && quota.Documents > 0 && documents > quota.Documents:
		return xcap.ConstraintFailure.New("%s has %d documents, and may have %d (--max-stored-documents); delete %d first",
			after.XUI, size.Documents, quota.Documents, documents-quota.Documents)
	case quota.Bytes > 0 && bytes > quota.Bytes:
		return xcap.ConstraintFailure.New("the documents of %s would hold %d bytes, and may hold %d (--max-stored-bytes); delete some first",
			after.XUI, bytes, quota.Bytes)
	}
	return nil
}

func (s *Server) limitsHistoryOf(who auth.Identity) bool {
	return s.config.HistoryBytes > 0 && !who.Has(auth.Admin|auth.Server) && !who.Internal && who.Name() != ""
}

func (s *Server) historyBytesOf(ctx context.Context, who auth.Identity) int64 {
	if !s.limitsHistoryOf(who) || s.ServesStale() { // and so refuses the write in any case
		return 0
	}
	return s.ledger.Bytes(ctx, who.Name(), s.config.Now())
}

// checkHistory refuses the writes of a user whose history is full, but lets it take access away. A deletion or a
// tear-down is never checked, and a single cut always passes: they can log only what is stored already.
// Any other write that shrinks a document may log all of it, so that is allowed only up to twice the limit.
func (t *Transaction) checkHistory(before, after *Document) error {
	limit := t.server.config.HistoryBytes
	if limit == 0 || t.historyBytes < limit {
		return nil
	}
	shrinks := before != nil && len(after.Body) < len(before.Body)
	if shrinks && (t.historyBytes/2 < limit || store.Difference(before.Body, after.Body).Inserted == "") {
		return nil
	}
	return xcap.ConstraintFailure.New("the changes of %s take %d bytes of history, and may take %d (--max-history-bytes); "+
		"until old ones pass --history-retention, it can only remove and delete, and an administrator must make other changes",
		t.Who.Name(), t.historyBytes, limit)
}
