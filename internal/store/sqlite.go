package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"time"

	"github.com/pressly/goose/v3/database"
	sqlite3 "modernc.org/sqlite/lib"

	"github.com/mcx-gms/gms/migrations"
)

var sqlite = dialect{
	bind: func(query string) string { return query },
	// The transaction itself is the lock: see _txlock.
	lockHead:       "SELECT revision, nonce FROM head",
	lockFormat:     "SELECT 1",
	hasTable:       "SELECT count(*) > 0 FROM sqlite_schema WHERE name = ?",
	folder:         "sqlite",
	goose:          database.DialectSQLite3,
	lockSubscriber: "SELECT ?",
	boundIdling:    "SELECT 1",
	splice:         "CAST(substr(body, 1, v.column7 - 1) || v.column9 || substr(body, v.column7 + v.column8) AS BLOB)",
	labelHolds:     "instr(label, ?) > 0",
	now:            "CAST(unixepoch('subsec') * 1000 AS INTEGER)",
	blob:           "BLOB",
}

// walBytes is what the write-ahead log shrinks to after a large write or a long read. It would else keep its size.
const walBytes = 8 << 20

// sqliteFile is the name of the database in the data directory.
const sqliteFile = "gms.db"

// sqliteURI names a file for the driver. More parameters may follow, each after "&".
func sqliteURI(file string) string {
	return "file:" + (&url.URL{Path: filepath.ToSlash(file)}).EscapedPath() + "?_pragma=busy_timeout(15000)"
}

// OpenSQLite opens or creates the database in a folder, and brings its format up to date.
func OpenSQLite(ctx context.Context, dataDir string) (*Store, error) {
	if err := os.MkdirAll(dataDir, 0o700); err != nil {
		return nil, err
	}
	file := filepath.Join(dataDir, sqliteFile)
	// With synchronous FULL, a commit in WAL mode survives a power cut.
	source := sqliteURI(file) + "&_pragma=journal_mode(WAL)&_pragma=synchronous(FULL)&_pragma=foreign_keys(ON)" +
		fmt.Sprintf("&_pragma=journal_size_limit(%d)", walBytes)
	readers, err := sql.Open("sqlite", source)
	if err != nil {
		return nil, err
	}
	writers, err := sql.Open("sqlite", source+"&_txlock=immediate")
	if err != nil {
		return nil, errors.Join(err, readers.Close())
	}
	readers.SetMaxOpenConns(4)
	readers.SetMaxIdleConns(4)
	writers.SetMaxOpenConns(1)
	s := &Store{readers: readers, writers: writers, dialogs: writers, probes: readers, exports: make(chan struct{}, mostExports), limits: defaultLimits(), dialect: sqlite}

	// The switch of a new file to WAL mode does not wait for another process that makes it too.
	isBusy := func(err error) bool { return sqliteCode(err) == sqlite3.SQLITE_BUSY }
	err = retry(ctx, 2*time.Second, isBusy, func() error { return s.migrate(ctx, migrations.Files) })
	if err != nil {
		return nil, errors.Join(fmt.Errorf("opening %s: %w", file, err), s.Close())
	}
	return s, nil
}
