package groups_test

import (
	"database/sql"
	"path/filepath"
	"slices"
	"testing"

	"github.com/mcx-gms/gms/internal/testenv/fixture"
)

func TestEscapedListEntryIsFoundInAnEarlierReleasesIndex(t *testing.T) {
	const entries = `<entry uri="sip%3Aann%40example.org"/><entry uri="sip:Bo%40example.org"/><entry uri="sip%3Acy%40EXAMPLE.org"/>`
	dir := t.TempDir()
	s := fixture.Open(t, dir)
	s.PutLists(t, `<list name="crew">`+entries+"</list>")
	s.PutGroupOfList(t, "a", "crew")

	db, err := sql.Open("sqlite", filepath.Join(dir, "gms.db"))
	fixture.Check(t, err)
	defer func() { fixture.Check(t, db.Close()) }()
	for name, releasedKey := range map[string]string{"ann": "sip%3Aann@example.org", "Bo": "sip:bo%40example.org", "cy": "sip%3Acy@EXAMPLE.org"} {
		_, err := db.ExecContext(t.Context(), "UPDATE memberships SET member = ? WHERE member = ?", releasedKey, fixture.ID(name))
		fixture.Check(t, err)
		if p, err := s.Groups.Permissions(t.Context(), fixture.Caller(fixture.Owner).Identity, fixture.ID("a"), fixture.ID(name)); err != nil || !p.Member {
			t.Errorf("%s is no member: %v", name, err)
		}
	}

	indexed := func(name string) bool {
		holders, err := s.Store.ListHolders(t.Context(), []string{fixture.ID(name)})
		fixture.Check(t, err)
		return slices.Contains(holders, fixture.ID("a"))
	}
	// No lookup can try every letter case of a host, so cy waits for the list's next write.
	if !indexed("ann") || !indexed("Bo") || indexed("cy") {
		t.Errorf("indexed: ann %t, Bo %t, cy %t", indexed("ann"), indexed("Bo"), indexed("cy"))
	}
	s.PutLists(t, `<list name="crew">`+entries+"</list><list/>")
	if !indexed("cy") {
		t.Error("a write of the list left cy out of the index")
	}
}
