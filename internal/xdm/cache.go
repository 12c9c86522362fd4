package xdm

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"
	"time"

	"github.com/maypok86/otter/v2"

	"github.com/mcx-gms/gms/internal/store"
)

const (
	// furthestBehind is how many changes are worth catching up on; beyond it, starting afresh is cheaper.
	furthestBehind = 10_000
	// recentChanges are kept in memory, so that followers of the log need no query of their own.
	recentChanges = 4096
)

// cache holds documents as they were at one position of the log.
type cache struct {
	store     *store.Store
	documents *otter.Cache[string, *document] // by path
	// paths are hints, by group ID. Each is checked against the document that it leads to.
	paths *otter.Cache[string, string]
	past  *past

	hits, misses atomic.Uint64

	mu       sync.Mutex
	position store.Position
	caughtUp time.Time
	// fills are the reads from the store that no change has overtaken.
	fills map[key]*fill
	// recent are the last changes up to the position, and recentFrom what they follow.
	recent     []store.Change
	recentFrom store.Position
	// moved is closed when the position next changes. It is nil while nobody waits.
	moved chan struct{}
}

type fill struct {
	done     chan struct{}
	document *document
	err      error
}

func newCache(st *store.Store, head store.Position, maxBytes int) *cache {
	const entryBytes = 128
	hintBytes := uint64(maxBytes/32 + 1)
	return &cache{
		store: st, position: head, caughtUp: time.Now(), recentFrom: head, past: newPast(maxBytes / 8), fills: map[key]*fill{},
		documents: otter.Must(&otter.Options[string, *document]{
			MaximumWeight: uint64(maxBytes/32*27 + 1),
			Weigher:       func(_ string, d *document) uint32 { return d.footprint() },
		}),
		paths: otter.Must(&otter.Options[string, string]{
			MaximumWeight: hintBytes,
			Weigher:       func(id, path string) uint32 { return uint32(entryBytes + len(id) + len(path)) },
		}),
	}
}

func (c *cache) find(ctx context.Context, k key) (*document, error) {
	path := k.path
	if k.group != "" {
		path, _ = c.paths.GetIfPresent(k.group)
	}
	if d, ok := c.documents.GetIfPresent(path); ok && (k.group == "" || d.GroupID == k.group) {
		c.hits.Add(1)
		return d, nil
	}
	c.misses.Add(1)

	c.mu.Lock()
	f, shared := c.fills[k]
	if !shared && len(c.fills) >= maxWaitingReads {
		c.mu.Unlock()
		return nil, tooManyReads()
	} else if !shared {
		f = &fill{done: make(chan struct{})}
		c.fills[k] = f
	}
	c.mu.Unlock()
	if !shared {
		c.fill(context.WithoutCancel(ctx), k, f)
	}
	<-f.done
	return f.document, f.err
}

func (c *cache) fill(ctx context.Context, k key, f *fill) {
	f.err = errors.New("reading a stored document panicked")
	defer func() {
		c.mu.Lock()
		defer c.mu.Unlock()
		if c.fills[k] == f {
			delete(c.fills, k)
			// One newer than the position could be undone by a restore that the log would not show.
			if f.document != nil && f.document.Revision <= c.position.Revision {
				c.keep(f.document)
			}
		}
		close(f.done)
	}()
	f.document, f.err = load(ctx, c.store, k)
}

func (c *cache) keep(d *document) {
	c.documents.Set(d.Path, d)
	if d.GroupID != "" {
		c.paths.Set(d.GroupID, d.Path)
	}
}

func (c *cache) at() store.Position {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.position
}

// catchUp drops what the log says has changed.
func (c *cache) catchUp(ctx context.Context) error {
	// Most often nothing has changed, and the head alone shows that for much less.
	var changes []store.Change
	head, err := c.store.Head(ctx)
	if from := c.at(); err == nil && head != from {
		changes, err = c.store.Since(ctx, from, furthestBehind)
	}
	switch {
	case errors.Is(err, store.ErrDiverged) || len(changes) == furthestBehind:
		return c.flush(ctx)
	case err == nil && !c.advance(changes):
		return c.flush(ctx)
	}
	return err
}

// advance applies changes, unless they show that a restore has undone a write
// which this replica took in while they were read.
func (c *cache) advance(changes []store.Change) (ok bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, change := range changes {
		if change.Revision == c.position.Revision && change.Position != c.position {
			return false
		}
		c.apply(change)
	}
	c.caughtUp = time.Now()
	return true
}

func (c *cache) apply(change store.Change) {
	if change.Revision > c.position.Revision {
		c.moveTo(change.Position)
		if c.recent = append(c.recent, change); len(c.recent) > recentChanges {
			c.recentFrom, c.recent = c.recent[0].Position, c.recent[1:]
		}
		c.documents.Invalidate(change.Path)
		delete(c.fills, key{path: change.Path})
		delete(c.fills, key{group: change.GroupID})
	}
}

func (c *cache) moveTo(p store.Position) {
	if c.position = p; c.moved != nil {
		close(c.moved)
		c.moved = nil
	}
}

func (c *cache) flush(ctx context.Context) error {
	head, err := c.store.Head(ctx)
	if err != nil {
		return err
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	c.moveTo(head)
	c.recent, c.recentFrom = nil, head
	c.past.flush()
	c.documents.InvalidateAll()
	clear(c.fills)
	return nil
}

// committed takes in this replica's own write, so that nobody reads it back.
func (c *cache) committed(from store.Position, log []store.Edit, documents []*document) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.position == from {
		for _, edit := range log {
			c.apply(edit.Change)
		}
	}
	if len(log) > 0 && c.position == log[len(log)-1].Position {
		for _, d := range documents {
			c.keep(d)
		}
	}
}
