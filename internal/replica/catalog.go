package replica

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"sync"

	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/store"
)

// Catalog answers questions about all the documents below some prefixes. It reads them once,
// when it is first consulted, and after that only those that the log says have changed.
type Catalog[T Index] struct {
	Prefixes []string
	NewIndex func() T

	mu    sync.RWMutex
	index T
	// feed is at the last change that the index accounts for. It is nil until there is an index.
	feed *Feed
}

// Index is what a catalog keeps of its documents.
type Index interface {
	// Set records the document at a path; nil if there is none any more, or it is damaged.
	Set(path string, d *Document)
}

// Covers reports whether the document at a path is among the catalog's.
func (c *Catalog[T]) Covers(path string) bool {
	return slices.ContainsFunc(c.Prefixes, func(prefix string) bool { return strings.HasPrefix(path, prefix) })
}

// Consult calls ask with an index that is at least as new as the replica. Ask must not keep or change it.
func (c *Catalog[T]) Consult(ctx context.Context, r *Replica, ask func(T)) error {
	c.mu.RLock()
	if c.feed != nil && c.feed.Position == r.Position() {
		defer c.mu.RUnlock()
		ask(c.index)
		return nil
	}
	c.mu.RUnlock()

	c.mu.Lock()
	defer c.mu.Unlock()
	// Others wait for this work, so it goes on if the caller leaves.
	if err := c.update(context.WithoutCancel(ctx), r); err != nil {
		return err
	}
	ask(c.index)
	return nil
}

func (c *Catalog[T]) update(ctx context.Context, r *Replica) error {
	if c.feed == nil {
		return c.rebuild(ctx, r)
	}
	feed := *c.feed // the catalog's own moves only if all goes well
	changes, lost, err := feed.Next(ctx)
	if err != nil {
		return err
	} else if lost {
		return c.rebuild(ctx, r)
	}
	for _, change := range changes {
		if !c.Covers(change.Path) {
			continue
		}
		d, err := r.cache.Find(ctx, Key{Path: change.Path})
		if errors.Is(err, refusal.Unavailable) {
			return err
		}
		c.index.Set(change.Path, d)
	}
	*c.feed = feed
	return nil
}

func (c *Catalog[T]) rebuild(ctx context.Context, r *Replica) error {
	index, feed := c.NewIndex(), r.Follow()
	for _, prefix := range c.Prefixes {
		if err := r.readAllInto(ctx, index, prefix); err != nil {
			return err
		}
	}
	c.index, c.feed = index, feed
	return nil
}

func (r *Replica) readAllInto(ctx context.Context, index Index, prefix string) error {
	const page = 64
	for after, more := "", true; more; {
		rows, err := r.store.ListDocuments(ctx, prefix, after, page)
		if err != nil {
			documents, known := r.cache.inventory.below(ctx, prefix, math.MaxInt)
			if !known {
				return store.Unavailable(err)
			}
			for _, d := range documents {
				index.Set(d.Path, d)
			}
			return nil
		}
		for _, row := range rows {
			d, _ := r.config.Open(row) // a damaged document counts as none
			index.Set(row.Path, d)
			after = row.Path
		}
		more = len(rows) == page
	}
	return nil
}
