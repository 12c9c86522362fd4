package store

import (
	"strings"
	"testing"

	"github.com/mcx-gms/gms/internal/testenv"
)

func TestTablesAreFoundBehindASchemaNamedAfterTheRole(t *testing.T) {
	t.Parallel()
	url := testenv.Postgres(t)
	open := opener(func() (*Store, error) { return OpenPostgres(t.Context(), url) })
	first := open.must(t)
	execute := func(statements string) {
		t.Helper()
		_, err := first.writers.ExecContext(t.Context(), statements)
		check(t, err)
	}
	servesRevision := func(s *Store, want int64) {
		t.Helper()
		if head, err := s.GetHead(t.Context()); err != nil || head.Revision != want {
			t.Fatalf("the head is %v, %v; want revision %d", head, err, want)
		}
	}
	execute("UPDATE head SET revision = 7; CREATE SCHEMA AUTHORIZATION CURRENT_USER")
	servesRevision(open.must(t), 7)

	// A later migration puts its tables beside the others.
	check(t, first.migrate(t.Context(), upgrade(t, first, "CREATE TABLE later (n int)")))
	execute("DROP TABLE public.later; DELETE FROM goose_db_version WHERE version_id = (SELECT max(version_id) FROM goose_db_version)")

	// The second set that release 7a731d8 would have made.
	for _, table := range []string{"head", "documents", "memberships", "changes", versionTable} {
		execute("CREATE TABLE " + table + " AS TABLE public." + table)
	}
	execute("UPDATE head SET revision = 2")
	if _, err := open(); err == nil || !strings.Contains(err.Error(), "(revision 2, documents: 0) and public (revision 7, documents: 0)") {
		t.Errorf("with two sets of tables, opening gives %v", err)
	}
	separator := "?"
	if strings.Contains(url, "?") {
		separator = "&"
	}
	servesRevision(opener(func() (*Store, error) { return OpenPostgres(t.Context(), url+separator+"search_path=public") }).must(t), 7)

	// A set that was never written to holds nothing to lose.
	execute("UPDATE public.head SET revision = 0")
	servesRevision(open.must(t), 2)
}
