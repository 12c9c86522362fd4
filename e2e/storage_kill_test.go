//go:build linux

package e2e

import (
	"database/sql"
	"encoding/json"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	gmsclient "github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/migrations"
)

// backDoor is a test's own connection to a deployment's database.
type backDoor struct {
	*deployment
	t  *testing.T
	db *sql.DB
}

func (d *deployment) backDoor(t *testing.T) backDoor { return backDoor{d, t, d.database(t)} }

func (b backDoor) run(script string) {
	b.t.Helper()
	_, err := b.db.ExecContext(b.t.Context(), script)
	must(b.t, err)
}

func (b backDoor) count(rows string) (n int) {
	b.t.Helper()
	must(b.t, b.db.QueryRowContext(b.t.Context(), "SELECT count(*) FROM "+rows).Scan(&n))
	return n
}

// snag is a trigger that holds a transaction up, after all that it has written so far.
type snag struct {
	caught func() bool
	remove func()
}

// snagAt takes a trigger's event, such as "UPDATE ON head", and a condition on its row.
func (b backDoor) snagAt(event, condition string) snag {
	b.t.Helper()
	trigger := "CREATE TRIGGER snag AFTER " + event + " FOR EACH ROW WHEN (" + condition + ")"
	if b.databaseURL == "" {
		// The ballast pushes the transaction's pages out of memory, into the write-ahead log.
		const ballast = 16 << 20
		b.run(fmt.Sprintf(`CREATE TABLE ballast (bytes BLOB);
			CREATE VIEW endless AS WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i FROM n) SELECT i FROM n;
			%s BEGIN INSERT INTO ballast VALUES (zeroblob(%d)); SELECT count(*) FROM endless; END`, trigger, ballast))
		return snag{
			caught: func() bool {
				log, err := os.Stat(filepath.Join(b.dataDir(), sqliteFile+"-wal"))
				return err == nil && log.Size() > ballast*3/4
			},
			remove: func() { b.run("DROP TRIGGER snag") },
		}
	}
	b.run(`CREATE FUNCTION snag() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN PERFORM pg_advisory_xact_lock(7); RETURN NULL; END';` +
		trigger + " EXECUTE FUNCTION snag()")
	holder, err := b.db.BeginTx(b.t.Context(), nil)
	must(b.t, err)
	_, err = holder.ExecContext(b.t.Context(), "SELECT pg_advisory_xact_lock(7)")
	must(b.t, err)
	return snag{
		caught: func() bool {
			return b.count("pg_stat_activity WHERE datname = current_database() AND wait_event = 'advisory'") > 0
		},
		// The drop waits until the database has ended the killed server's transaction.
		remove: func() { must(b.t, holder.Rollback()); b.run("DROP FUNCTION snag CASCADE") },
	}
}

func (s *server) killAt(t *testing.T, trap snag) {
	t.Helper()
	eventually(t, "the transaction is under way", func() bool { return s.gone() || trap.caught() })
	s.kill(t)
	trap.remove()
}

func TestAKillDuringAMigrationLeavesTheOldFormat(t *testing.T) {
	onBothStores(t, func(t *testing.T, d *deployment) {
		released := release(filepath.Join(releasesFolder, "7a731d8"))
		released.restore(t, d)
		folder := "postgres"
		if d.databaseURL == "" {
			folder = "sqlite"
		}
		scripts, err := fs.Glob(migrations.Files, folder+"/*.sql")
		must(t, err)

		door := d.backDoor(t)
		format := func() int { return door.count("goose_db_version WHERE version_id > 0") }
		old, newest := format(), len(scripts)
		trap := door.snagAt("INSERT ON goose_db_version", fmt.Sprint("NEW.version_id = ", newest))
		d.launch(t).killAt(t, trap)

		if got := format(); got != old {
			t.Errorf("the format is %d, want %d", got, old)
		}
		if _, err := door.db.ExecContext(t.Context(), "SELECT member FROM mentions"); err == nil {
			t.Error("a table of the new format is there")
		}
		s := d.start(t, "--history-retention", "0s")
		for _, document := range released.contents(t, d).Documents {
			asReleased(t, s.storedDocument(t, document.Path), document)
		}
		if got := format(); got != newest || door.count("mentions") == 0 {
			t.Errorf("after the next start the format is %d, want %d with its tables filled", got, newest)
		}
	})
}

func TestAKillDuringAnImportLeavesNoneOfIt(t *testing.T) {
	withServer(t, func(t *testing.T, s *server) {
		const groups, members = 500, 8
		s.createOpen(t, fire)
		roster := gmsclient.Import{Prune: true, Rows: []gmsclient.Row{{Group: fire, Member: userC}}}
		for i := range groups * members {
			roster.Rows = append(roster.Rows, gmsclient.Row{Group: fmt.Sprintf("sip:crew-%d@%s", i/members, domain), Member: numbered(i)})
		}
		body, err := json.Marshal(roster)
		must(t, err)
		send := func(c client) answer {
			return c.do("POST", "/api/v1/import", "application/json", strings.NewReader(string(body)))
		}
		door, before := s.backDoor(t), s.asAdmin().get("/api/v1/export").is(t, 200).body
		rows := func() [3]int {
			return [3]int{door.count("documents"), door.count("memberships"), door.count("changes")}
		}

		// The head is the last that a write changes.
		trap, cutOff := door.snagAt("UPDATE ON head", "true"), make(chan answer, 1)
		go func(c client) { cutOff <- send(c) }(s.asAdmin())
		s.killAt(t, trap)
		if a := receive(t, "the import to end", cutOff); a.err == nil {
			t.Fatalf("the import was answered before the kill: %+v", a)
		}

		s = s.start(t)
		s.asAdmin().get("/api/v1/export").equals(t, before)
		if got, want := rows(), [3]int{1, 2, 1}; got != want {
			t.Errorf("after the kill there are %v documents, memberships and changes, want %v", got, want)
		}
		send(s.asAdmin()).is(t, 200)
		s.kill(t)
		if got, want := rows(), [3]int{1 + groups, 1 + groups*members, 2 + groups}; got != want {
			t.Errorf("after the import there are %v documents, memberships and changes, want %v", got, want)
		}
	})
}
