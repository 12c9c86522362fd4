package roster

import (
	"archive/zip"
	"bytes"
	"encoding/csv"
	"reflect"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/uri"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

func withoutSources(rows []client.Row) []client.Row {
	rows = slices.Clone(rows)
	for i := range rows {
		rows[i].Source, rows[i].KeepMembers = "", false
	}
	return rows
}

// checkRoster requires that a file says something, that its rows fit in
// a group document, and that they are the same once written and read again.
func checkRoster(t *testing.T, r Roster) {
	t.Helper()
	if len(r.Rows)+len(r.Problems)+len(r.Warnings) == 0 {
		t.Fatal("there is no row, and no word of why")
	}
	resolved, err := Resolve(r.Rows, Site{Domain: "x.org", Groups: func() ([]Group, error) { return nil, nil }})
	must(t, err)
	r.Rows = resolved.Rows
	for _, p := range slices.Concat(r.Problems, r.Warnings, resolved.Problems.List(), resolved.Warnings.List()) {
		if !strings.HasPrefix(p.Source, "f") || !utf8.ValidString(p.Message) {
			t.Fatalf("%q does not name the file, or is not UTF-8", p)
		}
	}
	for _, row := range r.Rows {
		if uri.Check(row.Group) != nil || row.Member != "" && uri.Check(row.Member) != nil {
			t.Fatalf("%+v has a bad ID", row)
		}
		text := row.Name + row.GroupName + row.ParticipantType
		if doc, err := xmldoc.Parse("<a>"+xmldoc.Escape(text)+"</a>", xmldoc.Limits{}); err != nil || doc.Root().Text() != text {
			t.Fatalf("XML cannot hold %q", text)
		}
	}
	if len(r.Rows) == 0 {
		return
	}
	written := CSV(r.Rows)
	if again := read([]byte(written)); len(again.Problems) > 0 || !reflect.DeepEqual(withoutSources(again.Rows), withoutSources(r.Rows)) {
		t.Fatalf("%+v is written as %q, which reads as %+v", r.Rows, written, again)
	}
	if records, err := csv.NewReader(strings.NewReader(written)).ReadAll(); err != nil || len(records) != 1+len(r.Rows) {
		t.Fatalf("encoding/csv finds %d records in %q: %v", len(records), written, err)
	}
}

func FuzzText(f *testing.F) {
	for _, text := range []string{
		clean,
		"\ufeffsep=^\r\n" + strings.ReplaceAll(clean, ",", "^"),
		"Crews\n\nGroup ID;Member;Name;Priority\rsip:g@x; tel:+1-555 ; \"Al \"\"Red\"\";\nAdair\" ;7,0\r\x1a",
		"group\tmember\tname\t\nsip:g@x\tsip:a@x\tZo\xeb\tnote\nsip:g@x\tsip:b@x\t'=1+1;'@x '\nsip:h@x\n",
		"User,Groups\nann,\"Fire Main, EMS\"\n+44 20 7946 0000,none\n",
		"Member,Name,Fire,EMS\nann,Ann,x,\n1001,,✓,no\nTotal,,2,0\n",
		"Group,Members,Deputy\nFire,Ann Lee <ann@x.org>; bo,cy\n",
		"gruop,member,priorty\nsip:g@x,a@x,1.000\n\"open,sip:b@x\n",
		"\xff\xfe" + strings.Join(strings.Split("group|member\nsip:g@x|sip:a@x\n", ""), "\x00") + "\x00",
	} {
		f.Add([]byte(text))
	}
	f.Fuzz(func(t *testing.T, data []byte) { checkRoster(t, readWith(data, len(data)%2 == 0)) })
}

// FuzzWorkbook varies the parts inside the archive, since a checksum would stop any change to its bytes.
func FuzzWorkbook(f *testing.F) {
	const (
		sheets = `<sheet name="Crew" sheetId="1" r:id="r1"/>`
		header = `<row r="1"><c r="A1" t="s"><v>0</v></c><c r="B1" t="s"><v>1</v></c><c t="s"><v>2</v></c><c t="s"><v>3</v></c></row>`
		titles = `<si><t>group</t></si><si><r><t>mem</t></r><r><t>ber</t></r></si><si><t>name</t></si><si><t>priority</t></si>`
		row    = `<row r="3"><c t="inlineStr"><is><t>sip:g@x</t></is></c><c t="str"><f>A1</f><v>sip:a@x</v></c><c t="s"><v>4</v></c><c s="1"><v>7</v></c></row>`
	)
	if r := read(workbookOf(f, sheets, header+row, titles+`<si><t>Al</t></si>`)); len(r.Rows) != 1 {
		f.Fatalf("the seed is no roster: %+v", r)
	}
	f.Add(sheets, header+row, titles+`<si><t xml:space="preserve"> Zoë_x000D_</t></si>`)
	f.Add(sheets+`<sheet name="Old" state="hidden" sheetId="2" r:id="r1"/>`, header+row+`<row r="9"><c r="Z9" t="e"><v>#N/A</v></c></row>`, titles)
	f.Fuzz(func(t *testing.T, sheets, rows, sharedStrings string) {
		checkRoster(t, read(workbookOf(t, sheets, rows, sharedStrings)))
	})
}

func workbookOf(t testing.TB, sheets, rows, sharedStrings string) []byte {
	const (
		namespace = `xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"`
		relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
	)
	relation := func(kind, target string) string {
		return `<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">` +
			`<Relationship Id="r1" Type="` + relations + "/" + kind + `" Target="` + target + `"/></Relationships>`
	}
	var data bytes.Buffer
	archive := zip.NewWriter(&data)
	for _, part := range [][2]string{
		{"_rels/.rels", relation("officeDocument", "xl/workbook.xml")},
		{"xl/_rels/workbook.xml.rels", relation("worksheet", "worksheets/sheet1.xml")},
		{"xl/workbook.xml", `<workbook ` + namespace + ` xmlns:r="` + relations + `"><sheets>` + sheets + `</sheets></workbook>`},
		{"xl/worksheets/sheet1.xml", `<worksheet ` + namespace + `><sheetData>` + rows + `</sheetData></worksheet>`},
		{"xl/sharedStrings.xml", `<sst ` + namespace + `>` + sharedStrings + `</sst>`},
	} {
		w, err := archive.CreateHeader(&zip.FileHeader{Name: part[0], Method: zip.Store})
		if err == nil {
			_, err = w.Write([]byte(part[1]))
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	if err := archive.Close(); err != nil {
		t.Fatal(err)
	}
	return data.Bytes()
}
