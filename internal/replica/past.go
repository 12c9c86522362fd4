package replica

import (
	"context"
	"errors"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/maypok86/otter/v2"

	"github.com/mcx-gms/gms/internal/store"
)

// past remembers what was worked out from the log, since many subscribers ask the same.
type past struct {
	versions *otter.Cache[store.Position, *Document]
	// ahead holds edits that were read before they were needed, for a reader who goes through a history in order.
	ahead *otter.Cache[store.Position, *store.Edit]
	// rebuilding has a place for each version that may be rebuilt at one time.
	rebuilding chan struct{}
	// next holds the first change to a document after a revision.
	next *otter.Cache[keyAt, store.Change]
	// holders holds the documents that a change may concern.
	holders *otter.Cache[store.Position, []string]
	// circles holds the last circle that was drawn for each user, by the era and the user's IDs. Caches of pointers
	// by string share their compiled code; each other pair of types makes the binary larger.
	circles *otter.Cache[string, *Circle]
	// era counts the flushes, and is part of the keys of next and circles. A flush cannot remove a load that is
	// still in flight, and after a restore that load's revision may mean another change.
	era atomic.Int64
}

type keyAt struct {
	Key
	revision, era int64
}

func newPast(maxBytes uint64) *past {
	const mostRebuilds = 4
	return &past{
		rebuilding: make(chan struct{}, mostRebuilds),
		ahead: otter.Must(&otter.Options[store.Position, *store.Edit]{
			MaximumWeight: maxBytes/8 + 1,
			Weigher:       func(_ store.Position, e *store.Edit) uint32 { return uint32(e.LogBytes()) },
		}),
		circles: otter.Must(&otter.Options[string, *Circle]{
			MaximumWeight: maxBytes/8 + 1,
			Weigher:       func(key string, c *Circle) uint32 { return uint32(len(key)) + c.weight() },
		}),
		versions: otter.Must(&otter.Options[store.Position, *Document]{
			MaximumWeight: maxBytes - maxBytes/4,
			Weigher:       func(_ store.Position, d *Document) uint32 { return d.weight() },
		}),
		next:    otter.Must(&otter.Options[keyAt, store.Change]{MaximumSize: 1024}),
		holders: otter.Must(&otter.Options[store.Position, []string]{MaximumSize: 16}),
	}
}

func (p *past) flush() {
	p.era.Add(1)
	p.versions.InvalidateAll()
	p.ahead.InvalidateAll()
	p.next.InvalidateAll()
	p.holders.InvalidateAll()
	p.circles.InvalidateAll()
}

// remembered loads a value once for all who ask together. The load goes on if its first caller leaves.
func remembered[K comparable, V any](ctx context.Context, c *otter.Cache[K, V], k K, load func(context.Context) (V, error)) (V, error) {
	return c.Get(context.WithoutCancel(ctx), k, otter.LoaderFunc[K, V](func(ctx context.Context, _ K) (V, error) { return load(ctx) }))
}

// asOf finds documents as they were at a revision that the cache has reached.
type asOf struct {
	*cache
	revision int64
}

func (a asOf) Find(ctx context.Context, k Key) (*Document, error) {
	current, err := a.cache.Find(ctx, k)
	if err != nil || current != nil && current.Revision <= a.revision {
		return current, err
	}
	next, err := remembered(ctx, a.past.next, keyAt{k, a.revision, a.past.era.Load()}, func(ctx context.Context) (store.Change, error) {
		return a.store.GetNextChange(ctx, k, a.revision)
	})
	switch {
	case errors.Is(err, store.ErrNotFound) || err == nil && next.Kind == store.Created:
		return nil, nil
	case err != nil:
		return nil, store.Unavailable(err)
	}
	return a.version(ctx, next.Path, next.Previous)
}

// ListPaths adds the paths that have changed since to those of the present.
func (a asOf) ListPaths(ctx context.Context, prefix string, limit int) ([]string, error) {
	present, err := a.cache.ListPaths(ctx, prefix, limit)
	if err != nil {
		return nil, err
	}
	changed, err := a.changedSince(ctx, prefix)
	paths := sortedUnion(present, slices.DeleteFunc(changed, func(name string) bool { return !strings.HasPrefix(name, prefix) }))
	return paths[:min(len(paths), limit)], err
}

