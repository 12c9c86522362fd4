package importer_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/groups"
	"github.com/mcx-gms/gms/internal/mo"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/testenv/fixture"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xdm"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

func TestImportTakesMarksOnlyWhenTheyAgree(t *testing.T) {
	source := fixture.Open(t, t.TempDir())
	source.PutGroup(t, "a")
	source.PutGroup(t, "b")
	source.FormTemporary(t, "t", fixture.ID("a"), fixture.ID("b"))
	whole, s := source.Export(t), fixture.Open(t, t.TempDir())
	for i := range whole {
		if err := s.Import(t, slices.Delete(slices.Clone(whole), i, i+1)...); !errors.Is(err, refusal.Conflict) || len(s.Export(t)) != 0 {
			t.Errorf("without %s, the import gives %v", whole[i].Path, err)
		}
	}
	fixture.Check(t, s.Import(t, whole...))
	for _, name := range []string{"a", "t"} {
		if err := s.Import(t, client.DocumentText{Body: fixture.GroupText(name)}); !errors.Is(err, refusal.Conflict) {
			t.Errorf("taking the mark off %s gives %v", name, err)
		}
	}
	if got := s.Export(t); !slices.Equal(got, whole) {
		t.Errorf("the documents are %v, want %v", got, whole)
	}
}

func TestImportSplitsAFileAndLeavesAGroupWithItsOwner(t *testing.T) {
	s := fixture.Open(t, t.TempDir())
	s.PutGroup(t, "a")
	second := "\n<!-- b -->" + `<list-service uri="` + fixture.ID("b") + `"/>`
	fixture.Check(t, s.Import(t, client.DocumentText{Body: strings.Replace(fixture.GroupText("a", fixture.ID("joe")), "</group>", second+"</group>", 1)}))
	want := []client.DocumentText{
		{Path: "org.openmobilealliance.groups/users/sip:admin@example.org/sip:b@example.org", Body: `<group xmlns="urn:oma:xml:poc:list-service">` + second + "</group>"},
		{Path: fixture.Home("a").Path(), Body: fixture.GroupText("a", fixture.ID("joe"))},
	}
	if got := s.Export(t); !slices.Equal(got, want) {
		t.Errorf("the documents are %v", got)
	}
}

func TestLoadingUndoesNoEditAndNoDeletion(t *testing.T) {
	s := fixture.Open(t, t.TempDir())
	in := client.Import{Documents: []client.DocumentText{{Body: fixture.GroupText("a")}}, Rows: []client.Row{{Group: fixture.ID("b"), Member: fixture.ID("joe")}}}
	fixture.Check(t, s.Importer.Load(t.Context(), fixture.Owner, in))
	fixture.Check(t, s.Documents.Delete(t.Context(), fixture.Caller(fixture.Owner), groups.Ref(fixture.ID("a")), xcap.Preconditions{}))
	_, err := s.Documents.Write(t.Context(), fixture.Caller(fixture.Owner), groups.Ref(fixture.ID("b")), fixture.Replacing(fixture.GroupText("b")))
	fixture.Check(t, err)
	fixture.Check(t, s.Importer.Load(t.Context(), fixture.Owner, in))
	if got := s.Export(t); len(got) != 1 || got[0].Body != fixture.GroupText("b") {
		t.Errorf("the documents are %v", got)
	}
}

func TestADocumentAndItsRowsAreOneWrite(t *testing.T) {
	s := fixture.Open(t, t.TempDir())
	in := client.Import{
		Owner:     fixture.Owner,
		Documents: []client.DocumentText{{Body: fixture.GroupText("a", fixture.ID("ann"))}},
		Rows:      []client.Row{{Group: fixture.ID("a"), Member: fixture.ID("joe"), Services: []string{"mcdata"}}},
	}
	for unchanged := range 2 {
		report, err := s.Importer.Import(t.Context(), fixture.Admin(), in)
		if err != nil || report.Unchanged != unchanged || len(report.Warnings) != 1 || s.Documents.Stats().Revision != 1 {
			t.Errorf("got %+v, %v at revision %d", report, err, s.Documents.Stats().Revision)
		}
	}
	if text := s.ReadGroup(t, "a").Doc.String(); !strings.Contains(text, "ann") || !strings.Contains(text, "joe") {
		t.Errorf("the group is %s", text)
	}
}

func TestAnImportKnowsAnUnchangedDocumentThatTheCacheDoesNotHold(t *testing.T) {
	s := fixture.OpenWith(t, t.TempDir(), xdm.Config{CacheBytes: 1})
	in := client.Import{Owner: fixture.Owner}
	for i := range 50 {
		in.Documents = append(in.Documents, client.DocumentText{Body: fixture.GroupText(fmt.Sprint("g", i))})
	}
	for _, want := range []int{0, 50} {
		if report, err := s.Importer.Import(t.Context(), fixture.Admin(), in); err != nil || report.Unchanged != want {
			t.Errorf("%d are unchanged, want %d; %v", report.Unchanged, want, err)
		}
	}
}

func TestATreeGoesBackToItsOwnAddressAndRemovesNoKey(t *testing.T) {
	s, device := fixture.Open(t, t.TempDir()), xcap.Ref{AUID: fixture.FleetDefault().AUID, XUI: "urn:uuid:7", Name: "7"}
	tree := func(key string, at xcap.Ref) client.DocumentText {
		doc, err := xmldoc.Parse(fixture.InitialWith(key), xmldoc.Limits{})
		fixture.Check(t, err)
		top, err := mo.FromConfiguration(doc)
		fixture.Check(t, err)
		top.SetAddress(at.Path())
		return client.DocumentText{Body: top.TNDS()}
	}
	stored := fixture.InitialWith("<key>FLEET</key><!-- kept -->")
	fixture.Check(t, s.Import(t, client.DocumentText{Body: stored}))
	fixture.Check(t, s.Import(t, tree("<key>DEVICE</key>", device), tree("<key>FLEET</key>", fixture.FleetDefault())))
	if err := s.Import(t, tree("", fixture.FleetDefault())); !errors.Is(err, refusal.Conflict) {
		t.Errorf("a tree without the key gives %v", err)
	}
	if got := s.Export(t); len(got) != 2 || got[0].Body != stored || got[1].Path != device.Path() || !strings.Contains(got[1].Body, "DEVICE") {
		t.Errorf("the documents are %v", got)
	}
}

func TestImportsAtTheSameTimeLoseNoMember(t *testing.T) {
	const imports = 8
	s := fixture.Open(t, t.TempDir())
	var all sync.WaitGroup
	for i := range imports {
		all.Go(func() {
			in := client.Import{Rows: []client.Row{{Group: fixture.ID("a"), Member: fixture.ID(fmt.Sprint("user", i))}}}
			if _, err := s.Importer.Import(t.Context(), fixture.Admin(), in); err != nil {
				t.Error(err)
			}
		})
	}
	all.Wait()
	if documents := s.Export(t); len(documents) != 1 || strings.Count(documents[0].Body, "<entry ") != imports {
		t.Errorf("the documents are %v, want one group of %d", documents, imports)
	}
}
