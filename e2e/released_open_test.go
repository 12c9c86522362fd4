package e2e

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	gmsapi "github.com/mcx-gms/gms/api/client"

	"github.com/mcx-gms/gms/migrations"
)

// release is a folder of what one release stored. TestWhatThisBuildStoresOpensAgain writes one.
type release string

const (
	releasesFolder = "testdata/released"

	dumpFile      = "postgres.sql"
	exportFolder  = "export"
	checksumsFile = "migrations.sha256"
)

func (r release) path(name string) string { return filepath.Join(string(r), name) }

func (r release) read(t *testing.T, name string) string {
	t.Helper()
	data, err := os.ReadFile(r.path(name))
	must(t, err)
	return string(data)
}

// contentsFile differs by store, because ETags are random.
func (d *deployment) contentsFile() string {
	if d.databaseURL == "" {
		return "sqlite.json"
	}
	return "postgres.json"
}

func (r release) contents(t *testing.T, d *deployment) (contents storedContents) {
	t.Helper()
	must(t, json.Unmarshal([]byte(r.read(t, d.contentsFile())), &contents))
	return contents
}

func forEachRelease(t *testing.T, test func(*testing.T, release)) {
	t.Parallel()
	found, err := filepath.Glob(filepath.Join(releasesFolder, "*", checksumsFile))
	if err != nil || len(found) == 0 {
		t.Fatalf("found the releases %v, %v", found, err)
	}
	for _, file := range found {
		t.Run(filepath.Base(filepath.Dir(file)), func(t *testing.T) { test(t, release(filepath.Dir(file))) })
	}
}

func TestReleasedDatabasesOpenWhole(t *testing.T) {
	forEachRelease(t, func(t *testing.T, r release) { onBothStores(t, r.opensWhole) })
}

func TestReleasedExportsImport(t *testing.T) {
	forEachRelease(t, func(t *testing.T, r release) { r.imports(t) })
}

func TestReleasedMigrationsAreNeverEdited(t *testing.T) {
	forEachRelease(t, func(t *testing.T, r release) {
		now := checksumsOf(t, migrations.Files)
		for line := range strings.Lines(r.read(t, checksumsFile)) {
			if !strings.Contains(now, line) {
				t.Errorf("%s is changed or gone; put it back, and add a new migration", strings.Fields(line)[1])
			}
		}
	})
}

// checksumsOf writes as sha256sum does.
func checksumsOf(t *testing.T, folder fs.FS) string {
	t.Helper()
	names, err := fs.Glob(folder, "*/*.sql")
	must(t, err)
	var lines strings.Builder
	for _, name := range names {
		text, err := fs.ReadFile(folder, name)
		must(t, err)
		fmt.Fprintf(&lines, "%s  %s\n", digestOf(string(text)), name)
	}
	return lines.String()
}

func (r release) opensWhole(t *testing.T, d *deployment) {
	want := r.contents(t, d)
	r.restore(t, d)
	subscriber := d.takeOver(t, want.Subscription)
	// By default, a history this old would be pruned.
	s := d.startSIP(t, "--history-retention", "0s")

	for _, document := range want.Documents {
		asReleased(t, s.storedDocument(t, document.Path), document)
	}
	s.findsAndDecidesAs(t, want)
	s.logsAllOf(t, want)

	address, heard := byID(want.Subscription.Group), want.Subscription.ETag
	renamed := s.rename(t, want.Subscription.Group, "Upgraded")
	subscriber.nextAfter(heard).isActive(t).tells(t, change{address, heard, renamed})
	subscriber.turnTo(s)
	subscriber.ask("").is(t, 200)
	subscriber.next().tells(t, change{address, "", renamed})

	// Going back is a write that builds on the old rows, and brings back what was deleted.
	for _, document := range want.Documents {
		if first := document.Revisions[len(document.Revisions)-1]; document.Body == "" || document.ETag == heard {
			_, err := s.adminAPI(t).Restore(t.Context(), document.Path, first.Revision)
			must(t, err)
			now := s.storedDocument(t, document.Path)
			if now.Body != first.Body || !slices.Equal(now.Revisions[len(now.Revisions)-len(document.Revisions):], document.Revisions) {
				t.Errorf("restored to revision %d, %+v is now %+v", first.Revision, document, now)
			}
		}
	}
}

func (r release) restore(t *testing.T, d *deployment) {
	t.Helper()
	if d.databaseURL == "" {
		must(t, os.Mkdir(d.dataDir(), 0o700))
		writeFile(t, d.dataDir(), sqliteFile, r.read(t, sqliteFile))
		return
	}
	_, err := d.database(t).ExecContext(t.Context(), r.read(t, dumpFile))
	must(t, err)
}

// takeOver returns a radio in the stored dialog. Before any server sees the subscription, it moves
// to that radio's address, since the old one may be anybody's by now, and gets another hour to live.
func (d *deployment) takeOver(t *testing.T, stored storedSubscription) *radio {
	t.Helper()
	r := client{}.unconnectedRadio(t, "udp")
	r.callID, r.to, r.cseq, r.notified = stored.CallID, stored.To, stored.CSeq, stored.Notified

	db := d.database(t)
	var terms []byte
	must(t, db.QueryRowContext(t.Context(), "SELECT terms FROM subscriptions").Scan(&terms))
	if !bytes.Contains(terms, []byte(`"source":"`+stored.Address+`"`)) {
		t.Fatalf("the subscription is not from %s: %s", stored.Address, terms)
	}
	terms = bytes.ReplaceAll(terms, []byte(stored.Address), []byte(r.address))
	_, err := db.ExecContext(t.Context(), "UPDATE subscriptions SET terms = $1, expires = $2", terms, time.Now().Add(time.Hour).UnixMilli())
	must(t, err)
	return r
}

func (r release) imports(t *testing.T) {
	s := onSQLite(t).start(t)
	folder, err := filepath.Abs(r.path(exportFolder))
	must(t, err)
	s.transfers(t, 0, []string{"import", folder})

	want := r.contents(t, s.deployment)
	exported, imported := map[string]string{}, map[string]string{}
	for _, document := range want.Documents {
		if document.Body != "" {
			exported[document.Path] = document.Body
		}
	}
	snapshot, err := s.adminAPI(t).Export(t.Context())
	must(t, err)
	for _, document := range snapshot.Documents {
		imported[document.Path] = digestOf(document.Body)
	}
	asReleased(t, imported, exported)
	s.findsAndDecidesAs(t, want)
}

// logsAllOf expects the server's log to have each revision that a release wrote, in words.
func (s *server) logsAllOf(t *testing.T, want storedContents) {
	t.Helper()
	logged := map[string]int{}
	for change, err := range s.adminAPI(t).AllChanges(t.Context(), gmsapi.ChangeQuery{}) {
		must(t, err)
		for _, path := range change.Documents {
			logged[path]++
		}
		if len(change.Details) == 0 {
			t.Errorf("%+v is not described", change)
		}
	}
	for _, document := range want.Documents {
		if logged[document.Path] != len(document.Revisions) {
			t.Errorf("the log has %d changes to %s, want %d", logged[document.Path], document.Path, len(document.Revisions))
		}
	}
}
