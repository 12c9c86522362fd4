package replica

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
	// outage, if set, ends every wait when it begins.
	outage *outage

	mu   sync.Mutex
	next *round // not started yet
}

// round is one query, with the readers who wait for it.
type round struct {
	done chan struct{}
	err  error
	// readers is guarded by the barrier, and full is closed when there are enough of them.
	readers int
	full    chan struct{}
}

// Under load a query waits a moment for this many readers, since it costs as much as several reads.
const (
	enoughReaders = 16
	gatherTime    = 500 * time.Microsecond
)

func newBarrier(catchUp func(context.Context) error) *barrier {
	return &barrier{catchUp: catchUp, wanted: make(chan *round, 1)}
}

// request has the cache catch up soon.
func (b *barrier) request() { b.nextRound() }

func (b *barrier) nextRound() *round {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.next == nil {
		b.next = &round{done: make(chan struct{}), full: make(chan struct{})}
		b.wanted <- b.next
	}
	b.next.readers++
	if b.next.readers == enoughReaders {
		close(b.next.full)
	}
	return b.next
}

// wait returns once the cache holds nothing older than the call.
func (b *barrier) wait(ctx context.Context) error {
	// During an outage only the poll asks, or every request would try to connect.
	if isClosed(b.outage.whenBegun()) {
		return store.Unavailable(errOutage)
	}
	r := b.nextRound()
	select {
	case <-r.done:
		return r.err
	case <-b.outage.whenBegun():
		return store.Unavailable(errOutage)
	case <-ctx.Done():
		return store.Unavailable(ctx.Err())
	}
}

func (b *barrier) run(ctx context.Context) {
	const timeout = 5 * time.Second
	for busy := false; ; {
		select {
		case <-ctx.Done():
			return
		case r := <-b.wanted:
			if busy {
				select {
				case <-r.full:
				case <-time.After(gatherTime):
				}
			}
			b.mu.Lock()
			b.next, busy = nil, r.readers > 2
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
