package bundle

import (
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/files/roster"
	"github.com/mcx-gms/gms/internal/xcap"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func snapshotOf(names ...string) (s client.Snapshot) {
	for _, name := range names {
		for _, ref := range []xcap.Ref{{AUID: "a", XUI: name, Name: "index"}, {AUID: "a", XUI: "sip:o@x", Name: name}, {AUID: "a", XUI: "sip:o@x", Folder: "f/g", Name: name}} {
			s.Documents = append(s.Documents, client.DocumentText{Path: ref.Path(), Body: "\ufeff<a>\r\n" + ref.Path() + "</a>"})
		}
	}
	return s
}

func holds(t *testing.T, dir string, want client.Snapshot) {
	t.Helper()
	bodies := func(documents []client.DocumentText) map[string]string {
		byPath := map[string]string{}
		for _, d := range documents {
			byPath[d.Path] += d.Body
		}
		return byPath
	}
	read := Read(roster.Options{}, dir)
	got, warnings, err := read.Import, read.Warnings, read.Err()
	if err != nil || len(warnings) > 0 || !maps.Equal(bodies(got.Documents), bodies(want.Documents)) {
		t.Errorf("read %+v, %v, %v; want %+v", got, warnings, err, want)
	}
}

func TestAnyNameIsExportedSafelyAndReadBack(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "new")
	long := strings.Repeat("n", 400)
	snapshot := snapshotOf("../../../../../up", `..\..\up`, "/etc/x", "fire", "Fire", "fire.xml", "fire.", "a:b", "a_b", "con", "NUL.txt",
		".hidden", "~$lock", "é", "e\u0301", long, long+"2")
	must(t, Write(dir, snapshot))
	holds(t, dir, snapshot)
	m, err := readManifest(dir)
	must(t, err)
	safe, device := regexp.MustCompile(`^[a-z0-9_]([a-z0-9_.@+=-]{0,62}[a-z0-9])?$`), regexp.MustCompile(`^(con|nul)(\.|$)`)
	for file := range m.Documents {
		for part := range strings.SplitSeq(file, "/") {
			if !safe.MatchString(part) || device.MatchString(part) {
				t.Errorf("%q is not safe everywhere", file)
			}
		}
	}
}

func TestAnExportReplacesOnlyAnEarlierExport(t *testing.T) {
	dir := t.TempDir()
	must(t, WriteFile(filepath.Join(dir, ".git", "HEAD"), "kept"))
	must(t, Write(dir, snapshotOf("fire", "police")))
	must(t, Write(dir, snapshotOf("fire")))
	holds(t, dir, snapshotOf("fire"))
	_, err := os.Stat(filepath.Join(dir, ".git", "HEAD"))
	must(t, err)

	must(t, WriteFile(filepath.Join(dir, "a", "notes.txt"), "mine"))
	if err := Write(dir, snapshotOf("police")); err == nil || !strings.Contains(err.Error(), "notes.txt") {
		t.Errorf("got %v, want a refusal that names the file", err)
	}
	holds(t, dir, snapshotOf("fire"))
}

func TestAFailedExportNeverLooksWhole(t *testing.T) {
	dir := t.TempDir()
	must(t, Write(dir, snapshotOf("fire")))
	if Write(dir, snapshotOf("police", "..")) == nil {
		t.Error("an address with .. was exported")
	}
	holds(t, dir, snapshotOf("fire"))

	obstacle := filepath.Join(dir, "a/users/police/index.xml/folder")
	must(t, os.MkdirAll(obstacle, 0o700))
	if Write(dir, snapshotOf("police")) == nil {
		t.Fatal("a file took the place of a folder")
	}
	if err := Read(roster.Options{}, dir).Err(); err == nil || !strings.Contains(err.Error(), "did not finish") {
		t.Errorf("got %v, want to hear that the export did not finish", err)
	}
	must(t, os.Remove(obstacle))
	must(t, Write(dir, snapshotOf("police")))
	holds(t, dir, snapshotOf("police"))
}

func TestAMountedFolderIsReadOnceThroughItsLinks(t *testing.T) {
	dir, link := t.TempDir(), filepath.Join(t.TempDir(), "link")
	must(t, WriteFile(filepath.Join(dir, "..data", "fire.xml"), "<a/>"))
	must(t, WriteFile(filepath.Join(dir, "..data", "old.xml"), "<b/>"))
	must(t, WriteFile(filepath.Join(dir, "~$crew.xlsx"), "lock"))
	must(t, os.Symlink("..data/fire.xml", filepath.Join(dir, "fire.xml")))
	must(t, os.Symlink(".", filepath.Join(dir, "circle")))
	must(t, os.Symlink(dir, link))
	holds(t, link, client.Snapshot{Documents: []client.DocumentText{{Body: "<a/>"}}})
}

func TestEveryProblemOfEveryFileIsListed(t *testing.T) {
	dir := t.TempDir()
	for name, text := range map[string]string{
		"a.csv":                "group,member,name\nsip:g@x,sip:a@x,Ann\nsip:g@x,Bob Lee\n",
		"b.tsv":                "group\tmember\tpriority\nsip:g@x\tsip:a@x\thigh\n",
		"lost/" + manifestName: `{"format": 1, "documents": {"lost.xml": "a/global/index"}}`,
		"out/" + manifestName:  `{"format": 1, "documents": {"../a.csv": "a/global/index"}}`,
	} {
		must(t, WriteFile(filepath.Join(dir, name), text))
	}
	read := Read(roster.Options{}, dir, "absent.csv")
	err := read.Err()
	if len(read.Problems) != 5 {
		t.Fatalf("got %v, want 5 problems", err)
	}
	for _, want := range []string{"a.csv:3: ", "b.tsv:2: ", "lost.xml: the file is missing", "not inside the folder", "absent.csv: "} {
		if !strings.Contains(err.Error(), want) {
			t.Errorf("no %q in\n%v", want, err)
		}
	}
}

func TestAWorkbookOfAnotherKindStopsAPrune(t *testing.T) {
	dir := t.TempDir()
	must(t, WriteFile(filepath.Join(dir, "day.csv"), "group,member\nsip:g@x,sip:a@x\n"))
	must(t, WriteFile(filepath.Join(dir, "night.ods"), "PK"))
	must(t, Read(roster.Options{}, dir).Err())
	if err := Read(roster.Options{Prune: true}, dir).Err(); err == nil || !strings.Contains(err.Error(), "night.ods: nothing is pruned") {
		t.Errorf("got %v", err)
	}
}
