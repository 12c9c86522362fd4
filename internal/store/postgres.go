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
	"github.com/pressly/goose/v3/database"

	"github.com/mcx-gms/gms/migrations"
)

var postgres = dialect{
	bind: numberPlaceholders,
	// A replica that stalls with the lock loses it, and a commit is durable even where the database's
	// default is not. The wait for the lock is brief, for the reason that beginLocked gives, and no later wait is.
	lockHead: `SELECT revision, nonce || left(set_config('lock_timeout', '0', true), 0) FROM (
		SELECT revision, nonce FROM head
		WHERE set_config('idle_in_transaction_session_timeout', '15s', true) <> ''
		AND set_config('synchronous_commit', replace(current_setting('synchronous_commit'), 'off', 'on'), true) <> ''
		AND set_config('lock_timeout', '250ms', true) <> ''
		FOR UPDATE) AS locked`,
	// The idle timeout does not run once a statement has begun to arrive, so it misses a replica that stalls
	// while sending.
	evictStalled: `SELECT pg_terminate_backend(pid) FROM pg_stat_activity
		WHERE backend_xid = (SELECT xmax FROM head) AND wait_event = 'ClientRead' AND state = 'active'
		AND state_change < clock_timestamp() - make_interval(secs => ?)`,
	lockFormat:     "SELECT set_config('idle_in_transaction_session_timeout', '15s', true), pg_advisory_xact_lock(x'676d73'::bigint)", // "gms"
	hasTable:       "SELECT count(*) > 0 FROM pg_tables WHERE schemaname = current_schema() AND tablename = ?",
	folder:         "postgres",
	goose:          database.DialectPostgres,
	announce:       " RETURNING pg_notify('gms', '')",
	lockSubscriber: "SELECT pg_advisory_xact_lock(1, hashtext(?))",
	boundIdling:    "SET LOCAL idle_in_transaction_session_timeout = '5s'",
	hasArrays:      true,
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
	// Refuse a standby: it may lag, and would serve old documents as current.
	if config.ValidateConnect == nil {
		config.ValidateConnect = pgconn.ValidateConnectTargetSessionAttrsPrimary
	}
	s := &Store{exports: make(chan struct{}, mostExports), limits: defaultLimits(), dialect: postgres}
	// If someone cancels a commit that waits for a synchronous standby, it succeeds with only this warning.
	config.OnNotice = func(_ *pgconn.PgConn, notice *pgconn.Notice) {
		if notice.Routine == "SyncRepWaitForLSN" {
			s.abandonedWaits.Add(1)
		}
	}
	s.listener = config.Copy()
	// A pooler may hand the listener's notifications to any connection, where they would pile up.
	config.OnNotification = func(*pgconn.PgConn, *pgconn.Notification) {}
	s.primaries = followPrimary(ctx, config)
	s.readers, s.dialogs, s.probes = s.newPool(config, 8), s.newPool(config, 3), s.newPool(config, 1)
	s.writers = s.newPool(config, 2, stdlib.OptionAfterConnect(keepFreedMemory))
	err = retry(ctx, 15*time.Second, isStarting, func() error {
		bounded, cancel := context.WithTimeout(ctx, s.limits.query)
		defer cancel()
		return s.readers.PingContext(bounded)
	})
	if err == nil {
		err = s.migrate(ctx, migrations.Files)
	}
	if err != nil {
		return nil, errors.Join(fmt.Errorf("opening PostgreSQL: %w", err), s.Close())
	}
	return s, nil
}

func (s *Store) newPool(config *pgx.ConnConfig, size int, options ...stdlib.OptionOpenDB) *sql.DB {
	db := stdlib.OpenDB(*config, append(options, stdlib.OptionShouldPing(isSilent), stdlib.OptionBeforeConnect(s.primaries.direct))...)
	db.SetMaxOpenConns(size)
	db.SetMaxIdleConns(size)
	return db
}

// keepFreedMemory has the connection's PostgreSQL process allocate and free 8 MB. An edit of a large group makes that process
// copy the body several times, and glibc would hand the copies back to the kernel after each edit: faulting the pages in again can
// cost more than all the rest of the write. Once it has freed one larger block, glibc keeps up to twice that much (mallopt(3), M_MMAP_THRESHOLD).
func keepFreedMemory(ctx context.Context, conn *pgx.Conn) error {
	_, err := conn.Exec(ctx, "SELECT octet_length(repeat(repeat('x', 1024), 8192))")
	return err
}

// longIdle is how long after its last use a connection is checked.
const longIdle = time.Second

// isSilent pings an idle connection before it is used. If a failover has left the connection open but
// dead, pgx's own check would use up the caller's whole deadline. A failed ping closes the connection, so
// pgx's check fails at once and the pool replaces it.
func isSilent(ctx context.Context, idle stdlib.ShouldPingParams) bool {
	if idle.IdleDuration < longIdle {
		return false
	}
	ctx, cancel := context.WithTimeout(ctx, time.Second)
	defer cancel()
	return idle.Conn.Ping(ctx) != nil
}

func isStarting(err error) bool {
	const cannotConnectNow = "57P03"
	refused, answered := errors.AsType[*pgconn.PgError](err)
	return !answered || refused.Code == cannotConnectNow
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
