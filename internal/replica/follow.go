package replica

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/mcx-gms/gms/internal/store"
)

// followLog keeps the cache's position moving while no request does. The store's
// wake-up makes that prompt, and the poll makes it certain.
func (r *Replica) followLog(ctx context.Context) {
	r.workers.Go(func() { r.store.ListenForCommits(ctx, r.barrier.request) })
	poll := time.NewTicker(500 * time.Millisecond)
	defer poll.Stop()
	for {
		select {
		case <-ctx.Done():
			return
		case <-poll.C:
			r.barrier.request()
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
	changes, err := c.store.ListChangesSince(ctx, p, int(min(int64(limit), head.Revision-p.Revision)))
	if err != nil && !errors.Is(err, store.ErrDiverged) {
		err = store.Unavailable(err)
	}
	return changes, err
}

// Feed follows the change log from a position.
type Feed struct {
	cache *cache
	// Position is the last change that the follower has accounted for. The follower moves it.
	Position store.Position
}

// Follow returns a feed that starts now.
func (r *Replica) Follow() *Feed { return &Feed{r.cache, r.cache.at()} }

// Moved returns a channel that is closed once there are changes after the position.
func (f *Feed) Moved() <-chan struct{} { return f.cache.movedFrom(f.Position) }

// Peek returns up to limit changes after the position, or store.ErrDiverged if the log no longer holds that.
func (f *Feed) Peek(ctx context.Context, limit int) ([]store.Change, error) {
	return f.cache.changesAfter(ctx, f.Position, limit)
}

// Next returns all the changes after the position, and moves past them. If lost is set, the log
// cannot tell or is too far ahead, and anything may have changed.
func (f *Feed) Next(ctx context.Context) (changes []store.Change, lost bool, err error) {
	changes, err = f.Peek(ctx, furthestBehind)
	if errors.Is(err, store.ErrDiverged) || len(changes) == furthestBehind {
		f.Position = f.cache.at()
		return nil, true, nil
	}
	if len(changes) > 0 {
		f.Position = changes[len(changes)-1].Position
	}
	return changes, false, err
}
