package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"sync/atomic"
	"time"
)

// readCommitted lets a statement see all that was committed before its transaction
// got a lock, whatever the database's default is. In SQLite that is always so.
var readCommitted = sql.TxOptions{Isolation: sql.LevelReadCommitted}

var errSilent = errors.New("the database did not answer in time")

// transaction may have any number of steps, but each has a time limit. The drivers
// commit and roll back under the context of BEGIN, so the limit is a timer that ends that context.
type transaction struct {
	*dialect
	tx       *sql.Tx
	ctx      context.Context
	cancel   context.CancelCauseFunc
	watchdog *time.Timer
	limit    time.Duration
	// release stops an outage from ending it.
	release        func() bool
	abandonedWaits *atomic.Int64
}

// begin starts a transaction, which the caller must end.
func (s *Store) begin(ctx context.Context, pool *sql.DB, options sql.TxOptions, limit time.Duration) (*transaction, error) {
	t := &transaction{dialect: &s.dialect, limit: limit, abandonedWaits: &s.abandonedWaits}
	t.ctx, t.cancel = context.WithCancelCause(ctx)
	var err error
	if t.release, err = s.whileReachable(func() { t.cancel(errCutOff) }); err != nil {
		t.cancel(nil)
		return nil, err
	}
	t.watchdog = time.AfterFunc(limit, func() { t.cancel(errSilent) })
	err = t.step(func() (err error) {
		t.tx, err = onLiveConnection(t.ctx, pool, func() (*sql.Tx, error) { return pool.BeginTx(t.ctx, &options) })
		return err
	})
	if err != nil {
		t.release()
		t.cancel(nil)
		return nil, err
	}
	return t, nil
}

// step bounds one exchange with the database.
func (t *transaction) step(exchange func() error) error {
	t.watchdog.Reset(t.limit)
	defer t.watchdog.Stop()
	err := exchange()
	if err != nil && errors.Is(context.Cause(t.ctx), errSilent) {
		return fmt.Errorf("%w: %w", errSilent, err)
	}
	return err
}

func (t *transaction) run(statements ...query) error {
	for _, q := range statements {
		if err := t.exec(t.bind(q.text), q.args...); err != nil {
			return err
		}
	}
	return nil
}

// exec leaves a ? in the SQL as it is.
func (t *transaction) exec(text string, args ...any) error {
	return t.step(func() error {
		_, err := t.tx.ExecContext(t.ctx, text, args...)
		return err
	})
}

// scan reads a query's first row, or returns ErrNotFound.
func (t *transaction) scan(q query, fields ...any) error {
	err := t.step(func() error { return t.tx.QueryRowContext(t.ctx, t.bind(q.text), q.args...).Scan(fields...) })
	if errors.Is(err, sql.ErrNoRows) {
		return ErrNotFound
	}
	return err
}

func (t *transaction) commit() error {
	if err := context.Cause(t.ctx); err != nil {
		return err
	}
	abandoned := t.abandonedWaits.Load()
	err := t.step(t.tx.Commit)
	if err == nil && t.abandonedWaits.Load() != abandoned {
		err = errors.New("a commit's wait for the synchronous standby was cancelled")
	}
	if err != nil && !isRolledBack(err) {
		return fmt.Errorf("%w: %w", ErrUnconfirmed, err)
	}
	return err
}

// end rolls back what was not committed. If that fails, the database has done so already, or will when the connection is dropped.
func (t *transaction) end() {
	_ = t.step(t.tx.Rollback)
	t.release()
	t.cancel(nil)
}

// transact runs work that need not wait for the head's lock: on subscriptions, replicas and old history.
func (s *Store) transact(ctx context.Context, work func(*transaction) error) error {
	ctx, cancel := context.WithTimeout(ctx, s.limits.query)
	defer cancel()
	tx, err := s.begin(ctx, s.dialogs, readCommitted, s.limits.query)
	if err != nil {
		return err
	}
	defer tx.end()
	if err := tx.run(ask(s.boundIdling)); err != nil {
		return err
	}
	if err := work(tx); err != nil {
		return err
	}
	return tx.commit()
}
