package replica

import (
	"context"
	"fmt"
	"runtime/debug"
	"time"

	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/store"
)

// maxQueuedWrites bounds how long a write waits. Reads have a queue of their own.
const maxQueuedWrites = 1024

// write is a transaction that waits for its turn.
type write struct {
	run  func(*Batch) error
	err  error
	done chan struct{}
}

// Transact is the one write path. It runs a function while no other write can, on any
// replica, and returns once what it staged is durable. If the function fails, nothing is written.
func (r *Replica) Transact(ctx context.Context, run func(*Batch) error) error {
	w := &write{run: run, done: make(chan struct{})}
	defer r.queued.Add(-1)
	if r.queued.Add(1) > maxQueuedWrites {
		return refusal.Overloaded("the server has its limit of %d writes waiting; try again", maxQueuedWrites)
	}
	select {
	case r.writes <- w:
		<-w.done
		return w.err
	case <-ctx.Done():
		return store.Unavailable(ctx.Err())
	}
}

func (r *Replica) commitWrites(ctx context.Context) {
	for {
		select {
		case <-ctx.Done():
			return
		case first := <-r.writes:
			r.commit(ctx, first)
		}
	}
}

// commit puts the writes that are waiting into one commit, to get past the
// store's one lock. Even a refusal waits for it, since it may rest on an
// earlier write of the batch.
func (r *Replica) commit(ctx context.Context, first *write) {
	const batchTime = 50 * time.Millisecond
	taken := []*write{first}
	var b *Batch
	err := r.store.CommitBatch(ctx, func(head store.Position) (store.Batch, error) {
		if r.cache.at() != head {
			if err := r.barrier.wait(ctx); err != nil {
				return store.Batch{}, err
			}
		}
		b = r.newBatch(head)
		b.sizes = r.sizes.asOf(head)
		deadline := time.Now().Add(batchTime)
		for w := first; w != nil; {
			w.stageIn(b)
			if time.Now().After(deadline) {
				break
			}
			w, taken = r.takeWaiting(taken)
		}
		return b.rows(r.config.IndexChanges), nil
	})

	if err == nil {
		r.cache.committed(b.head, b.log, b.documents())
		r.sizes = b.sizesAfter()
	} else {
		err = store.Unavailable(err)
	}
	// If the lock could not be taken, fail the queued writes too: each would wait as long for the same answer.
	for w := first; b == nil && w != nil; {
		w, taken = r.takeWaiting(taken)
	}
	for _, w := range taken {
		if err != nil {
			w.err = err
		}
		close(w.done)
	}
}

func (r *Replica) takeWaiting(taken []*write) (*write, []*write) {
	select {
	case w := <-r.writes:
		return w, append(taken, w)
	default:
		return nil, taken
	}
}

func (w *write) stageIn(b *Batch) {
	mark := len(b.log)
	if w.err = Recovering(func() error { return w.run(b) }); w.err != nil {
		b.rollBack(mark)
	}
}

// Recovering runs a write, and returns a panic as its error.
func Recovering(run func() error) (err error) {
	defer func() {
		if p := recover(); p != nil {
			err = fmt.Errorf("a write panicked: %v\n%s", p, debug.Stack())
		}
	}()
	return run()
}
