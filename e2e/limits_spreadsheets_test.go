package e2e

import (
	"archive/zip"
	"bytes"
	"compress/flate"
	"fmt"
	"io"
	"maps"
	"strings"
	"testing"
)

const (
	sheetPart   = "xl/worksheets/sheet1.xml"
	stringsPart = "xl/sharedStrings.xml"
	sheetSpace  = ` xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"`
)

// sheetOf writes a sheet with a header, and then some XML.
func sheetOf(rows string) string {
	return "<worksheet" + sheetSpace + "><sheetData>" + rowOf(1, "group", "member") + rows + "</sheetData></worksheet>"
}

func rowOf(number int, group, member string) string {
	return fmt.Sprintf(`<row r="%d"><c t="str"><v>%s</v></c><c t="str"><v>%s</v></c></row>`, number, group, member)
}

// workbookOf packs a roster of one row, with some parts added or replaced.
func workbookOf(t *testing.T, more map[string]string) string {
	const relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
	relation := func(kind, target string) string {
		return `<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">` +
			`<Relationship Id="r1" Type="` + relations + "/" + kind + `" Target="` + target + `"/></Relationships>`
	}
	parts := map[string]string{
		"_rels/.rels":                relation("officeDocument", "xl/workbook.xml"),
		"xl/_rels/workbook.xml.rels": relation("worksheet", "worksheets/sheet1.xml"),
		"xl/workbook.xml":            "<workbook" + sheetSpace + ` xmlns:r="` + relations + `"><sheets><sheet name="Crew" sheetId="1" r:id="r1"/></sheets></workbook>`,
		sheetPart:                    sheetOf(rowOf(2, fire, userA)),
	}
	maps.Copy(parts, more)
	var data bytes.Buffer
	archive := zip.NewWriter(&data)
	archive.RegisterCompressor(zip.Deflate, func(w io.Writer) (io.WriteCloser, error) { return flate.NewWriter(w, flate.BestSpeed) })
	for name, text := range parts {
		part, err := archive.Create(name)
		must(t, err)
		_, err = io.WriteString(part, text)
		must(t, err)
	}
	must(t, archive.Close())
	return data.String()
}

// swollen repeats some XML, with enough variety to pass for honestly compressed.
func swollen(megabytes int, item string) string {
	block := strings.Repeat(item, 1024/len(item))
	return repeatEach(megabytes<<10, func(i int) string { return block + fmt.Sprintf("<!--%x-->", uint32(i)*2654435761) })
}

func triesSpreadsheets(t *testing.T, s *server) {
	imports := func(parts map[string]string) outcome {
		return finish(command(t.Context(), s.dir, s.program, "import", writeFile(t, s.dir, "crew.xlsx", workbookOf(t, parts))))
	}
	picture := "\x89PNG<" + swollen(250, "pixels")
	if out := imports(map[string]string{sheetPart: sheetOf(rowOf(1<<20, fire, userA)), "xl/media/image1.png": picture}); out.code != 0 {
		t.Fatalf("the last row, beside a picture of 250 MiB: %+v", out)
	}
	s.as(userA).get(byID(fire)).hasMembers(t, userA)

	longString := "<sst" + sheetSpace + "><si><t>" + strings.Repeat("x", 2<<20) + "</t></si></sst>"
	const useOfIt = `<c t="s"><v>0</v></c>`
	for what, parts := range map[string]map[string]string{
		"two pictures":                {"xl/media/1.png": picture, "xl/media/2.png": picture[:20<<20]},
		"mere repetition":             {sheetPart: sheetOf(strings.Repeat("<row/>", 2<<20))},
		"nesting":                     {sheetPart: sheetOf(swollen(60, "<a>"))},
		"styles":                      {"xl/styles.xml": "<styleSheet" + sheetSpace + "><cellXfs>" + swollen(40, "<xf/>")},
		"shared strings":              {stringsPart: "<sst" + sheetSpace + ">" + swollen(60, "<si/>")},
		"a long string in a wide row": {stringsPart: longString, sheetPart: sheetOf("<row>" + strings.Repeat(useOfIt, 16_000) + "</row>")},
		"a long string in many rows":  {stringsPart: longString, sheetPart: sheetOf(strings.Repeat("<row>"+useOfIt+"</row>", 100_000))},
	} {
		if out := imports(parts); out.code != 1 || !strings.Contains(out.stderr, "far more than a roster needs") {
			t.Errorf("%s: exit %d, %.300s", what, out.code, out.stderr)
		}
	}
}
