package e2e

import (
	"database/sql"
	"path/filepath"
	"testing"

	_ "github.com/jackc/pgx/v5/stdlib"
	_ "modernc.org/sqlite"
)

const sqliteFile = "gms.db"

func (d *deployment) dataDir() string { return filepath.Join(d.dir, "gms-data") }

// database is a test's own way into a deployment's tables.
func (d *deployment) database(t *testing.T) *sql.DB {
	t.Helper()
	driver, source := "pgx", d.databaseURL
	if source == "" {
		driver, source = "sqlite", filepath.Join(d.dataDir(), sqliteFile)+"?_pragma=busy_timeout(60000)"
	}
	db, err := sql.Open(driver, source)
	must(t, err)
	closeAtEnd(t, db)
	// With no connection of ours open, a server finds the files as the last one left them.
	db.SetMaxIdleConns(0)
	return db
}
