package replica

import (
	"errors"
	"fmt"
	"sync"
	"testing"

	"github.com/mcx-gms/gms/internal/refusal"
)

func TestFailedWriteLeavesNothingInItsBatch(t *testing.T) {
	r := start(t, t.TempDir())
	var all sync.WaitGroup
	for i := range 30 {
		name := fmt.Sprint("g", i)
		all.Go(func() {
			err := r.Transact(t.Context(), func(b *Batch) error {
				err := stage(t.Context(), b, pathOf(name), name, "first")
				switch i % 3 {
				case 1:
					return errors.New("changed its mind")
				case 2:
					panic("a fault")
				}
				return err
			})
			if (err == nil) != (i%3 == 0) {
				t.Errorf("write %d gave %v", i, err)
			}
		})
	}
	all.Wait()
	for i := range 30 {
		if d, err := find(t.Context(), r, Key{Path: pathOf(fmt.Sprint("g", i))}); err != nil || (d != nil) != (i%3 == 0) {
			t.Errorf("reading group %d gives %v, %v", i, d, err)
		}
	}
	if head, err := r.store.GetHead(t.Context()); err != nil || head.Revision != 10 {
		t.Errorf("the head is %v, %v; want revision 10", head, err)
	}
}

func TestExcessWritesAreRefusedAtOnceAndReadsGoOn(t *testing.T) {
	r := start(t, t.TempDir())
	put(t, r, "a", "first")
	const excess = 10
	release, outcomes := make(chan struct{}), make(chan error)
	for range maxQueuedWrites + excess {
		go func() {
			outcomes <- r.Transact(t.Context(), func(*Batch) error { <-release; return nil })
		}()
	}
	for range excess {
		if err := <-outcomes; !errors.Is(err, refusal.Unavailable) {
			t.Errorf("a write over the limit gives %v", err)
		}
	}
	read(t, r, "a")
	close(release)
	for range maxQueuedWrites {
		check(t, <-outcomes)
	}
}
