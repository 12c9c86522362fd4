package xdm

import (
	"context"
	"errors"
	"log/slog"
	"sync"
	"sync/atomic"
	"time"

	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/store"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// Config is how a Server judges and keeps documents.
type Config struct {
	// Strict refuses the spellings in the field.
	Strict bool
	// Domain, if set, is the only one that a new group's ID may have.
	Domain string
	// MaxBytes limits a document, and CacheBytes all that are held in memory.
	MaxBytes, CacheBytes int
	// Limits bound a document that the server completes itself.
	Limits xmldoc.Limits
	// Quota limits what a user who is no server or administrator may put in its tree. A part that is 0 is no limit.
	Quota store.Size
	// Retention is how long changes stay in the log; 0 for ever.
	Retention time.Duration
	Log       *slog.Logger
	// Now is the clock; time.Now if nil.
	Now func() time.Time
}

// Server is the documents of one store, as one replica serves them.
type Server struct {
	config  Config
	store   *store.Store
	cache   *cache
	barrier *barrier
	startUp *catalog[*startUpIndex]
	writes  chan *write
	// sizes belong to the goroutine that commits.
	sizes treeSizes
	// queued counts the writes that wait or run, and waiting the reads at the barrier.
	queued, waiting atomic.Int32

	// running ends at Close.
	running context.Context
	stop    context.CancelFunc
	workers sync.WaitGroup
}

// New starts a server on a store. The caller must Close it.
func New(ctx context.Context, st *store.Store, config Config) (*Server, error) {
	if config.Now == nil {
		config.Now = time.Now
	}
	head, err := st.Head(ctx)
	if err != nil {
		return nil, err
	}
	s := &Server{config: config, store: st, cache: newCache(st, head, config.CacheBytes), writes: make(chan *write)}
	s.startUp = newStartUpCatalog(s.cache)
	s.barrier = newBarrier(s.cache.catchUp)
	s.running, s.stop = context.WithCancel(context.WithoutCancel(ctx))
	s.workers.Go(func() { s.barrier.run(s.running) })
	s.workers.Go(func() { s.commitWrites(s.running) })
	s.workers.Go(func() { s.followLog(s.running) })
	if config.Retention > 0 {
		s.workers.Go(func() { s.prune(s.running) })
	}
	return s, nil
}

// Close stops the server's work. No call may be in progress, or follow.
func (s *Server) Close() {
	s.stop()
	s.workers.Wait()
}

// Ready says why the store cannot be read now.
func (s *Server) Ready(ctx context.Context) error { return s.barrier.wait(ctx) }

func isForbidden(err error) bool { return errors.Is(err, refusal.Forbidden) }

// isHidden reports whether an error leaves a reader with no document.
func isHidden(err error) bool { return isForbidden(err) || errors.Is(err, refusal.NotFound) }