// ListHolders adds the documents that have changed since, because the index is of the present.
func (a asOf) ListHolders(ctx context.Context, members []string) ([]string, error) {
	return a.holdersWithin(ctx, members, "")
}

// holdersWithin is ListHolders where only the documents below some prefixes can be holders.
func (a asOf) holdersWithin(ctx context.Context, members []string, prefixes ...string) ([]string, error) {
	// The index is read first, so that a change made meanwhile is among those that follow.
	present, err := a.cache.ListHolders(ctx, members)
	if err != nil {
		return nil, err
	}
	changed, err := a.changedSince(ctx, prefixes...)
	if err != nil {
		return nil, err
	}
	through, err := a.cache.ListHolders(ctx, changed)
	return sortedUnion(present, changed, through), err
}

func (a asOf) changedSince(ctx context.Context, prefixes ...string) ([]string, error) {
	var all []string
	for _, prefix := range prefixes {
		changed, err := a.store.ListChangedDocuments(ctx, prefix, a.revision)
		if err != nil {
			return nil, store.Unavailable(err)
		}
		all = append(all, changed...)
	}
	return all, nil
}

// AsOf returns the documents as they were at a revision that the replica has reached.
func (r *Replica) AsOf(revision int64) Source { return asOf{r.cache, revision} }

// HoldersAt returns all the documents below some prefixes that named a changed document when it changed, and maybe more.
func (r *Replica) HoldersAt(ctx context.Context, change store.Change, prefixes []string) ([]string, error) {
	return remembered(ctx, r.cache.past.holders, change.Position, func(ctx context.Context) ([]string, error) {
		return asOf{r.cache, change.Revision}.holdersWithin(ctx, []string{change.Path}, prefixes...)
	})
}

// Version returns the document that a change made, or NotFound if the log no longer leads to it.
func (r *Replica) Version(ctx context.Context, path string, p store.Position) (*Document, error) {
	return r.cache.version(ctx, path, p)
}

func (c *cache) version(ctx context.Context, path string, p store.Position) (*Document, error) {
	if d := c.heldVersion(path, p); d != nil {
		return d, nil
	}
	current, err := c.Find(ctx, Key{Path: path})
	if err != nil || current != nil && current.Position == p {
		return current, err
	}
	return c.rebuild(ctx, p, func(ctx context.Context) (*Document, error) {
		made, err := c.editAt(ctx, path, p)
		if err != nil {
			return nil, err
		}
		if made.Kind == store.Created {
			return c.openPast(path, p, made.Inserted)
		}
		// For a reader who goes through a history in order, one step forwards replaces many steps back.
		if previous, ok := c.past.versions.GetIfPresent(made.Previous); ok && made.Kind == store.Changed {
			return c.openPast(path, p, made.Redo(previous.text()))
		}
		return c.rewind(ctx, path, current, p)
	})
}

// heldVersion returns a version that is in memory, or nil.
func (c *cache) heldVersion(path string, p store.Position) *Document {
	if current, ok := c.documents.GetIfPresent(path); ok && current.Position == p {
		return current
	}
	d, _ := c.past.versions.GetIfPresent(p)
	return d
}

// rebuild makes a version once for all who ask together, and only a few versions at a time.
func (c *cache) rebuild(ctx context.Context, p store.Position, build func(context.Context) (*Document, error)) (*Document, error) {
	return remembered(ctx, c.past.versions, p, func(ctx context.Context) (*Document, error) {
		c.past.rebuilding <- struct{}{}
		defer func() { <-c.past.rebuilding }()
		return build(ctx)
	})
}

// editAt returns the edit that made a version; the zero one if the log lacks it.
func (c *cache) editAt(ctx context.Context, path string, p store.Position) (made store.Edit, err error) {
	const aheadBytes = 32 << 10
	if edit, ok := c.past.ahead.GetIfPresent(p); ok && edit.Path == path {
		return *edit, nil
	}
	edits, err := c.store.ListEdits(ctx, path, p.Revision-1, aheadBytes)
	if err != nil {
		return made, store.Unavailable(err)
	}
	for _, edit := range edits {
		if edit.Position == p {
			made = edit
		} else if edit.LogBytes() < aheadBytes {
			c.past.ahead.Set(edit.Position, &edit)
		}
	}
	return made, nil
}

func (c *cache) openPast(path string, p store.Position, text string) (*Document, error) {
	return c.open(store.Document{Entry: store.Entry{Path: path, Position: p, Size: len(text)}, Body: text})
}
