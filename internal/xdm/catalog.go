package xdm

import (
	"context"
	"errors"
	"strings"
	"sync"

	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/store"
)

// catalog answers questions about all the documents below a prefix. It reads them once,
// when it is first asked, and after that only those that the log says have changed.
type catalog[T catalogIndex] struct {
	cache    *cache
	prefix   string
	newIndex func() T

	mu    sync.RWMutex
	index T
	// position is the last change that the index accounts for. It means nothing until built is set.
	position store.Position
	built    bool
}

// catalogIndex is what a catalog keeps of its documents.
type catalogIndex interface {
	// set records the document at a path; nil if there is none any more.
	set(path string, d *document)
}

// consult calls ask with an index that is at least as new as the cache. Ask must not keep or change it.
func (c *catalog[T]) consult(ctx context.Context, ask func(T)) error {
	c.mu.RLock()
	if c.built && c.position == c.cache.at() {
		defer c.mu.RUnlock()
		ask(c.index)
		return nil
	}
	c.mu.RUnlock()

	c.mu.Lock()
	defer c.mu.Unlock()
	// Others wait for this work, so it goes on if the caller leaves.
	if err := c.update(context.WithoutCancel(ctx)); err != nil {
		return err
	}
	ask(c.index)
	return nil
}

func (c *catalog[T]) update(ctx context.Context) error {
	if !c.built {
		return c.rebuild(ctx)
	}
	changes, err := c.cache.changesAfter(ctx, c.position, furthestBehind)
	if errors.Is(err, store.ErrDiverged) || len(changes) == furthestBehind {
		return c.rebuild(ctx)
	} else if err != nil {
		return err
	}
	for _, change := range changes {
		if strings.HasPrefix(change.Path, c.prefix) {
			d, err := c.cache.find(ctx, key{path: change.Path})
			if errors.Is(err, refusal.Unavailable) {
				return err
			}
			c.index.set(change.Path, d) // a damaged document counts as none
		}
		c.position = change.Position
	}
	return nil
}

func (c *catalog[T]) rebuild(ctx context.Context) error {
	const page = 64
	index, position := c.newIndex(), c.cache.at()
	for after := ""; ; {
		rows, err := c.cache.store.ListDocuments(ctx, c.prefix, after, page)
		if err != nil {
			return store.Unavailable(err)
		}
		for _, row := range rows {
			d, _ := open(row) // a damaged document counts as none
			index.set(row.Path, d)
			after = row.Path
		}
		if len(rows) < page {
			c.index, c.position, c.built = index, position, true
			return nil
		}
	}
}
