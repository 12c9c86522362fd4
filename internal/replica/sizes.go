package replica

import (
	"context"

	"github.com/mcx-gms/gms/internal/store"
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
func (b *Batch) sizesAfter() treeSizes {
	s := b.sizes
	for _, step := range b.steps {
		if size, known := s.byXUI[step.tree()]; known {
			s.byXUI[step.tree()] = step.appliedTo(size)
		}
	}
	s.at = b.last()
	return s
}

// tree returns the XUI of the step's document; "" for a note.
func (s step) tree() string {
	if d := s.either(); d != nil {
		return d.XUI
	}
	return ""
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

// TreeSize returns the size of a user's documents, with what the batch has staged.
func (b *Batch) TreeSize(ctx context.Context, xui string) (store.Size, error) {
	size, known := b.sizes.byXUI[xui]
	if !known {
		var err error
		if size, err = b.store.GetTreeSize(ctx, xui); err != nil {
			return size, store.Unavailable(err)
		}
		b.sizes.byXUI[xui] = size
	}
	for _, step := range b.steps {
		if step.tree() == xui {
			size = step.appliedTo(size)
		}
	}
	return size, nil
}

// LogBytesOfLast returns what the last few staged rows will take in the log.
func (b *Batch) LogBytesOfLast(rows int) (bytes int64) {
	for _, edit := range b.log[len(b.log)-rows:] {
		bytes += edit.LogBytes()
	}
	return bytes
}
