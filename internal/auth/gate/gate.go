package gate

import (
	"context"
	"sync"
	"sync/atomic"
	"time"

	"github.com/mcx-gms/gms/internal/refusal"
)

// Gate lets a number of callers in at a time, in the order of their arrival.
type Gate struct {
	work    string
	inside  chan struct{}
	waiting atomic.Int64
	queue   int64
	wait    time.Duration
}

// New returns a gate with some places, at which up to queue callers wait, each for a time. A refusal names the work.
func New(work string, places, queue int, wait time.Duration) *Gate {
	return &Gate{work: work, inside: make(chan struct{}, places), queue: int64(queue), wait: wait}
}

// Enter takes a place, or returns refusal.TooMany. The caller must call leave, and may do so more than once.
func (g *Gate) Enter(ctx context.Context) (leave func(), err error) {
	select {
	case g.inside <- struct{}{}:
	default:
		if !g.await(ctx) {
			return nil, refusal.TooMany.New("the server is busy with %s; try again", g.work)
		}
	}
	return sync.OnceFunc(func() { <-g.inside }), nil
}

func (g *Gate) await(ctx context.Context) (entered bool) {
	defer g.waiting.Add(-1)
	if g.waiting.Add(1) > g.queue {
		return false
	}
	select {
	case g.inside <- struct{}{}:
		return true
	case <-time.After(g.wait):
	case <-ctx.Done():
	}
	return false
}
