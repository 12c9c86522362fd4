package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io/fs"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/pressly/goose/v3"

	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/migrations"
)

// The errors that are answers. Any other means that the database has failed.
var (
	ErrNotFound = errors.New("not in the store")
	// ErrDiverged says that the log does not hold a position: the database was
	// restored from a backup, or that part of the log is gone.
	ErrDiverged = errors.New("the log does not hold that position")
)

// ErrUnconfirmed marks a failure during a commit, which may have been made all the same.
var ErrUnconfirmed = errors.New("the commit was not confirmed")

// Unavailable returns what a caller is told of a failure.
func Unavailable(cause error) *refusal.Error {
	if errors.Is(cause, ErrUnconfirmed) {
		return refusal.Unavailable.New("the database did not confirm the write; see whether it was made before you try again").Because(cause)
	}
	return refusal.Unavailable.New("the database is not available; try again").Because(cause)
}

// queryTimeout bounds each read, so that a stalled connection becomes an error.
const queryTimeout = 10 * time.Second

// Store is a database. Both backends run the same SQL.
type Store struct {
	readers, writers, dialogs *sql.DB
	listener                  *pgx.ConnConfig // nil for SQLite
	dialect
}

// dialect is all that differs between the backends.
type dialect struct {
	// bind turns the ? of a query into the backend's placeholders.
	bind func(query string) string
	// lockHead selects the head's revision and nonce, and keeps other writers out.
	lockHead string
	// announce ends the update of the head, and wakes the listeners.
	announce string
	// lockSubscriber keeps out other transactions that count one subscriber's subscriptions.
	lockSubscriber string
	// boundIdling makes a transaction lose its locks if its replica stalls.
	boundIdling string
	// skipLocked ends a selection of rows to take.
	skipLocked string
	// splice is a body with column8 bytes from position column7 replaced by column9.
	splice string
	// labelHolds tests for some bytes in a label.
	labelHolds string
	// snapshot is the isolation under which a transaction sees one state.
	snapshot sql.IsolationLevel
	// now is the database's clock, in Unix milliseconds, and blob its type for bytes.
	now, blob string
}

// Close ends the store's connections.
func (s *Store) Close() error {
	return errors.Join(s.readers.Close(), s.writers.Close(), s.dialogs.Close())
}

// Pools returns the pools of connections by name, for their figures.
func (s *Store) Pools() map[string]*sql.DB {
	pools := map[string]*sql.DB{"reads": s.readers, "writes": s.writers}
	if s.dialogs != s.writers {
		pools["subscriptions"] = s.dialogs
	}
	return pools
}

func migrate(ctx context.Context, db *sql.DB, backend goose.Dialect, folder string) error {
	files, err := fs.Sub(migrations.Files, folder)
	if err != nil {
		return err
	}
	provider, err := goose.NewProvider(backend, db, files)
	if err != nil {
		return err
	}
	found, known, err := provider.GetVersions(ctx)
	if err != nil {
		return err
	}
	if found > known {
		return fmt.Errorf("the database has format %d, and this gms knows only up to %d; run a newer gms", found, known)
	}
	_, err = provider.Up(ctx)
	return err
}

// retry repeats an attempt while its error may pass, for a bounded time.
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
