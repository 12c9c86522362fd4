package importer_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/testenv/fixture"
	"github.com/mcx-gms/gms/internal/xdm"
)

func TestAnExportKeepsItsEndsAndIsImportedLessWhatHasLapsed(t *testing.T) {
	const end = "2100-01-01T00:00:00Z"
	source := fixture.Open(t, t.TempDir())
	source.PutGroup(t, "a", fixture.ID("ann"), fixture.ID("bo"))
	source.PutGroup(t, "b")
	source.FormTemporary(t, "t", fixture.ID("a"), fixture.ID("b"))
	whole := source.Export(t)
	for i := range whole {
		for _, name := range []string{"t", "bo"} {
			id := ` uri="` + fixture.ID(name) + `"`
			whole[i].Body = strings.Replace(whole[i].Body, id, id+` xmlns:e="`+groupdoc.UntilAttribute.Space+`" e:until="`+end+`"`, 1)
		}
	}
	early := fixture.Open(t, t.TempDir())
	fixture.Check(t, early.Import(t, whole...))
	if got := early.Export(t); !slices.Equal(got, whole) {
		t.Errorf("before the end, the documents are %v", got)
	}

	late := fixture.OpenWith(t, t.TempDir(), xdm.Config{Now: func() time.Time { return time.Date(2100, 1, 1, 0, 0, 0, 0, time.UTC) }})
	report, err := late.Importer.Import(t.Context(), fixture.Admin(), client.Import{Documents: whole})
	fixture.Check(t, err)
	got := late.Export(t)
	if len(got) != 2 || len(report.Warnings) != 2 {
		t.Fatalf("got %v, with the warnings %v", got, report.Warnings)
	}
	both := got[0].Body + got[1].Body
	if strings.Contains(both, "regrouped") || strings.Contains(both, fixture.ID("bo")) || !strings.Contains(both, fixture.ID("ann")) {
		t.Errorf("after the end, the documents are %v", got)
	}
}
