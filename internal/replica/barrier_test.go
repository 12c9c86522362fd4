package replica

import (
	"context"
	"testing"
	"testing/synctest"
)

func TestReaderNeverJoinsAQueryInFlight(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		queries, finish := 0, make(chan struct{})
		b := newBarrier(func(context.Context) error { queries++; <-finish; return nil })
		go b.run(t.Context())

		through := make(chan error, 10)
		arrive := func() {
			go func() { through <- b.wait(t.Context()) }()
			synctest.Wait()
		}
		for range 4 {
			arrive()
		}
		for _, want := range []int{1, 4} {
			finish <- struct{}{}
			if synctest.Wait(); len(through) != want {
				t.Fatalf("%d readers are through, want %d", len(through), want)
			}
		}
		if queries != 2 {
			t.Errorf("the four readers took %d queries, want 2", queries)
		}
	})
}
