//go:build unix

package e2e

import (
	"database/sql"
	"encoding/json"
	"encoding/xml"
	"errors"
	"fmt"
	"maps"
	"net/url"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// soakGroup is a group document, as read by a parser that is not the server's.
type soakGroup struct {
	ID      string `xml:"uri,attr"`
	Name    string `xml:"display-name"`
	Entries []struct {
		URI  string `xml:"uri,attr"`
		Name string `xml:"display-name"`
	} `xml:"list>entry"`
	Constituents []string `xml:"on-network-temporary>constituent-MCPTT-group-IDs>constituent-MCPTT-group-ID"`
	Regrouped    struct {
		Into string `xml:"temporary-MCPTT-group-ID,attr"`
	} `xml:"on-network-regrouped"`
}

func parseSoakGroup(body string) (soakGroup, error) {
	var document struct {
		Group soakGroup `xml:"list-service"`
	}
	err := xml.Unmarshal([]byte(body), &document)
	return document.Group, err
}

// names returns the users and the groups that a group names directly.
func (g soakGroup) names() []string {
	names := slices.Clone(g.Constituents)
	for _, entry := range g.Entries {
		names = append(names, entry.URI)
	}
	return names
}

// soakSnapshot is all the groups at one revision, by ID.
type soakSnapshot struct {
	revision int
	groups   map[string]soakGroup
}

func parseSoakSnapshot(revision int, bodies []string) (soakSnapshot, error) {
	s := soakSnapshot{revision, map[string]soakGroup{}}
	for _, body := range bodies {
		g, err := parseSoakGroup(body)
		if err != nil {
			return s, fmt.Errorf("at revision %d: %w in\n%s", revision, err, body)
		}
		s.groups[g.ID] = g
	}
	return s, s.checkRegroups()
}

func parseSoakExport(body string) (soakSnapshot, error) {
	var export struct {
		Revision  int
		Documents []struct{ Body string }
	}
	if err := json.Unmarshal([]byte(body), &export); err != nil {
		return soakSnapshot{}, err
	}
	var bodies []string
	for _, d := range export.Documents {
		bodies = append(bodies, d.Body)
	}
	return parseSoakSnapshot(export.Revision, bodies)
}

// checkRegroups requires that temporary groups and their constituents name each other.
func (s soakSnapshot) checkRegroups() error {
	for id, g := range s.groups {
		if into := g.Regrouped.Into; into != "" && !slices.Contains(s.groups[into].Constituents, id) {
			return fmt.Errorf("a regroup is half done at revision %d: %s is marked as part of %s, which does not hold it", s.revision, id, into)
		}
		for _, constituent := range g.Constituents {
			if s.groups[constituent].Regrouped.Into != id {
				return fmt.Errorf("a regroup is half done at revision %d: %s holds %s, which is not marked so", s.revision, id, constituent)
			}
		}
	}
	return nil
}

// memberships returns the rows that the index must have, as "member in holder".
func (s soakSnapshot) memberships() (rows []string) {
	for id, g := range s.groups {
		for _, member := range g.names() {
			rows = append(rows, member+" in "+id)
		}
	}
	return rows
}

// groupsOf returns the groups that list a user, and the temporary groups that those are part of.
func (s soakSnapshot) groupsOf(user string) []string {
	found := map[string]bool{}
	for id, g := range s.groups {
		if slices.Contains(g.names(), user) {
			found[id], found[g.Regrouped.Into] = true, true
		}
	}
	delete(found, "")
	return slices.Collect(maps.Keys(found))
}

// inSnapshot lets a function read the tables in one transaction, so clients may go on writing. Its queries select one column.
func (site *soakSite) inSnapshot(t *testing.T, read func(column func(query string) []string)) {
	t.Helper()
	// The connection is brief and read-only, so that after a kill it is the server that recovers the file.
	driver, source := "sqlite", "file:"+filepath.Join(site.dataDir(), sqliteFile)+"?mode=ro&_pragma=busy_timeout(60000)"
	if site.cluster != nil {
		driver, source = "pgx", site.cluster.URL()
	}
	db, err := sql.Open(driver, source)
	must(t, err)
	defer func() { must(t, db.Close()) }()
	tx, err := db.BeginTx(t.Context(), &sql.TxOptions{Isolation: sql.LevelRepeatableRead, ReadOnly: true})
	must(t, err)
	defer func() { must(t, tx.Rollback()) }()
	read(func(query string) (values []string) {
		rows, err := tx.QueryContext(t.Context(), query)
		must(t, err)
		for rows.Next() {
			var value string
			must(t, rows.Scan(&value))
			values = append(values, value)
		}
		must(t, errors.Join(rows.Err(), rows.Close()))
		return values
	})
}

func (site *soakSite) indexEqualsDocuments(t *testing.T) {
	t.Helper()
	site.inSnapshot(t, func(column func(string) []string) {
		revision, err := strconv.Atoi(column("SELECT revision FROM head")[0])
		must(t, err)
		snapshot, err := parseSoakSnapshot(revision, column("SELECT body FROM documents"))
		must(t, err)
		snapshot.agrees(t, "the memberships table", column("SELECT member || ' in ' || holder FROM memberships"), snapshot.memberships())
	})
}

// revisionsOfCells returns the revisions that changed a cell. It expects a log without gaps.
func (site *soakSite) revisionsOfCells(t *testing.T) (revisions []int) {
	t.Helper()
	site.inSnapshot(t, func(column func(string) []string) {
		groups := column("SELECT coalesce(group_id, '') FROM changes WHERE revision > 0 ORDER BY revision")
		if head := column("SELECT revision FROM head")[0]; head != strconv.Itoa(len(groups)) {
			t.Fatalf("the log has %d rows at revision %s", len(groups), head)
		}
		for i, id := range groups {
			if strings.HasPrefix(id, cellPrefix) {
				revisions = append(revisions, i+1)
			}
		}
	})
	return revisions
}

// searchEqualsDocuments needs the documents to be as in the snapshot throughout.
func (s soakSnapshot) searchEqualsDocuments(t *testing.T, c client, user string) {
	t.Helper()
	var found []string
	for after, more := "", true; more; more = after != "" {
		var page struct {
			Groups []struct{ ID string }
			Next   string
		}
		query := url.Values{"member": {user}, "after": {after}}
		must(t, json.Unmarshal([]byte(insist(t, func() answer { return c.get("/api/v1/groups?" + query.Encode()) }).body), &page))
		for _, g := range page.Groups {
			found = append(found, g.ID)
		}
		after = page.Next
	}
	s.agrees(t, "?member="+user, found, s.groupsOf(user))
}

func (s soakSnapshot) agrees(t *testing.T, what string, got, want []string) {
	t.Helper()
	without := func(these, those []string) []string {
		return slices.DeleteFunc(slices.Clone(these), func(v string) bool { return slices.Contains(those, v) })
	}
	if !slices.Equal(slices.Sorted(slices.Values(got)), slices.Sorted(slices.Values(want))) {
		t.Fatalf("at revision %d, %s has %d rows and the documents %d; it lacks %q, and adds %q",
			s.revision, what, len(got), len(want), without(want, got), without(got, want))
	}
}
