package store

import (
	"context"
	"database/sql"
	"time"
)

// retry repeats an attempt while its error is temporary, for a bounded time.
func retry(ctx context.Context, patience time.Duration, passing func(error) bool, attempt func() error) error {
	for deadline := time.Now().Add(patience); ; {
		err := attempt()
		if err == nil || !passing(err) || time.Now().After(deadline) {
			return err
		}
		select {
		case <-ctx.Done():
			return err
		case <-time.After(200 * time.Millisecond):
		}
	}
}

// onLiveConnection repeats an attempt until it gets past the pool's dead connections, so the attempt must
// be safe to repeat. database/sql retries only a statement that it never sent, but a dead connection shows
// only after sending.
func onLiveConnection[T any](ctx context.Context, pool *sql.DB, attempt func() (T, error)) (T, error) {
	for dead := 0; ; dead++ {
		result, err := attempt()
		if err == nil || !isConnectionLost(err) || ctx.Err() != nil || dead == pool.Stats().MaxOpenConnections {
			return result, err
		}
	}
}

// meanwhile runs a chore at intervals in the background, until the chore fails or stop is called. stop
// waits for the chore and returns its error.
func meanwhile(interval time.Duration, chore func() error) (stop func() error) {
	done, outcome := make(chan struct{}), make(chan error, 1)
	go func() {
		var err error
		defer func() { outcome <- err }()
		for err == nil {
			select {
			case <-done:
				return
			case <-time.After(interval):
				err = chore()
			}
		}
	}()
	return func() error { close(done); return <-outcome }
}
