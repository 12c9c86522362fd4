package xdm

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/mcx-gms/gms/internal/store"
)

// followLog keeps the cache's position moving while no request does. The store's
// wake-up makes that prompt, and the poll makes it certain.
func (s *Server) followLog(ctx context.Context) {
	s.workers.Go(func() { s.store.Listen(ctx, s.barrier.request) })
	poll := time.NewTicker(500 * time.Millisecond)
	defer poll.Stop()
	for {
		select {
		case <-ctx.Done():
			return
		case <-poll.C:
			s.barrier.request()
		}
	}
}

// movedFrom returns a channel that is closed once the cache is not at a position.
func (c *cache) movedFrom(p store.Position) <-chan struct{} {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.position != p {
		already := make(chan struct{})
		close(already)
		return already
	}
	if c.moved == nil {
		c.moved = make(chan struct{})
	}
	return c.moved
}

// changesAfter returns up to limit changes from a position to the cache's own,
// or store.ErrDiverged.
func (c *cache) changesAfter(ctx context.Context, p store.Position, limit int) ([]store.Change, error) {
	c.mu.Lock()
	head, recent, from := c.position, c.recent, c.recentFrom
	c.mu.Unlock()

	if skip := p.Revision - from.Revision; skip >= 0 {
		if skip > int64(len(recent)) || skip == 0 && p != from || skip > 0 && p != recent[skip-1].Position {
			return nil, store.ErrDiverged
		}
		return slices.Clip(recent[skip:min(len(recent), int(skip)+limit)]), nil
	}
	changes, err := c.store.Since(ctx, p, int(min(int64(limit), head.Revision-p.Revision)))
	if err != nil && !errors.Is(err, store.ErrDiverged) {
		err = store.Unavailable(err)
	}
	return changes, err
}

// Feed follows the change log for one who keeps others up to date.
type Feed struct {
	server   *Server
	position store.Position
}

// Follow returns a feed that starts now.
func (s *Server) Follow() *Feed { return &Feed{s, s.cache.at()} }

// Moved returns a channel that is closed once Next has something to say.
func (f *Feed) Moved() <-chan struct{} { return f.server.cache.movedFrom(f.position) }

// Next returns the topics that have changed since the last call. If all is set,
// the log cannot tell, and anything may have.
func (f *Feed) Next(ctx context.Context) (topics []string, all bool, err error) {
	changes, err := f.server.cache.changesAfter(ctx, f.position, furthestBehind)
	if errors.Is(err, store.ErrDiverged) || len(changes) == furthestBehind {
		f.position = f.server.cache.at()
		return nil, true, nil
	}
	for _, change := range changes {
		topics, f.position = appendTopics(topics, change), change.Position
	}
	slices.Sort(topics)
	return slices.Compact(topics), false, err
}
