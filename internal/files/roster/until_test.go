package roster

import (
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/mcx-gms/gms/api/client"
)

// newYear is two hours ahead of UTC.
var newYear = time.Date(2030, 1, 1, 12, 0, 0, 0, time.FixedZone("EET", 2*60*60))

func readAtNewYear(data []byte) Roster { return Read("f", data, Options{Now: newYear, Prune: true}) }

// endsIn writes each membership as group/member/end.
func endsIn(r Roster) string {
	var all []string
	for _, row := range r.Rows {
		if row.Member != "" {
			all = append(all, row.Group+"/"+row.Member+"/"+endText(row.Until)+row.UntilProblem)
		}
	}
	return strings.Join(all, " ")
}

func TestAnUntilColumnIsReadInTheReadersZoneInEveryShape(t *testing.T) {
	const end = "2030-01-31T22:00:00Z"
	for text, want := range map[string]string{
		"group,member,until\nfire,ann,2030-01-31\nfire,bo,\nfire,cy,-\nfire,di,Never\n": "fire/ann/" + end + " fire/bo/ fire/cy/ fire/di/never",
		"Expires,User,Groups\n31/01/2030,ann,fire; ems\n":                               "fire/ann/" + end + " ems/ann/" + end,
		"Group,Members,Valid until (UTC)\nfire,ann; bo,2030-01-31 22:00\n":              "fire/ann/" + end + " fire/bo/" + end,
		"User,fire,End date,ems\nann,x,31 Jan 2030,\nbo,,9999-12-31,x\n":                "fire/ann/" + end + " ems/bo/never",
	} {
		if r := readAtNewYear([]byte(text)); endsIn(r) != want || len(r.Problems)+len(r.Warnings) > 0 {
			t.Errorf("%q: got %+v, want %s", text, r, want)
		}
	}
}

func TestATitleThatMayMeanSomethingElseGivesNoEnd(t *testing.T) {
	for _, titles := range []string{"End,Notes", "Licence expires,Notes", "Expires (licence),Notes", "Expires,End date"} {
		r := read([]byte("group,member," + titles + "\nfire,ann,2030-01-31,2030-01-31\n"))
		if endsIn(r) != "fire/ann/" || len(r.Warnings) != 2 || !strings.Contains(r.Warnings[0].Message, "=until") {
			t.Errorf("%s: got %+v", titles, r)
		}
	}
}

func TestEndsThatCannotBeReadAreRefusedOnceForEachCause(t *testing.T) {
	r := read([]byte("group,member,until\nf,a,01/02/2030\nf,b,03/04/2030\nf,c,12h\nf,d,18:00\nf,e,soon\nf,g,1900-01-01\nf,h,2031-01-31\nf,h,never\n"))
	says(t, r.Problems)
	problems, _ := CheckEnds(r.Rows, newYear)
	says(t, problems, `f:2: .*reads two ways.*\(2 times`, `f:4: .*"12h" has no date.*\(2 times`, `f:6: .*"soon" is no date; write a date`,
		`f:7: .*may stand for no date`, `f:9: the end of h is "never" here`)
}

func TestRowsThatAnUntilCellSwallowsStopAPrune(t *testing.T) {
	says(t, readAtNewYear([]byte("group,member,until\nfire,ann,\"2030-01-31\nfire,bo,2030-01-31\"\n")).Problems, "nothing is pruned")
}

func TestADateCellIsReadByItsValueWhateverItsFormat(t *testing.T) {
	// 47515 is 1 February 2030, and so is 46053 in a workbook that counts from 1904.
	for _, c := range []struct {
		value, format string
		from1904      bool
		want          string
	}{
		{"47515", "dd/mm/yy", false, "2030-02-01T22:00:00Z"},
		{"47515", "m/d", false, "2030-02-01T22:00:00Z"},
		{"46053", "mm/dd/yyyy", true, "2030-02-01T22:00:00Z"},
		{"47515.75", "dd/mm/yyyy", false, "2030-02-01T16:00:00Z"},
		{"47515", "dd/mm/yyyy hh:mm", false, "2030-01-31T22:00:00Z"},
		{"47515", `0 "days"`, false, `"47515 days" is no date`},
	} {
		b := newBook(t, "Fire", "member,until\nann,"+c.value).style("B2", excelize.Style{CustomNumFmt: &c.format})
		must(t, b.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &c.from1904}))
		data, err := b.WriteToBuffer()
		must(t, err)
		if got := endsIn(readAtNewYear(data.Bytes())); !strings.HasPrefix(got, "Fire/ann/"+c.want) {
			t.Errorf("%+v: got %s", c, got)
		}
	}
}

func TestAWrittenEndReadsBackOnAnyServer(t *testing.T) {
	rows := []client.Row{{Group: "sip:f@x.org", Member: "sip:a@x.org", Until: client.EndAt(newYear)}, {Group: "sip:f@x.org", Member: "sip:b@x.org"}}
	r := readAtNewYear([]byte(CSV(rows)))
	if endsIn(r) != "sip:f@x.org/sip:a@x.org/2030-01-01T10:00:00Z sip:f@x.org/sip:b@x.org/" || r.Rows[0].UntilColumn != "" || len(r.Warnings) > 0 {
		t.Errorf("got %+v", r)
	}
	if text := CSV(rows[1:]); strings.Contains(text, "until") {
		t.Errorf("a roster with no end has the column: %s", text)
	}
}
