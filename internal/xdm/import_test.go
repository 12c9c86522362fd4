package xdm

import (
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"strings"
	"testing"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/store"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

func export(t *testing.T, s *Server) (documents []client.DocumentText) {
	t.Helper()
	check(t, s.Export(t.Context(), admin(), func(int64) error { return nil }, func(path, body string) error {
		documents = append(documents, client.DocumentText{Path: path, Body: body})
		return nil
	}))
	return documents
}

func importing(t *testing.T, s *Server, documents ...client.DocumentText) error {
	_, err := s.Import(t.Context(), admin(), client.Import{Documents: documents}, xmldoc.Limits{})
	return err
}

func TestImportTakesMarksOnlyWhenTheyAgree(t *testing.T) {
	source := replica(t, t.TempDir())
	putGroup(t, source, "a")
	putGroup(t, source, "b")
	formTemporary(t, source, "t", groupID("a"), groupID("b"))
	whole, s := export(t, source), replica(t, t.TempDir())
	for i := range whole {
		if err := importing(t, s, slices.Delete(slices.Clone(whole), i, i+1)...); !errors.Is(err, refusal.Conflict) || len(export(t, s)) != 0 {
			t.Errorf("without %s, the import gives %v", whole[i].Path, err)
		}
	}
	check(t, importing(t, s, whole...))
	for _, name := range []string{"a", "t"} {
		if err := importing(t, s, client.DocumentText{Body: groupText(name)}); !errors.Is(err, refusal.Conflict) {
			t.Errorf("taking the mark off %s gives %v", name, err)
		}
	}
	if got := export(t, s); !slices.Equal(got, whole) {
		t.Errorf("the documents are %v, want %v", got, whole)
	}
}

func TestImportSplitsAFileAndLeavesAGroupWithItsOwner(t *testing.T) {
	s := replica(t, t.TempDir())
	putGroup(t, s, "a")
	second := "\n<!-- b -->" + `<list-service uri="` + groupID("b") + `"/>`
	check(t, importing(t, s, client.DocumentText{Body: strings.Replace(groupText("a", groupID("joe")), "</group>", second+"</group>", 1)}))
	want := []client.DocumentText{
		{Path: "org.openmobilealliance.groups/users/sip:admin@example.org/sip:b@example.org", Body: `<group xmlns="urn:oma:xml:poc:list-service">` + second + "</group>"},
		{Path: home("a").Path(), Body: groupText("a", groupID("joe"))},
	}
	if got := export(t, s); !slices.Equal(got, want) {
		t.Errorf("the documents are %v", got)
	}
}

func TestLoadingUndoesNoEditAndNoDeletion(t *testing.T) {
	s := replica(t, t.TempDir())
	in := client.Import{Documents: []client.DocumentText{{Body: groupText("a")}}, Rows: []client.Row{{Group: groupID("b"), Member: groupID("joe")}}}
	check(t, s.Load(t.Context(), owner, in, xmldoc.Limits{}))
	check(t, s.Delete(t.Context(), caller(owner), GroupRef(groupID("a")), xcap.Preconditions{}))
	_, err := s.Write(t.Context(), caller(owner), GroupRef(groupID("b")), replacing(groupText("b")))
	check(t, err)
	check(t, s.Load(t.Context(), owner, in, xmldoc.Limits{}))
	if got := export(t, s); len(got) != 1 || got[0].Body != groupText("b") {
		t.Errorf("the documents are %v", got)
	}
}

func TestADocumentAndItsRowsAreOneWrite(t *testing.T) {
	s := replica(t, t.TempDir())
	in := client.Import{
		Owner:     owner,
		Documents: []client.DocumentText{{Body: groupText("a", groupID("ann"))}},
		Rows:      []client.Row{{Group: groupID("a"), Member: groupID("joe"), Services: []string{"mcdata"}}},
	}
	for unchanged := range 2 {
		report, err := s.Import(t.Context(), admin(), in, xmldoc.Limits{})
		if err != nil || report.Unchanged != unchanged || len(report.Warnings) != 1 || s.cache.at().Revision != 1 {
			t.Errorf("got %+v, %v at revision %d", report, err, s.cache.at().Revision)
		}
	}
	if text := readGroup(t, s, "a").Doc.String(); !strings.Contains(text, "ann") || !strings.Contains(text, "joe") {
		t.Errorf("the group is %s", text)
	}
}

func TestAnImportKnowsAnUnchangedDocumentThatTheCacheDoesNotHold(t *testing.T) {
	st, err := store.OpenSQLite(t.Context(), t.TempDir())
	check(t, err)
	s, err := New(t.Context(), st, Config{MaxBytes: 1 << 24, CacheBytes: 1, Log: slog.New(slog.DiscardHandler)})
	check(t, err)
	t.Cleanup(func() { s.Close(); check(t, st.Close()) })
	in := client.Import{Owner: owner}
	for i := range 50 {
		in.Documents = append(in.Documents, client.DocumentText{Body: groupText(fmt.Sprint("g", i))})
	}
	for _, want := range []int{0, 50} {
		if report, err := s.Import(t.Context(), admin(), in, xmldoc.Limits{}); err != nil || report.Unchanged != want {
			t.Errorf("%d are unchanged, want %d; %v", report.Unchanged, want, err)
		}
	}
}
