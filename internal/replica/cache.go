package replica

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"
	"time"

	"github.com/maypok86/otter/v2"

	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/store"
)

const (
	// furthestBehind is how many changes are worth catching up on; beyond it, starting afresh is cheaper.
	furthestBehind = 10_000
	// recentChanges are kept in memory, so that followers of the log need no query of their own.
	recentChanges = 4096
	// entryBytes is what a small entry of a cache takes, beside its strings.
	entryBytes = 128
	// documentParts is how many of 32 parts of the memory documents get.
	documentParts = 23
)

// cache holds documents as they were at one position of the log.
type cache struct {
	store     *store.Store
	open      func(store.Document) (*Document, error)
	documents *otter.Cache[string, *Document] // by path
	// paths are hints, by group ID. Each is checked against the document that it leads to.
	paths *otter.Cache[string, string]
	// absent holds the keys that have no document.
	absent *otter.Cache[Key, struct{}]
	census *census
	past   *past
	listings
	// inventory is asked when the store fails. It is nil unless stale answers may be served.
	inventory *inventory

	hits, misses atomic.Uint64

	mu       sync.Mutex
	position store.Position
	caughtUp time.Time
	// fills are the reads from the store that no change has overtaken.
	fills map[Key]*fill
	// recent are the last changes up to the position, and recentFrom what they follow.
	recent     []store.Change
	recentFrom store.Position
	// restoredFrom is the highest revision that this replica has seen a database restore take back.
	restoredFrom int64
	// moved is closed when the position next changes. It is nil while nobody waits.
	moved chan struct{}
}

// fill is one read from the store, which all who want that document share.
type fill struct {
	done     chan struct{}
	document *Document
	err      error
}

// newCache gives past versions four of 32 parts of the memory, and hints, absences, the census and each kind of listing one.
func newCache(st *store.Store, head store.Position, config Config) *cache {
	const bytesForAPath, fullFolders = 128, 8
	part := uint64(config.CacheBytes / 32)
	return &cache{
		store: st, open: config.Open, position: head, caughtUp: time.Now(), recentFrom: head, past: newPast(4*part + 1), fills: map[Key]*fill{},
		listings: newListings(part + 1), census: newCensus(int(part / bytesForAPath / fullFolders)),
		documents: otter.Must(&otter.Options[string, *Document]{
			MaximumWeight: documentParts*part + 1,
			Weigher:       func(_ string, d *Document) uint32 { return d.weight() },
		}),
		paths: otter.Must(&otter.Options[string, string]{
			MaximumWeight: part + 1,
			Weigher:       func(id, path string) uint32 { return uint32(entryBytes + len(id) + len(path)) },
		}),
		absent: otter.Must(&otter.Options[Key, struct{}]{
			MaximumWeight: part + 1,
			Weigher:       func(k Key, _ struct{}) uint32 { return uint32(entryBytes + len(k.Path) + len(k.GroupID)) },
		}),
	}
}

func (c *cache) Find(ctx context.Context, k Key) (*Document, error) {
	path := k.Path
	if k.GroupID != "" {
		path, _ = c.paths.GetIfPresent(k.GroupID)
	}
	if d, ok := c.documents.GetIfPresent(path); ok && (k.GroupID == "" || d.GroupID == k.GroupID) {
		c.hits.Add(1)
		return d, nil
	}
	if _, isAbsent := c.absent.GetIfPresent(k); isAbsent || c.census.lacks(k.Path) {
		c.hits.Add(1)
		return nil, nil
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
	if f.document == nil && f.err == nil {
		c.takeCensus(ctx, k.Path)
	}
	if errors.Is(f.err, refusal.Unavailable) {
		if d, known := c.inventory.find(ctx, k); known {
			return d, nil
		}
	}
	return f.document, f.err
}

func (c *cache) fill(ctx context.Context, k Key, f *fill) {
	var readAt store.Position
	f.err = errors.New("reading a stored document panicked")
	defer func() {
		c.mu.Lock()
		defer c.mu.Unlock()
		defer close(f.done)
		if c.fills[k] != f {
			return // a change has overtaken the read
		}
		delete(c.fills, k)
		// Do not cache what is ahead of our log position: a database restore could undo it unnoticed.
		switch {
		case f.err != nil || readAt.Revision > c.position.Revision:
		case f.document != nil:
			c.keep(f.document)
		default:
			c.absent.Set(k, struct{}{})
		}
	}()
	row, err := c.store.GetDocument(ctx, k)
	readAt = row.Position
	switch {
	case errors.Is(err, store.ErrNotFound):
		f.err = nil
	case err != nil:
		f.err = store.Unavailable(err)
	default:
		f.document, f.err = c.open(row)
	}
}

func (c *cache) keep(d *Document) {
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

// lag is the time since the cache last made sure of its position.
func (c *cache) lag() time.Duration {
	c.mu.Lock()
	defer c.mu.Unlock()
	return time.Since(c.caughtUp)
}

// catchUp drops what the log says has changed.
func (c *cache) catchUp(ctx context.Context) error {
	// Most often nothing has changed, and the head alone shows that for much less.
	var changes []store.Change
	head, err := c.store.GetHead(ctx)
	if from := c.at(); err == nil && head != from {
		changes, err = c.store.ListChangesSince(ctx, from, furthestBehind)
	}
	switch {
	case len(changes) == furthestBehind:
		return c.flush(ctx)
	case errors.Is(err, store.ErrDiverged) || err == nil && !c.advance(changes):
		c.mu.Lock()
		c.restoredFrom = max(c.restoredFrom, c.position.Revision)
		c.mu.Unlock()
		return c.flush(ctx)
	}
	return err
}

// advance applies changes from the log. It returns false if they contradict the cache: a restore has
// then undone a write that this replica committed while the changes were being read.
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
	if change.Revision <= c.position.Revision {
		return
	}
	c.moveTo(change.Position)
	c.recent = append(c.recent, change)
	if len(c.recent) > recentChanges {
		c.recentFrom, c.recent = c.recent[0].Position, c.recent[1:]
	}
	c.documents.Invalidate(change.Path)
	c.forgetFoldersOf(change)
	c.census.apply(change)
	for _, k := range []Key{{Path: change.Path}, {GroupID: change.GroupID}} {
		c.absent.Invalidate(k)
		delete(c.fills, k)
	}
}

func (c *cache) moveTo(p store.Position) {
	c.position = p
	if c.moved != nil {
		close(c.moved)
		c.moved = nil
	}
}

func (c *cache) flush(ctx context.Context) error {
	head, err := c.store.GetHead(ctx)
	if err != nil {
		return err
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	c.moveTo(head)
	c.recent, c.recentFrom, c.caughtUp = nil, head, time.Now()
	c.past.flush()
	c.census.flush()
	c.documents.InvalidateAll()
	c.absent.InvalidateAll()
	c.folders.InvalidateAll()
	c.holders.InvalidateAll()
	clear(c.fills)
	return nil
}

// committed takes in this replica's own write, so that it need not be read back from the store.
func (c *cache) committed(from store.Position, log []store.Edit, documents []*Document) {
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
