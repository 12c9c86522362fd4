package roster

import (
	"archive/zip"
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/mcx-gms/gms/internal/testenv"
	"github.com/xuri/excelize/v2"
)

// book builds a workbook in a test.
type book struct {
	*excelize.File
	t *testing.T
}

// newBook takes each sheet's name and then its rows, as lines of cells with commas between. Digits become numbers.
func newBook(t *testing.T, namesAndRows ...string) book {
	b := book{excelize.NewFile(), t}
	must(t, b.SetSheetName("Sheet1", namesAndRows[0]))
	for sheet := range slices.Chunk(namesAndRows, 2) {
		_, err := b.NewSheet(sheet[0])
		must(t, err)
		for y, line := range strings.Split(sheet[1], "\n") {
			for x, text := range strings.Split(line, ",") {
				place, err := excelize.CoordinatesToCellName(x+1, y+1)
				must(t, err)
				if number, err := strconv.ParseFloat(text, 64); err == nil {
					must(t, b.SetCellValue(sheet[0], place, number))
				} else if text != "" {
					must(t, b.SetCellStr(sheet[0], place, text))
				}
			}
		}
	}
	return b
}

func (b book) merge(areas ...string) book {
	for _, area := range areas {
		first, last, _ := strings.Cut(area, ":")
		must(b.t, b.MergeCell(b.GetSheetName(0), first, last))
	}
	return b
}

func (b book) style(place string, style excelize.Style) book {
	id, err := b.NewStyle(&style)
	must(b.t, err)
	must(b.t, b.SetCellStyle(b.GetSheetName(0), place, place, id))
	return b
}

func (b book) format(place, format string) book {
	return b.style(place, excelize.Style{CustomNumFmt: &format})
}

func (b book) bytes() []byte {
	data, err := b.WriteToBuffer()
	must(b.t, err)
	return data.Bytes()
}

