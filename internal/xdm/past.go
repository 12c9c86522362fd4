package xdm

import (
	"context"
	"errors"
	"math"
	"sync/atomic"

	"github.com/maypok86/otter/v2"

	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/store"
)

// past remembers what was worked out from the log, since many subscribers ask the same.
type past struct {
	versions *otter.Cache[store.Position, *document]
	// next holds the first change to a document after a revision.
	next *otter.Cache[keyAt, store.Change]
	// listUsers holds the groups that a change to lists may concern.
	listUsers *otter.Cache[store.Position, []string]
	// era counts the flushes. They miss a load in flight, and after a restore its revision may mean another change.
	era atomic.Int64
}

type keyAt struct {
	key
	revision, era int64
}

func newPast(maxBytes int) *past {
	return &past{
		versions: otter.Must(&otter.Options[store.Position, *document]{
			MaximumWeight: uint64(maxBytes + 1),
			Weigher:       func(_ store.Position, d *document) uint32 { return d.footprint() },
		}),
		next:      otter.Must(&otter.Options[keyAt, store.Change]{MaximumSize: 1024}),
		listUsers: otter.Must(&otter.Options[store.Position, []string]{MaximumSize: 16}),
	}
}

func (p *past) flush() {
	p.era.Add(1)
	p.versions.InvalidateAll()
	p.next.InvalidateAll()
	p.listUsers.InvalidateAll()
}

// remembered loads a value once for all who ask together, whichever of them leaves.
func remembered[K comparable, V any](ctx context.Context, c *otter.Cache[K, V], k K, load func(context.Context) (V, error)) (V, error) {
	return c.Get(context.WithoutCancel(ctx), k, otter.LoaderFunc[K, V](func(ctx context.Context, _ K) (V, error) { return load(ctx) }))
}

// asOf finds documents as they were at a revision that the cache has reached.
type asOf struct {
	*cache
	revision int64
}

func (a asOf) find(ctx context.Context, k key) (*document, error) {
	current, err := a.cache.find(ctx, k)
	if err != nil || current != nil && current.Revision <= a.revision {
		return current, err
	}
	next, err := remembered(ctx, a.past.next, keyAt{k, a.revision, a.past.era.Load()}, func(ctx context.Context) (store.Change, error) {
		return a.store.Next(ctx, k.stored(), a.revision)
	})
	switch {
	case errors.Is(err, store.ErrNotFound) || err == nil && next.Kind == store.Created:
		return nil, nil
	case err != nil:
		return nil, store.Unavailable(err)
	}
	return a.version(ctx, next.Path, next.Previous)
}

// beside is asOf just before or after a change, which names the version at its path and so spares the search.
type beside struct {
	asOf
	path string
	// position is zero if there is no document.
	position store.Position
}

func (b beside) find(ctx context.Context, k key) (*document, error) {
	switch {
	case k != key{path: b.path}:
		return b.asOf.find(ctx, k)
	case b.position == store.Position{}:
		return nil, nil
	}
	return b.version(ctx, b.path, b.position)
}

// version returns the document that a change made, or NotFound if the log no longer leads to it.
func (c *cache) version(ctx context.Context, path string, p store.Position) (*document, error) {
	current, err := c.find(ctx, key{path: path})
	if err != nil || current != nil && current.Position == p {
		return current, err
	}
	return remembered(ctx, c.past.versions, p, func(ctx context.Context) (*document, error) {
		made, err := c.store.Edits(ctx, path, p.Revision-1, p.Revision, 1)
		if err != nil {
			return nil, store.Unavailable(err)
		}
		// One step forwards spares one who reads a history in order many steps back.
		if len(made) == 1 && made[0].Position == p && made[0].Kind == store.Changed {
			if previous, ok := c.past.versions.GetIfPresent(made[0].Previous); ok {
				return openPast(path, p, made[0].Redo(previous.text()))
			}
		}
		return c.rewind(ctx, path, current, p)
	})
}

// rewind undoes the edits at a path, from its current document, which may be nil, back to a version.
func (c *cache) rewind(ctx context.Context, path string, current *document, p store.Position) (*document, error) {
	const page = 256
	text, last, started := []byte(current.text()), int64(math.MaxInt64), current != nil
	// newer is the version that text holds; zero between a deletion and the next creation.
	var newer store.Position
	if started {
		last, newer = current.Revision, current.Position
	}
	gone := refusal.NotFound.New("revision %d is no longer in the log", p.Revision)
	for {
		edits, err := c.store.Edits(ctx, path, p.Revision, last, page)
		if err != nil {
			return nil, store.Unavailable(err)
		}
		if len(edits) == 0 {
			return nil, gone
		}
		for _, edit := range edits {
			// With no current document, the start is a deletion; anything later is newer than this call.
			if last, started = edit.Revision-1, started || edit.Kind == store.Deleted; !started {
				continue
			}
			// After a restore the log may hold the edits of another text.
			if versionAfter(edit.Change) != newer {
				return nil, gone
			}
			if text, newer = edit.Undo(text), edit.Previous; newer == p {
				return openPast(path, p, string(text))
			}
		}
	}
}

// versionAfter returns the version that a change made; zero for a deletion.
func versionAfter(change store.Change) store.Position {
	if change.Kind == store.Deleted {
		return store.Position{}
	}
	return change.Position
}

func openPast(path string, p store.Position, text string) (*document, error) {
	return open(store.Document{Entry: store.Entry{Path: path, Position: p, Size: len(text)}, Body: text})
}
