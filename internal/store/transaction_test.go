package store

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"testing/fstest"

	"github.com/jackc/pgx/v5/pgconn"

	"github.com/mcx-gms/gms/internal/testenv"
	"github.com/mcx-gms/gms/migrations"
)

func TestACommitThatIsRefusedIsNotInDoubtAndLeavesItsConnectionUsable(t *testing.T) {
	onBoth(t, func(t *testing.T, open opener) {
		s := open.must(t)
		err := s.transact(t.Context(), func(tx *transaction) error {
			check(t, tx.run(
				ask("CREATE TABLE orphans (replica text REFERENCES replicas DEFERRABLE INITIALLY DEFERRED)"),
				ask("INSERT INTO orphans VALUES ('nobody')")))
			return nil
		})
		if err == nil || errors.Is(err, ErrUnconfirmed) {
			t.Errorf("got %v", err)
		}
		usesEveryPool(t, s)
	})
}

func TestAnswersThatMayFollowACommitLeaveItInDoubt(t *testing.T) {
	for name, answer := range map[string]*pgconn.PgError{
		"a pooler lost its server":  {SeverityUnlocalized: "ERROR", Code: "08P01"},
		"completion is unknown":     {SeverityUnlocalized: "ERROR", Code: "40003"},
		"the server shuts down":     {SeverityUnlocalized: "FATAL", Code: "57P01"},
		"the log's disk has filled": {SeverityUnlocalized: "PANIC", Code: "53100"},
	} {
		if isRolledBack(answer) {
			t.Errorf("%s: taken for a rollback", name)
		}
	}
}

func TestWritersTakeTurnsWhateverIsolationIsTheDefault(t *testing.T) {
	databaseURL := testenv.Postgres(t)
	t.Setenv("PGOPTIONS", "-c default_transaction_isolation=serializable")
	first, second := openPostgres(t, databaseURL), openPostgres(t, databaseURL)
	outcome := make(chan error, 1)
	write(t, first, func(head Position) Batch {
		go func() { outcome <- second.CommitBatch(t.Context(), writing("b", "")) }()
		eventually(t, "the second writer waits", func() bool {
			_, err := one(t.Context(), first, ask("SELECT query FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'"), text)
			return err == nil
		})
		return putting(head, "a", "", "")
	})
	check(t, <-outcome)
}

func TestSlowExportsLeaveConnectionsForReads(t *testing.T) {
	onBoth(t, func(t *testing.T, open opener) {
		s := open.must(t)
		pool := s.readers.Stats().MaxOpenConnections
		started, resume := make(chan struct{}, pool), make(chan struct{})
		var exports sync.WaitGroup
		defer exports.Wait()
		defer close(resume)
		for range pool {
			exports.Go(func() {
				if err := s.ExportDocuments(t.Context(), func(Position) error { started <- struct{}{}; <-resume; return nil }, nil); err != nil {
					t.Error(err)
				}
			})
		}
		eventually(t, "exports run", func() bool { return len(started) >= mostExports })
		for range 20 {
			_, err := s.GetHead(t.Context())
			check(t, err)
		}
	})
}

func TestTheWriteAheadLogShrinksAfterALargeWrite(t *testing.T) {
	dir := t.TempDir()
	s := opener(func() (*Store, error) { return OpenSQLite(t.Context(), dir) }).must(t)
	size := func() int64 {
		info, err := os.Stat(filepath.Join(dir, "gms.db-wal"))
		check(t, err)
		return info.Size()
	}
	put(t, s, "large", "", strings.Repeat("x", walBytes*2/3)) // it is in the document and in the log
	grown := size()
	put(t, s, "small", "", "")
	if shrunk := size(); grown <= walBytes || shrunk > walBytes {
		t.Errorf("the file went from %d to %d bytes", grown, shrunk)
	}
}

// upgrade returns today's migrations, followed by some more.
func upgrade(t *testing.T, s *Store, scripts ...string) fs.FS {
	t.Helper()
	names, err := fs.Glob(migrations.Files, s.folder+"/*")
	check(t, err)
	files := fstest.MapFS{}
	for _, name := range names {
		files[name] = &fstest.MapFile{Data: []byte("it has been run already")}
	}
	for i, script := range scripts {
		files[fmt.Sprintf("%s/%05d_next.sql", s.folder, len(names)+1+i)] = &fstest.MapFile{Data: []byte(script)}
	}
	return files
}

func TestAnUpgradeIsMadeWholeAndOnceOrNotAtAll(t *testing.T) {
	onBoth(t, func(t *testing.T, open opener) {
		const count = "UPDATE head SET revision = revision + 1"
		s := open.must(t)
		if err := s.migrate(t.Context(), upgrade(t, s, count, "SELECT a_mistake")); err == nil {
			t.Fatal("a script with a mistake has run")
		}
		replicas, files := []*Store{s, open.must(t), open.must(t)}, upgrade(t, s, count)
		var together sync.WaitGroup
		for _, replica := range replicas {
			together.Go(func() {
				if err := replica.migrate(t.Context(), files); err != nil {
					t.Error(err)
				}
			})
		}
		together.Wait()
		if head, err := s.GetHead(t.Context()); err != nil || head.Revision != 1 {
			t.Errorf("the script has run %d times, %v", head.Revision, err)
		}
	})
}

func TestMigrationsAreNumberedInOrderAndCanRunWholeInATransaction(t *testing.T) {
	for _, folder := range []string{postgres.folder, sqlite.folder} {
		names, err := fs.Glob(migrations.Files, folder+"/*")
		check(t, err)
		for i, name := range names {
			script, err := fs.ReadFile(migrations.Files, name)
			check(t, err)
			if !strings.HasPrefix(name, fmt.Sprintf("%s/%05d_", folder, i+1)) {
				t.Errorf("%s is number %d", name, i+1)
			}
			for _, directive := range []string{"+goose Down", "+goose NO TRANSACTION", "+goose ENVSUB"} {
				if strings.Contains(string(script), directive) {
					t.Errorf("%s has %s, which would be taken for a comment", name, directive)
				}
			}
		}
	}
}