func gives(t *testing.T, r Roster, want string) {
	t.Helper()
	if got := memberships(t, r); got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestMergedCellsCountInEveryRowAndColumn(t *testing.T) {
	for want, b := range map[string]book{
		"ems: ann bo; fire: ann": newBook(t, "S", "Member,Name,Group\nann,Ann,fire\n,,ems\nbo,Bo,").merge("A2:A3", "B2:B3", "C3:C4"),
		"ems: bo; fire: ann bo":  newBook(t, "S", "Crews,,\nMember,Groups,\n,fire,ems\nann,x,\nbo,x,").merge("A1:C1", "A2:A3", "B2:C2", "B5:C5"),
		"fire: ann bo":           newBook(t, "S", "Group,Member,\nfire,ann,\nNight,,\nfire,bo,").merge("B1:C1", "B2:C2", "A3:C3"),
	} {
		gives(t, readWith(b.bytes(), true), want)
	}
}

func TestACellIsReadAsItIsShown(t *testing.T) {
	b := newBook(t, "S", "group,member,name,priority\nfire,42,42,7\nfire,1001,46082,7\nfire,442079460000,,").
		format("B2", "0000").format("C2", "0000").format("D2", `"P"0`).format("B3", "#,##0.00").format("C3", "d mmm yyyy").format("D3", "0.000").format("B4", `"+"0`)
	r := read(b.bytes())
	gives(t, r, "fire: 0042 1001 tel:+442079460000")
	if r.Rows[0].Name != "0042" || r.Rows[1].Name != "1 Mar 2026" || *r.Rows[0].Priority != 7 || *r.Rows[1].Priority != 7 {
		t.Errorf("got %+v", r.Rows)
	}
	b = newBook(t, "S", "group,member\nfire,46082\nfire,442079460000\nfire,1234567890123450000").style("B2", excelize.Style{NumFmt: 14}).format("B3", "0.00E+00")
	says(t, read(b.bytes()).Problems, "f:2: .*date", "f:3: .*digits may be lost", "f:4: .*more digits")
}

func TestHiddenAndStruckRowsAreReadWithAWarning(t *testing.T) {
	b := newBook(t, "S", "group,member\nfire,ann\nfire,bo\nfire,cy\nfire,").style("B4", excelize.Style{Font: &excelize.Font{Strike: true}})
	must(t, b.SetRowVisible("S", 3, false))
	must(t, b.SetCellRichText("S", "B5", []excelize.RichTextRun{{Text: "di; "}, {Text: "ed", Font: &excelize.Font{Strike: true}}}))
	r := read(b.bytes())
	gives(t, r, "fire: ann bo cy di ed")
	says(t, r.Warnings, "f:3: .*hidden", "f:4: .*struck through.*also at f:5")
}

func TestSheetsAreReadTogether(t *testing.T) {
	r := readWith(newBook(t, "Fire Main", "Radio ID,Alias,Active\n1001,E1,yes", "EMS", "Crew list\nUser,Name\nbo,Bo", "Spare", "Member", "Read me", "Ask Sam before editing.").bytes(), true)
	gives(t, r, "ems=EMS: bo; fire-main=Fire Main: 1001; spare=Spare:")
	gives(t, read(newBook(t, "Groups", "Group,Name\n101,FD Main\n102,Spare", "Members", "User,Talkgroups\nann,FD Main").bytes()), "101=FD Main: ann; 102=Spare:")

	driver := newBook(t, "Fire", "Member,Driver\nann,x\nbo,").bytes()
	says(t, read(driver).Problems, `a matrix, in which "Driver" is a group, or a sheet for the group "Fire"`)
	gives(t, read(driver, "Driver=ignore"), "fire=Fire: ann bo")
	gives(t, read(driver, "Driver=marks"), "driver=Driver: ann")
	says(t, read(newBook(t, "Sheet1", "Member\nann").bytes()).Problems, "no group column")
}

func TestASheetThatIsNotReadStopsAPrune(t *testing.T) {
	const day = "group,member\nsip:ems@x.org,sip:ann@x.org"
	hidden := newBook(t, "Day", day, "Night", day)
	must(t, hidden.SetSheetVisible("Night", false))
	for _, b := range []book{
		hidden,
		newBook(t, "Day", day, "Night", "sip:ems@x.org,sip:bo@x.org"),
		newBook(t, "Day", day, "Night", "Team,Who\nEMS,Bo Lee"),
		newBook(t, "Day", day, "Night", "Member\nbo"),
		newBook(t, "Day", day, "Night", "Group,Who\nems,bo"),
		newBook(t, "Day", day, "Night", "Group,Who\nems,Bo Lee"),
	} {
		r := read(b.bytes())
		gives(t, r, "ems: ann")
		says(t, r.Warnings, `f\[Night\]: the sheet is ignored`)
		says(t, readWith(b.bytes(), true).Problems, `f\[Night\]: nothing is pruned.*--column 'Night=ignore'`)
		gives(t, readWith(b.bytes(), true, "Night=ignore"), "ems: ann")
	}
	says(t, readWith(newBook(t, "Day", day, "Night", "Group,Who\nsip:ems@x.org,Bo Lee").bytes(), true).Problems, `the column "Who"`)
}

func TestDamageAndFormulasWithNoValueAreRefusedWithTheirPlace(t *testing.T) {
	const sheets = `<sheet name="Crew" sheetId="1" r:id="r1"/>`
	text := func(value string) string { return `<c t="str"><v>` + value + `</v></c>` }
	head := "<row>" + text("group") + text("member") + text("notes") + "</row><row>" + text("fire") + text("ann") + "</row>"
	for rows, want := range map[string]string{
		"<row>" + text("fire") + text("R & D") + "</row>":               "the sheet Crew is damaged at row 3",
		"<row>" + text("fire") + text("bo"):                             "damaged at row 3",
		"<row>" + text("fire") + `<c t="s"><v>9</v></c></row>`:          "damaged at row 3",
		"<row>" + text("fire") + `<c s="x" t="str"><v>bo</v></c></row>`: "damaged at row 3",
		`<row r="2">` + text("fire") + text("bo") + "</row>":            "damaged at row 2",
		"<row>" + text("fire") + "<c><f>C9</f><v></v></c></row>":        "f:3: B3 is a formula with no stored value",
		"<row>" + text("fire") + `<c t="str"><f>C9</f></c></row>`:       "f:3: B3 is a formula",
	} {
		says(t, read(workbookOf(t, sheets, head+rows, "")).Problems, want)
	}
	sound := "<row>" + text("fire") + `<c t="str"><f>C9</f><v>bo</v></c><c><f>NOW()</f></c></row><row><c t="str"><f>""</f><v></v></c></row>`
	gives(t, read(workbookOf(t, sheets, head+sound, "")), "fire: ann bo")
	whole := workbookOf(t, sheets, head, "")
	says(t, read(whole[:len(whole)/2]).Problems, "cut short")
	says(t, read(bytes.Replace(whole, []byte(">ann<"), []byte(">anm<"), 1)).Problems, "checksum")
}

func TestACompressedBombIsRefused(t *testing.T) {
	var data bytes.Buffer
	archive := zip.NewWriter(&data)
	part, err := archive.Create("xl/worksheets/sheet1.xml")
	must(t, err)
	_, err = part.Write(make([]byte, 8<<20))
	must(t, err)
	must(t, archive.Close())
	says(t, read(data.Bytes()).Problems, "unpacks to far more")
}

// LibreOffice works out the formulas, and writes the styles, strings and merged cells in its own way.
func TestWorkbooksThatLibreOfficeHasSaved(t *testing.T) {
	crews := newBook(t, "Crews", "Member,Name,Group\n,42,fire\n,,ems\n7,Bo,\ncy,Cy,ems\ndi,Di,ems").
		merge("A2:A3", "B2:B3", "C3:C4").format("B2", "0000").format("A4", "000").style("A6", excelize.Style{Font: &excelize.Font{Strike: true}})
	must(t, crews.SetCellFormula("Crews", "A2", `"ann"&"@x.org"`))
	must(t, crews.SetRowVisible("Crews", 5, false))
	says(t, read(crews.bytes()).Problems, "A2 is a formula with no stored value")
	matrix := newBook(t, "Matrix", "User,Fire,EMS\nann\nbo")
	for place, formula := range map[string]string{"B2": "TRUE()", "C2": `IF(1>2,"x","")`, "B3": "1=2", "C3": "2-1"} {
		must(t, matrix.SetCellFormula("Matrix", place, formula))
	}

	dir := t.TempDir()
	must(t, crews.SaveAs(filepath.Join(dir, "crews.xlsx")))
	must(t, matrix.SaveAs(filepath.Join(dir, "matrix.xlsx")))
	convert := exec.CommandContext(t.Context(), testenv.Tool(t, "soffice"), "-env:UserInstallation=file://"+filepath.ToSlash(dir)+"/profile",
		"--headless", "--convert-to", "xlsx", "--outdir", "saved", "crews.xlsx", "matrix.xlsx")
	convert.Dir = dir
	if out, err := convert.CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	saved := func(name string) Roster {
		data, err := os.ReadFile(filepath.Join(dir, "saved", name))
		must(t, err)
		return readWith(data, true)
	}
	r := saved("crews.xlsx")
	gives(t, r, "ems: ann 007 cy di; fire: ann")
	says(t, r.Warnings, "f:5: .*hidden", "f:6: .*struck")
	if r.Rows[1].Name != "0042" {
		t.Errorf("the name is %q, want 0042", r.Rows[1].Name)
	}
	gives(t, saved("matrix.xlsx"), "ems=EMS: bo; fire=Fire: ann")
}
