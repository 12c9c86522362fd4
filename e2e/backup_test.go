package e2e

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

// pathWithGMS is the variable that lets a script of the docs find gms.
func pathWithGMS() string {
	return "PATH=" + filepath.Dir(plainBinary) + string(os.PathListSeparator) + os.Getenv("PATH")
}

func backupSays(t *testing.T, d *deployment, code int, part string, args ...string) {
	t.Helper()
	if out := gms(d.dir, append([]string{"backup"}, args...)...); out.code != code || !strings.Contains(out.stdout+out.stderr, part) {
		t.Errorf("gms backup %q gives %+v, want %d and %q", args, out, code, part)
	}
}

func TestABackupEndsUnderSteadyWritesAndHoldsOneState(t *testing.T) {
	t.Parallel()
	d := onSQLite(t)
	s := d.start(t, "--kms-embedded")
	s.createOpen(t, fire)
	eventually(t, "the secret is made", func() bool { _, err := os.Stat(filepath.Join(d.dataDir(), "key-secret")); return err == nil })
	ended := make(chan outcome, 1)
	go func() { ended <- gms(d.dir, "backup", "--json", "copy ?#.db") }()
	for i := 0; len(ended) == 0; i++ {
		s.rename(t, fire, fmt.Sprint("Name ", i))
	}
	var report struct {
		Revision, Documents, Bytes int64
		AlsoKeep                   []struct{ File, Reason string }
	}
	if out := <-ended; out.code != 0 || json.Unmarshal([]byte(out.stdout), &report) != nil {
		t.Fatalf("%+v", out)
	}
	if kept := fmt.Sprint(report.AlsoKeep); report.Documents != 1 || !strings.Contains(kept, "token-key.pem") || !strings.Contains(kept, "key-secret") {
		t.Errorf("the report is %+v", report)
	}
	file := filepath.Join(d.dir, "copy ?#.db")
	info, err := os.Stat(file)
	must(t, err)
	if info.Size() != report.Bytes || runtime.GOOS != "windows" && info.Mode().Perm() != 0o600 {
		t.Errorf("the file has %d bytes and the mode %v; the report is %+v", info.Size(), info.Mode(), report)
	}

	restored := onSQLite(t)
	must(t, os.Mkdir(restored.dataDir(), 0o700))
	must(t, os.Rename(file, filepath.Join(restored.dataDir(), sqliteFile)))
	if etag := restored.start(t).as(owner).etagOf(t, byID(fire)); !strings.HasPrefix(strings.Trim(etag, `"`), fmt.Sprint(report.Revision, ".")) {
		t.Errorf("the copy of revision %d has the group at %s", report.Revision, etag)
	}
}

func TestABackupHarmsNoFileAndLeavesNoHalfOfOne(t *testing.T) {
	t.Parallel()
	d := onSQLite(t)
	backupSays(t, d, 1, "no SQLite database", "copy.db")
	s := d.start(t)
	s.createOpen(t, fire)
	s.kill(t) // so the group is only in the write-ahead log

	backupSays(t, d, 0, "Backed up 1 document at revision 1", "copy.db")
	backupSays(t, d, 1, "--force", "copy.db")
	backupSays(t, d, 0, "token-key.pem", "copy.db", "--force")
	backupSays(t, d, 1, "database itself", "gms-data/gms.db", "--force")
	backupSays(t, d, 1, "database itself", "gms-data/gms.db-wal", "--force")
	backupSays(t, d, 1, "not an earlier backup", "gms-data/token-key.pem", "--force")
	backupSays(t, d, 1, "is a folder", "gms-data", "--force")
	backupSays(t, d, 1, "cannot create a file", "missing/copy.db")

	// An older format stays as it is.
	db := d.database(t)
	_, err := db.Exec("DELETE FROM goose_db_version WHERE version_id > 1")
	must(t, err)
	backupSays(t, d, 0, "Backed up", "old.db")
	var format int
	if err := db.QueryRow("SELECT max(version_id) FROM goose_db_version").Scan(&format); err != nil || format != 1 {
		t.Errorf("the source has format %d, %v", format, err)
	}

	writeFile(t, d.dataDir(), sqliteFile, strings.Repeat("damaged ", 1000))
	backupSays(t, d, 1, "not a database", "copy.db", "--force")
	entries, err := os.ReadDir(d.dir)
	if got := fmt.Sprint(entries); err != nil || got != "[- copy.db d gms-data/ - old.db]" {
		t.Errorf("the folder holds %s, %v", got, err)
	}
}

func TestABackupOfAServerThatMovedToPostgreSQLPointsToPgDump(t *testing.T) {
	t.Parallel()
	d := onSQLite(t)
	d.start(t).kill(t)
	d.databaseURL = onPostgres(t).databaseURL
	d.start(t).anonymous().get("/readyz").is(t, 200)
	backupSays(t, d, 1, "the database is PostgreSQL; back it up with pg_dump", "copy.db")
}
