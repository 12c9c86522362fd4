package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// ErrNoSQLite says that a data directory holds no SQLite database.
var ErrNoSQLite = errors.New("there is no SQLite database")

// Backup describes a copy of the database.
type Backup struct{ Revision, Documents, Bytes int64 }

// BackUpSQLite copies one state of a data directory's database to a file that only its owner can read.
// A server may be writing meanwhile. The source is only read, whatever its format, and the file appears
// whole or not at all. Unless replace is set, a file that exists gives fs.ErrExist.
func BackUpSQLite(ctx context.Context, dataDir, file string, replace bool) (Backup, error) {
	source := filepath.Join(dataDir, sqliteFile)
	if _, err := os.Stat(source); errors.Is(err, fs.ErrNotExist) {
		return Backup{}, fmt.Errorf("%w in %s", ErrNoSQLite, dataDir)
	} else if err != nil {
		return Backup{}, err
	}
	if err := checkTarget(source, file, replace); err != nil {
		return Backup{}, err
	}
	// SQLite would take a relative name that starts with "file:" for a URI.
	folder, err := filepath.Abs(filepath.Dir(file))
	if err != nil {
		return Backup{}, err
	}
	draft, err := os.CreateTemp(folder, ".gms-backup-*")
	if err != nil {
		return Backup{}, fmt.Errorf("cannot create a file in %s: %w", folder, errors.Unwrap(err))
	}
	defer func() { _, _ = os.Remove(draft.Name()), os.Remove(draft.Name()+"-journal") }()
	// VACUUM INTO reads one snapshot. SQLite's backup API starts again after each write, and so may never end.
	err = readSQLite(source, func(db *sql.DB) error {
		_, err := db.ExecContext(ctx, "VACUUM INTO ?", draft.Name())
		return err
	})
	if err := errors.Join(err, draft.Sync(), draft.Close()); err != nil {
		return Backup{}, fmt.Errorf("copying %s to %s: %w", source, file, err)
	}
	var backup Backup
	err = readSQLite(draft.Name(), func(db *sql.DB) error {
		const figures = "SELECT revision, (SELECT count(*) FROM documents), page_count * page_size FROM head, pragma_page_count, pragma_page_size"
		return db.QueryRowContext(ctx, figures).Scan(&backup.Revision, &backup.Documents, &backup.Bytes)
	})
	if err != nil {
		return Backup{}, fmt.Errorf("reading the copy of %s: %w", source, err)
	}
	return backup, publish(draft.Name(), file, replace)
}

func readSQLite(file string, read func(*sql.DB) error) error {
	db, err := sql.Open("sqlite", sqliteURI(file)+"&mode=ro")
	if err != nil {
		return err
	}
	return errors.Join(read(db), db.Close())
}

// checkTarget refuses a target before the work of copying is done.
func checkTarget(source, file string, replace bool) error {
	for _, suffix := range []string{"-wal", "-shm", "-journal", ""} {
		if name, found := strings.CutSuffix(file, suffix); found && isSameFile(name, source) {
			return fmt.Errorf("%s is a part of the database itself; name another file", file)
		}
	}
	switch existing, err := os.Lstat(file); {
	case errors.Is(err, fs.ErrNotExist):
		return nil
	case err != nil:
		return err
	case !existing.Mode().IsRegular():
		return fmt.Errorf("%s is a folder, a link or a device; name a file", file)
	case !replace:
		return fmt.Errorf("%s: %w", file, fs.ErrExist)
	case existing.Size() > 0 && !startsAsSQLite(file):
		return fmt.Errorf("%s is not an earlier backup, so it is not replaced; name another file", file)
	}
	// SQLite would apply the old file's log to the new one.
	if log, err := os.Stat(file + "-wal"); err == nil && log.Size() > 0 {
		return fmt.Errorf("%s is a database in use, with writes in %[1]s-wal; name another file", file)
	}
	return nil
}

func isSameFile(a, b string) bool {
	first, errFirst := os.Stat(a)
	second, errSecond := os.Stat(b)
	return errFirst == nil && errSecond == nil && os.SameFile(first, second)
}

func startsAsSQLite(file string) bool {
	const magic = "SQLite format 3\x00"
	opened, err := os.Open(file)
	if err != nil {
		return false
	}
	start := make([]byte, len(magic))
	_, err = opened.Read(start)
	return errors.Join(err, opened.Close()) == nil && string(start) == magic
}

// publish gives a finished draft its name.
func publish(draft, file string, replace bool) (err error) {
	// Unlike a rename, a link never replaces a file that has appeared meanwhile. Not every file system has links.
	if !replace {
		err = os.Link(draft, file)
	}
	if replace || err != nil && !errors.Is(err, fs.ErrExist) {
		err = os.Rename(draft, file)
	}
	if err != nil {
		return err
	}
	// Not every system can sync a directory, and the file works without it.
	if folder, err := os.Open(filepath.Dir(file)); err == nil {
		_, _ = folder.Sync(), folder.Close()
	}
	return nil
}
