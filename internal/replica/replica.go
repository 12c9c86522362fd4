package replica

import (
	"context"
	"log/slog"
	"math"
	"sync"
	"sync/atomic"
	"time"

	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/store"
)

// Key names a document.
type Key = store.Key

// Document is one version of a stored document. It never changes once it is shared.
type Document struct {
	store.Document
	Content Content
}

// Content is what the replica's user makes of a document's bytes.
type Content interface {
	// Footprint estimates the bytes of memory that the document holds.
	Footprint() int
	// NamesAny reports whether the membership index lists the document as a holder of any of some members.
	NamesAny(members []string) bool
}

func (d *Document) weight() uint32 { return uint32(min(d.Content.Footprint(), math.MaxInt32)) }

// text is "" for a nil document.
func (d *Document) text() string {
	if d == nil {
		return ""
	}
	return d.Body
}

// Source is the documents at some moment: now, in the past, or within a batch of writes.
type Source interface {
	// Find returns nil if there is no such document.
	Find(ctx context.Context, k Key) (*Document, error)
	// ListPaths returns, in order, up to limit paths below a prefix. In the past, it may
	// list a document that did not exist then.
	ListPaths(ctx context.Context, prefix string, limit int) ([]string, error)
	// ListHolders returns, in order, the group IDs and paths of all the documents that name any of the
	// members, directly or through others. It may return more, so the documents themselves decide.
	// The caller must not change the result.
	ListHolders(ctx context.Context, members []string) ([]string, error)
}

// Config is how a Replica keeps documents.
type Config struct {
	// CacheBytes limits all that is held in memory.
	CacheBytes int
	// Retention is how long changes stay in the log; 0 for ever.
	Retention time.Duration
	// ServeStale is how long reads go on from memory once the store is unreachable.
	ServeStale time.Duration
	Log        *slog.Logger
	Now        func() time.Time
	// Open gives a row of the store its Content.
	Open func(store.Document) (*Document, error)
	// IndexChanges returns what a change does to the membership index. Either side may be nil.
	IndexChanges func(before, after *Document) (left, joined []store.Membership)
}

// Replica reads and writes the documents of a store that other replicas share.
type Replica struct {
	config  Config
	store   *store.Store
	cache   *cache
	barrier *barrier
	// outage is nil unless stale answers may be served.
	outage *outage
	writes chan *write
	// sizes belong to the goroutine that commits.
	sizes treeSizes
	// queued counts the writes that wait or run, and waiting the reads at the barrier.
	queued, waiting atomic.Int32

	stop    context.CancelFunc
	workers sync.WaitGroup
}

// New starts a replica. The caller must Close it.
func New(ctx context.Context, st *store.Store, config Config) (*Replica, error) {
	head, err := st.GetHead(ctx)
	if err != nil {
		return nil, err
	}
	r := &Replica{config: config, store: st, cache: newCache(st, head, config), writes: make(chan *write)}
	r.barrier = newBarrier(r.cache.catchUp)
	ctx, r.stop = context.WithCancel(context.WithoutCancel(ctx))
	if config.ServeStale > 0 {
		r.outage, r.cache.inventory = newOutage(st, config.Log), &inventory{cache: r.cache, config: config}
		r.barrier.catchUp, r.barrier.outage = r.outage.watching(r.cache.catchUp), r.outage
		r.workers.Go(func() { r.cache.inventory.keepCurrent(ctx, r) })
	}
	r.workers.Go(func() { r.barrier.run(ctx) })
	r.workers.Go(func() { r.commitWrites(ctx) })
	r.workers.Go(func() { r.followLog(ctx) })
	if config.Retention > 0 {
		r.workers.Go(func() { pruneLog(ctx, st.PruneLog, config) })
	}
	return r, nil
}

// Close stops the replica's work. No call may be in progress, or follow.
func (r *Replica) Close() {
	r.stop()
	r.workers.Wait()
}

// CatchUp says why the store cannot be read now.
func (r *Replica) CatchUp(ctx context.Context) error { return r.barrier.wait(ctx) }

// maxWaitingReads bounds the reads at the barrier, and the documents being fetched.
const maxWaitingReads = 8192

func tooManyReads() error {
	return refusal.Overloaded("the server has its limit of %d reads waiting; try again", maxWaitingReads)
}

// Current returns a source that holds every write that any replica acknowledged before the call. If the
// store is unreachable, it may return a stale one instead, with the time since the store last answered.
func (r *Replica) Current(ctx context.Context) (source Source, staleFor time.Duration, err error) {
	defer r.waiting.Add(-1)
	if r.waiting.Add(1) > maxWaitingReads {
		return nil, 0, tooManyReads()
	}
	switch err := r.barrier.wait(ctx); {
	case err == nil:
		return r.cache, 0, nil
	case r.mayServeStaleAfter(err):
		return r.cache, max(r.cache.lag(), time.Nanosecond), nil
	default:
		return nil, 0, err
	}
}

// Position returns the last change that the replica knows of.
func (r *Replica) Position() store.Position { return r.cache.at() }

// Known returns the documents as they are at that position or later, without waiting for the store's newest.
func (r *Replica) Known() Source { return r.cache }

// MayBeReused reports whether this replica has seen a database restore that may have given a revision's number to another change.
func (r *Replica) MayBeReused(revision int64) bool {
	r.cache.mu.Lock()
	defer r.cache.mu.Unlock()
	return revision <= r.cache.restoredFrom
}
