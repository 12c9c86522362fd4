package xdm

import (
	"context"
	"fmt"
	"runtime/debug"
	"time"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/store"
	"github.com/mcx-gms/gms/internal/xcap"
)

// maxQueuedWrites bounds how long a write waits. Reads have a queue of their own.
const maxQueuedWrites = 1024

// write is a transaction that waits for its turn.
type write struct {
	transaction
	run  func(*transaction) error
	err  error
	done chan struct{}
	// path is the last document that it changed, for the log.
	path string
}

// transact is the one write path. It runs a function while no other write can,
// on any replica, and returns once what it staged is durable.
func (s *Server) transact(ctx context.Context, who auth.Identity, run func(*transaction) error) (xcap.Written, error) {
	w := &write{transaction: transaction{reading: reading{Server: s, ctx: ctx}, who: who}, run: run, done: make(chan struct{})}
	defer s.queued.Add(-1)
	if s.queued.Add(1) > maxQueuedWrites {
		return xcap.Written{}, refusal.Unavailable.New("the server has its limit of %d writes waiting; try again", maxQueuedWrites)
	}
	select {
	case s.writes <- w:
		<-w.done
	case <-ctx.Done():
		w.err = store.Unavailable(ctx.Err())
	}
	if w.err != nil {
		return xcap.Written{}, w.err
	}
	if w.path != "" && len(w.written.Warnings) > 0 {
		s.config.Log.WarnContext(ctx, "stored with warnings", "document", w.path, "by", who.Name(), "warnings", w.written.Warnings)
	}
	return w.written, nil
}

func (s *Server) commitWrites(ctx context.Context) {
	for {
		select {
		case <-ctx.Done():
			return
		case first := <-s.writes:
			s.commit(ctx, first)
		}
	}
}

// commit puts the writes that are waiting into one commit, to get past the
// store's one lock. Even a refusal waits for it, since it may rest on an
// earlier write of the batch.
func (s *Server) commit(ctx context.Context, first *write) {
	const batchTime = 50 * time.Millisecond
	taken := []*write{first}
	var b *batch
	err := s.store.Update(ctx, func(head store.Position) (store.Batch, error) {
		if s.cache.at() != head {
			if err := s.barrier.wait(ctx); err != nil {
				return store.Batch{}, err
			}
		}
		b = newBatch(s.cache, head)
		b.sizes = s.sizes.asOf(head)
		deadline := time.Now().Add(batchTime)
		for w := first; w != nil; {
			w.stageIn(b)
			if w = nil; time.Now().Before(deadline) {
				w, taken = s.takeWaiting(taken)
			}
		}
		return b.rows(), nil
	})

	if err == nil {
		s.cache.committed(b.head, b.log, b.documents())
		s.sizes = b.sizesAfter()
	} else {
		err = store.Unavailable(err)
	}
	// With no lock to be had, those in the queue would each wait as long for the same answer.
	for w := first; b == nil && w != nil; {
		w, taken = s.takeWaiting(taken)
	}
	for _, w := range taken {
		if err != nil {
			w.err = err
		}
		close(w.done)
	}
}

func (s *Server) takeWaiting(taken []*write) (*write, []*write) {
	select {
	case w := <-s.writes:
		return w, append(taken, w)
	default:
		return nil, taken
	}
}

func (w *write) stageIn(b *batch) {
	mark := len(b.log)
	defer func() {
		if p := recover(); p != nil {
			w.err = fmt.Errorf("a write panicked: %v\n%s", p, debug.Stack())
		}
		if w.err != nil {
			b.rollBack(mark)
		} else if len(b.log) > mark {
			w.path = b.log[len(b.log)-1].Path
		}
	}()
	w.batch, w.source, w.now = b, b, w.config.Now()
	w.err = w.run(&w.transaction)
}
