package xdm

import (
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
