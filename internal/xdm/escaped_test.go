package xdm

import (
	"database/sql"
	"path/filepath"
	"slices"
	"testing"
)

func TestEscapedListEntryIsFoundInAnEarlierReleasesIndex(t *testing.T) {
	const entries = `<entry uri="sip%3Aann%40example.org"/><entry uri="sip:Bo%40example.org"/><entry uri="sip%3Acy%40EXAMPLE.org"/>`
	dir := t.TempDir()
	s := replica(t, dir)
	putLists(t, s, `<list name="crew">`+entries+"</list>")
	putGroupOfList(t, s, "a", "crew")

	db, err := sql.Open("sqlite", filepath.Join(dir, "gms.db"))
	check(t, err)
	defer func() { check(t, db.Close()) }()
	for name, releasedKey := range map[string]string{"ann": "sip%3Aann@example.org", "Bo": "sip:bo%40example.org", "cy": "sip%3Acy@EXAMPLE.org"} {
		_, err := db.ExecContext(t.Context(), "UPDATE memberships SET member = ? WHERE member = ?", releasedKey, groupID(name))
		check(t, err)
		if p, err := s.Permissions(t.Context(), caller(owner).Identity, groupID("a"), groupID(name)); err != nil || !p.Member {
			t.Errorf("%s is no member: %v", name, err)
		}
	}

	indexed := func(name string) bool {
		holders, err := s.store.ListHolders(t.Context(), []string{groupID(name)})
		check(t, err)
		return slices.Contains(holders, groupID("a"))
	}
	// No lookup can try every letter case of a host, so cy waits for the list's next write.
	if !indexed("ann") || !indexed("Bo") || indexed("cy") {
		t.Errorf("indexed: ann %t, Bo %t, cy %t", indexed("ann"), indexed("Bo"), indexed("cy"))
	}
	putLists(t, s, `<list name="crew">`+entries+"</list><list/>")
	if !indexed("cy") {
		t.Error("a write of the list left cy out of the index")
	}
}
