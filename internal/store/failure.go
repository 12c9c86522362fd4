package store

import (
	"database/sql"
	"errors"
	"io"
	"net"
	"strings"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	driver "modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"

	"github.com/mcx-gms/gms/internal/refusal"
)

// These errors are ordinary results. Any other error means that the database has failed.
var (
	ErrNotFound = errors.New("not in the store")
	// ErrDiverged says that the log does not hold a position: the database was
	// restored from a backup, or that part of the log is gone.
	ErrDiverged = errors.New("the log does not hold that position")
	// ErrTooMany says that a subscriber has all the subscriptions that it may.
	ErrTooMany = errors.New("too many subscriptions")
)

// ErrUnconfirmed marks a failure during a commit, which may have been made all the same.
var ErrUnconfirmed = errors.New("the commit was not confirmed")

// Unavailable wraps a database failure in the refusal that a client may see.
func Unavailable(cause error) *refusal.Error {
	switch {
	case errors.Is(cause, ErrUnconfirmed):
		return refusal.Unavailable.New("the database did not confirm the write, so it may or may not last; send it again, since only an answer to a write shows that it is safe").Because(cause)
	case isDiskFull(cause):
		return refusal.Unavailable.New("the database's disk is full, and nothing was changed; try again when it has room").Because(cause)
	}
	return refusal.Unavailable.New("the database is not available; try again").Because(cause)
}

func isLockTimeout(err error) bool {
	const lockNotAvailable = "55P03"
	answer, answered := errors.AsType[*pgconn.PgError](err)
	return answered && answer.Code == lockNotAvailable
}

func isDiskFull(err error) bool {
	const diskFull = "53100"
	answer, answered := errors.AsType[*pgconn.PgError](err)
	return answered && answer.Code == diskFull || sqliteCode(err) == sqlite3.SQLITE_FULL
}

// isRolledBack reports whether a commit's error proves that nothing was committed. Not every error
// response does: a pooler also sends one when it loses the server, and a failed fsync may have reached the
// disk.
func isRolledBack(err error) bool {
	if answer, answered := errors.AsType[*pgconn.PgError](err); answered {
		const constraint, resources, notSerializable, deadlock = "23", "53", "40001", "40P01"
		return answer.SeverityUnlocalized == "ERROR" && (answer.Code == notSerializable || answer.Code == deadlock ||
			strings.HasPrefix(answer.Code, constraint) || strings.HasPrefix(answer.Code, resources))
	}
	switch sqliteCode(err) {
	case sqlite3.SQLITE_FULL, sqlite3.SQLITE_BUSY, sqlite3.SQLITE_CONSTRAINT:
		return true
	}
	return errors.Is(err, sql.ErrTxDone) || errors.Is(err, pgx.ErrTxCommitRollback)
}

// isConnectionLost reports whether a connection to PostgreSQL that once worked has ended.
func isConnectionLost(err error) bool {
	if _, neverWorked := errors.AsType[*pgconn.ConnectError](err); neverWorked {
		return false
	}
	if answer, answered := errors.AsType[*pgconn.PgError](err); answered {
		return answer.SeverityUnlocalized == "FATAL"
	}
	_, broke := errors.AsType[*net.OpError](err)
	return broke || errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, pgconn.ErrConnClosed)
}

// sqliteCode returns the primary result code of an error; SQLITE_OK if it is not SQLite's.
func sqliteCode(err error) int {
	if failure, ok := errors.AsType[*driver.Error](err); ok {
		return failure.Code() & 0xff
	}
	return sqlite3.SQLITE_OK
}
