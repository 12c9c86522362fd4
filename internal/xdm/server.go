package xdm

import (
	"context"
	"errors"
	"log/slog"
	"slices"
	"time"

	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/replica"
	"github.com/mcx-gms/gms/internal/store"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// Config is how a Server judges and keeps documents.
type Config struct {
	// Strict rejects the non-standard XML that some deployed clients send.
	Strict bool
	// MaxBytes limits a document, and CacheBytes all that are held in memory.
	MaxBytes, CacheBytes int
	// Limits bound the XML of a document.
	Limits xmldoc.Limits
	// Quota limits what a user who is no server or administrator may put in its tree. A part that is 0 is no limit.
	Quota store.Size
	// Retention is how long changes stay in the log; 0 for ever.
	Retention time.Duration
	// ServeStale is how long reads go on from memory once the store is unreachable.
	ServeStale time.Duration
	Log        *slog.Logger
	// Now is the clock; time.Now if nil.
	Now func() time.Time
}

// Server is the documents of one store, as one replica serves them.
type Server struct {
	config  Config
	usages  []*Usage
	store   *store.Store
	replica *replica.Replica
}

// New starts a server for some usages. The caller must Close it.
func New(ctx context.Context, st *store.Store, config Config, usages []*Usage) (*Server, error) {
	if config.Now == nil {
		config.Now = time.Now
	}
	s := &Server{config: config, store: st, usages: append(slices.Clone(usages), capabilitiesUsage(), directoryUsage())}
	var err error
	s.replica, err = replica.New(ctx, st, replica.Config{
		CacheBytes: config.CacheBytes, Retention: config.Retention, ServeStale: config.ServeStale, Log: config.Log, Now: config.Now,
		Open: s.open, IndexChanges: indexChanges,
	})
	return s, err
}

// Close stops the server's work. No call may be in progress, or follow.
func (s *Server) Close() { s.replica.Close() }

// CatchUp says why the store cannot be read now.
func (s *Server) CatchUp(ctx context.Context) error { return s.replica.CatchUp(ctx) }

// Ready says why no read can be answered now, not even a stale one.
func (s *Server) Ready(ctx context.Context) error {
	if err := s.CatchUp(ctx); err != nil && !s.ServesStale() {
		return err
	}
	return nil
}

// ServesStale reports whether reads are answered from memory because the store is unreachable.
func (s *Server) ServesStale() bool { return s.replica.ServesStale() }

// Stats returns the present figures of the cache.
func (s *Server) Stats() replica.Stats { return s.replica.Stats() }

// Config returns what the server was started with.
func (s *Server) Config() Config { return s.config }

// IsHidden reports whether an error leaves a reader with no document: there is none, or none that it may read.
func IsHidden(err error) bool {
	return errors.Is(err, refusal.Forbidden) || errors.Is(err, refusal.NotFound)
}
