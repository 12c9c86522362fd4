package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/stdlib"
	"github.com/pressly/goose/v3"
)

var postgres = dialect{
	bind: numberPlaceholders,
	// A replica that stalls with the lock loses it, and a commit is durable
	// even where the database's default is not.
	lockHead: `SELECT revision, nonce FROM head
		WHERE set_config('idle_in_transaction_session_timeout', '15s', true) <> ''
		AND set_config('synchronous_commit', replace(current_setting('synchronous_commit'), 'off', 'on'), true) <> ''
		FOR UPDATE`,
	announce:       " RETURNING pg_notify('gms', '')",
	lockSubscriber: "SELECT pg_advisory_xact_lock(1, hashtext(?))",
	boundIdling:    "SET LOCAL idle_in_transaction_session_timeout = '5s'",
	skipLocked:     " FOR UPDATE SKIP LOCKED",
	splice:         "overlay(body PLACING v.column9 FROM v.column7 FOR v.column8)",
	labelHolds:     "position(? IN label) > 0",
	snapshot:       sql.LevelRepeatableRead,
	now:            "CAST(extract(epoch FROM clock_timestamp()) * 1000 AS bigint)",
	blob:           "bytea",
}

// OpenPostgres connects to a database and brings its format up to date. It
// waits a while for one that is still starting.
func OpenPostgres(ctx context.Context, url string) (*Store, error) {
	config, err := pgx.ParseConfig(url)
	if err != nil {
		// pgx's message repeats the URL, and can only try to hide its password.
		return nil, errors.New("the database URL must read postgres://user:password@host:port/database, with valid options")
	}
	// No named statements, so that a pooler in transaction mode works.
	config.DefaultQueryExecMode = pgx.QueryExecModeCacheDescribe
	if config.ConnectTimeout == 0 {
		config.ConnectTimeout = 5 * time.Second
	}
	listener := config.Copy()
	// A pooler may hand the listener's notifications to any connection, where they would pile up.
	config.OnNotification = func(*pgconn.PgConn, *pgconn.Notification) {}
	s := &Store{readers: pool(config, 8), writers: pool(config, 2), dialogs: pool(config, 3), listener: listener, dialect: postgres}
	err = retry(ctx, 15*time.Second, isStarting, func() error { return s.readers.PingContext(ctx) })
	if err == nil {
		err = s.migrateInTurn(ctx)
	}
	if err != nil {
		return nil, errors.Join(fmt.Errorf("opening PostgreSQL: %w", err), s.Close())
	}
	return s, nil
}

func pool(config *pgx.ConnConfig, size int) *sql.DB {
	db := stdlib.OpenDB(*config)
	db.SetMaxOpenConns(size)
	db.SetMaxIdleConns(size)
	return db
}

func isStarting(err error) bool {
	const cannotConnectNow = "57P03"
	refused, answered := errors.AsType[*pgconn.PgError](err)
	return !answered || refused.Code == cannotConnectNow
}

// migrateInTurn lets replicas start together. The lock is a transaction's, not
// a session's, which a pooler could hand to another client.
func (s *Store) migrateInTurn(ctx context.Context) error {
	const lockKey = 0x676d73 // "gms"
	tx, err := s.writers.BeginTx(ctx, nil)
	if err != nil {
		return err
	}
	defer rollBack(tx)
	if _, err := tx.ExecContext(ctx, "SELECT pg_advisory_xact_lock($1)", lockKey); err != nil {
		return err
	}
	return migrate(ctx, s.readers, goose.DialectPostgres, "postgres")
}

func numberPlaceholders(query string) string {
	var out strings.Builder
	for n := 1; ; n++ {
		before, after, found := strings.Cut(query, "?")
		out.WriteString(before)
		if !found {
			return out.String()
		}
		out.WriteString("$" + strconv.Itoa(n))
		query = after
	}
}
