package xdm

import (
	"context"
	"sync"
	"time"

	"github.com/mcx-gms/gms/internal/store"
)

// barrier makes reads fresh at the price of one query for all who wait. A
// reader shares only a query that starts after it arrives: one in flight may
// have missed a write that was acknowledged in between.
type barrier struct {
	catchUp func(context.Context) error
	wanted  chan *round

	mu   sync.Mutex
	next *round // not started yet
}

type round struct {
	done chan struct{}
	err  error
}

func newBarrier(catchUp func(context.Context) error) *barrier {
	return &barrier{catchUp: catchUp, wanted: make(chan *round, 1)}
}

// request has the cache catch up soon.
func (b *barrier) request() { b.nextRound() }

func (b *barrier) nextRound() *round {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.next == nil {
		b.next = &round{done: make(chan struct{})}
		b.wanted <- b.next
	}
	return b.next
}

// wait returns once the cache holds nothing older than the call.
func (b *barrier) wait(ctx context.Context) error {
	r := b.nextRound()
	select {
	case <-r.done:
		return r.err
	case <-ctx.Done():
		return store.Unavailable(ctx.Err())
	}
}

func (b *barrier) run(ctx context.Context) {
	const timeout = 5 * time.Second
	for {
		select {
		case <-ctx.Done():
			return
		case r := <-b.wanted:
			b.mu.Lock()
			b.next = nil
			b.mu.Unlock()

			bounded, cancel := context.WithTimeout(ctx, timeout)
			if err := b.catchUp(bounded); err != nil {
				r.err = store.Unavailable(err)
			}
			cancel()
			close(r.done)
		}
	}
}
