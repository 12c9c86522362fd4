package store

import (
	"context"
	"fmt"
	"io/fs"

	"github.com/pressly/goose/v3/database"
)

// versionTable is where goose records the migrations that a database has had.
const versionTable = "goose_db_version"

// migrate runs the scripts that the database has not had; the nth in order of name makes format n.
// One transaction holds the lock and does all the work, so replicas may start together, and one that is
// cut off leaves the old format. goose's runner can lock only a session, which a pooler may hand to another client.
func (s *Store) migrate(ctx context.Context, files fs.FS) error {
	scripts, err := fs.Glob(files, s.folder+"/*.sql")
	if err != nil {
		return err
	}
	versions, err := database.NewStore(s.goose, versionTable)
	if err != nil {
		return err
	}
	tx, err := s.begin(ctx, s.writers, readCommitted, s.limits.migration)
	if err != nil {
		return err
	}
	defer tx.end()
	if err := tx.run(ask(s.lockFormat)); err != nil {
		return err
	}
	if s.goose == database.DialectPostgres {
		if err := enterSchema(tx); err != nil {
			return err
		}
	}
	format, err := formatOf(tx, versions)
	if err != nil {
		return err
	}
	if known := int64(len(scripts)); format > known {
		return fmt.Errorf("the database has format %d, and this gms knows only up to %d; run a newer gms", format, known)
	}
	for _, name := range scripts[format:] {
		script, err := fs.ReadFile(files, name)
		if err == nil {
			err = tx.exec(string(script))
		}
		format++
		if err == nil {
			err = recordFormat(tx, versions, format)
		}
		if err != nil {
			return fmt.Errorf("migration %s: %w", name, err)
		}
	}
	return tx.commit()
}

// formatOf returns the database's format, which is 0 for a new database.
func formatOf(tx *transaction, versions database.Store) (format int64, err error) {
	var recorded bool
	if err := tx.scan(ask(tx.hasTable, versionTable), &recorded); err != nil {
		return 0, err
	}
	if recorded {
		err = tx.step(func() error { format, err = versions.GetLatestVersion(tx.ctx, tx.tx); return err })
		return format, err
	}
	if err := tx.step(func() error { return versions.CreateVersionTable(tx.ctx, tx.tx) }); err != nil {
		return 0, err
	}
	return 0, recordFormat(tx, versions, 0)
}

func recordFormat(tx *transaction, versions database.Store, format int64) error {
	return tx.step(func() error { return versions.Insert(tx.ctx, tx.tx, database.InsertRequest{Version: format}) })
}
