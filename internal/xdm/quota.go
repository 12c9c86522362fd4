package xdm

import (
	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/store"
	"github.com/mcx-gms/gms/internal/xcap"
)

// treeSizes are those of some trees at one position, by XUI. The writer carries them
// from commit to commit, since counting a tree takes time in proportion to it.
type treeSizes struct {
	at    store.Position
	byXUI map[string]store.Size
}

// asOf returns the sizes that still hold at the head: none, if another replica has written.
func (s treeSizes) asOf(head store.Position) treeSizes {
	const mostTrees = 4096
	if s.byXUI == nil || s.at != head || len(s.byXUI) > mostTrees {
		return treeSizes{head, map[string]store.Size{}}
	}
	return s
}

// sizesAfter returns the sizes once the batch is committed.
func (b *batch) sizesAfter() treeSizes {
	s := b.sizes
	for _, step := range b.steps {
		if size, known := s.byXUI[step.either().XUI]; known {
			s.byXUI[step.either().XUI] = step.appliedTo(size)
		}
	}
	s.at = b.last()
	return s
}

func (s step) appliedTo(size store.Size) store.Size {
	if s.before != nil {
		size = store.Size{Documents: size.Documents - 1, Bytes: size.Bytes - int64(s.before.Size)}
	}
	if s.after != nil {
		size = store.Size{Documents: size.Documents + 1, Bytes: size.Bytes + int64(s.after.Size)}
	}
	return size
}

// checkQuota refuses only what takes a tree further over a limit, so that a full one can still be edited and emptied.
func (t *transaction) checkQuota(next step) error {
	quota, growth := t.config.Quota, next.appliedTo(store.Size{})
	if quota == (store.Size{}) || growth.Bytes <= 0 || t.who.Has(auth.Admin|auth.Server) {
		return nil
	}
	xui := next.after.XUI
	size, err := t.treeSize(xui)
	switch size = next.appliedTo(size); {
	case err != nil:
		return store.Unavailable(err)
	case growth.Documents > 0 && quota.Documents > 0 && size.Documents > quota.Documents:
		return xcap.ConstraintFailure.New("%s has %d documents, and may have %d (--max-stored-documents); delete %d first",
			xui, size.Documents-1, quota.Documents, size.Documents-quota.Documents)
	case quota.Bytes > 0 && size.Bytes > quota.Bytes:
		return xcap.ConstraintFailure.New("the documents of %s would hold %d bytes, and may hold %d (--max-stored-bytes); delete some first",
			xui, size.Bytes, quota.Bytes)
	}
	return nil
}

// treeSize includes what the batch has staged.
func (t *transaction) treeSize(xui string) (size store.Size, err error) {
	size, known := t.batch.sizes.byXUI[xui]
	if !known {
		if size, err = t.store.TreeSize(t.ctx, xui); err != nil {
			return size, err
		}
		t.batch.sizes.byXUI[xui] = size
	}
	for _, step := range t.batch.steps {
		if step.either().XUI == xui {
			size = step.appliedTo(size)
		}
	}
	return size, nil
}
