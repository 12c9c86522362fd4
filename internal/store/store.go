package store

import (
	"database/sql"
	"errors"
	"sync/atomic"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/pressly/goose/v3/database"
)

// limits turn a stalled connection into an error. Tests shrink them.
type limits struct {
	// query bounds a read, and a whole call of transact. It is also how often an idle listener is checked.
	query time.Duration
	// step bounds each step of a write or an export, and migration each of a migration.
	step, migration time.Duration
	// stall is how long a silent replica may keep the write lock. It is shorter than step, so that waiting
	// writers get the lock before they time out.
	stall time.Duration
}

func defaultLimits() limits {
	return limits{query: 10 * time.Second, step: 20 * time.Second, migration: 5 * time.Minute, stall: 15 * time.Second}
}

// Store is a database. Both backends run the same SQL.
type Store struct {
	readers, writers, dialogs, probes *sql.DB
	// listener and primaries are nil for SQLite.
	listener  *pgx.ConnConfig
	primaries *primaries
	// reach is nil unless SetReachable is used.
	reach atomic.Pointer[reach]
	// abandonedWaits counts the commits that PostgreSQL called a success after it gave up waiting for a standby.
	abandonedWaits atomic.Int64
	// exports is a semaphore for the running exports.
	exports chan struct{}
	limits  limits
	dialect
}

// dialect is all that differs between the backends.
type dialect struct {
	// bind turns the ? of a query into the backend's placeholders.
	bind func(query string) string
	// lockHead selects the head's revision and nonce, and keeps other writers out. It may fail with isLockTimeout.
	lockHead string
	// evictStalled takes that lock from a replica that has been silent for some seconds; "" if there are no replicas.
	evictStalled string
	// lockFormat keeps out other processes that migrate, and hasTable selects whether a table exists.
	lockFormat, hasTable string
	// folder holds the migrations, and goose is that library's name for the backend.
	folder string
	goose  database.Dialect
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
	// hasArrays says that a whole column can be one argument.
	hasArrays bool
	// snapshot is the isolation under which a transaction sees one state.
	snapshot sql.IsolationLevel
	// now is the database's clock, in Unix milliseconds, and blob its type for bytes.
	now, blob string
}

// Close ends the store's connections.
func (s *Store) Close() error {
	s.primaries.close()
	return errors.Join(s.readers.Close(), s.writers.Close(), s.dialogs.Close(), s.probes.Close())
}

// ListPools returns the pools of connections by name, for their figures.
func (s *Store) ListPools() map[string]*sql.DB {
	pools := map[string]*sql.DB{"reads": s.readers, "writes": s.writers}
	if s.dialogs != s.writers {
		pools["subscriptions"] = s.dialogs
	}
	return pools
}
