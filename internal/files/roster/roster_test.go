package roster

import (
	"encoding/csv"
	"reflect"
	"regexp"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"

	"github.com/mcx-gms/gms/api/client"
)

const clean = "group,member,name,priority,participant type,group name,service\n" +
	"sip:fire@x.org,sip:zoe@x.org,Zoë,7,chief,Fire,mcptt mcdata\n"

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func read(data []byte, columns ...string) Roster { return readWith(data, false, columns...) }

func readWith(data []byte, prune bool, columns ...string) Roster {
	chosen, err := ParseColumns(columns...)
	if err != nil {
		panic(err)
	}
	return Read("f", data, Options{Columns: chosen, Prune: prune})
}

func isZoeAt(t *testing.T, r Roster, source string) {
	t.Helper()
	want := []client.Row{{
		Group: "sip:fire@x.org", Member: "sip:zoe@x.org", Name: "Zoë", Priority: new(7),
		ParticipantType: "chief", GroupName: "Fire", Services: []string{"mcptt", "mcdata"}, Source: source,
	}}
	if len(r.Problems) > 0 || !reflect.DeepEqual(r.Rows, want) {
		t.Errorf("got %+v, want %+v", r, want)
	}
}

func says(t *testing.T, problems []client.Problem, want ...string) {
	t.Helper()
	if len(problems) != len(want) {
		t.Fatalf("got %q, want %q", problems, want)
	}
	for i, p := range problems {
		if line := p.Source + ": " + p.Message; !regexp.MustCompile(want[i]).MatchString(line) {
			t.Errorf("got %q, want %q", line, want[i])
		}
	}
}

func TestFilesAsPeopleSaveThemReadLikeACleanOne(t *testing.T) {
	with := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(clean) }
	utf16 := func(order unicode.Endianness, mark unicode.BOMPolicy) string {
		text, err := unicode.UTF16(order, mark).NewEncoder().String(with(",", "\t", "\n", "\r\n"))
		must(t, err)
		return text
	}
	for name, c := range map[string]struct{ text, source string }{
		"clean":            {clean, "f:2"},
		"semicolons":       {with(",", ";", "7", "7,0", "mcptt mcdata", "MCPTT, McData"), "f:2"},
		"a sep line":       {"\ufeffsep=^\r\n" + with(",", "^"), "f:3"},
		"UTF-16":           {utf16(unicode.LittleEndian, unicode.UseBOM), "f:2"},
		"unmarked UTF-16":  {utf16(unicode.BigEndian, unicode.IgnoreBOM), "f:2"},
		"Windows-1252":     {with("ë", "\xeb"), "f:2"},
		"a title":          {"\"Crews;\nMay\",,\n,,\n" + with("\n", "\n\n , \n"), "f:7"},
		"an exponent":      {with("7", "7.00E+00"), "f:2"},
		"CR":               {with("\n", "\r"), "f:2"},
		"stray spaces":     {with(",", "\u00a0, ", "Zoë", `"Zoë"`, "7", "7.0"), "f:2"},
		"other titles":     {with("participant type", "Participant_Type", "member", "MEMBER ID"), "f:2"},
		"another order":    {with("group,member", "member,group", "sip:fire@x.org,sip:zoe@x.org", "sip:zoe@x.org,sip:fire@x.org"), "f:2"},
		"the header again": {clean + "Group,Member,Name,Priority\n", "f:2"},
	} {
		t.Run(name, func(t *testing.T) { isZoeAt(t, read([]byte(c.text)), c.source) })
	}
}

func TestEveryCauseIsNamedOnceWithItsCureAndItsPlaces(t *testing.T) {
	r := read([]byte(`group,member,name,priority,service
,sip:a@x
sip:g@x,,Ann
sip:g@x,sip:a@x,"Ann
sip:g@x,sip:a@x,,7.5
sip:g@x,sip:a@x,,1.000
sip:g@x,sip:a@x,,256,radio
sip:g@x,sip:a@x,Lee, Ann,7,mcptt
`))
	says(t, r.Problems, "f:2: the group is empty", "f:3: the member is empty", "f:4: .*quote",
		`f:5: .*0 to 255.*\(3 times: also at f:6, f:7\)`, "f:7: unknown service", "f:8: .*put quotes")
}

func TestAnotherCodePageIsNotGuessedAt(t *testing.T) {
	for _, name := range []string{"\xc8\xe2\xe0\xed", "Zoë \xff", "\x81"} {
		says(t, read([]byte(strings.Replace(clean, "Zoë", name, 1))).Problems, "line 2 .*save the file as CSV UTF-8")
	}
}

func TestAnUnknownColumnIsIgnoredUnlessItIsATypo(t *testing.T) {
	says(t, read([]byte("gruop,member,date,priorty,name,Name\nsip:g@x,sip:a@x,today\n")).Problems,
		"f:1: .*did you mean group", "f:1: .*did you mean priority", "f:1: two columns")
	says(t, read([]byte("group,member,date\nsip:g@x,sip:a@x,today\n")).Warnings, `f:1: .*"date" is ignored`)
	says(t, read([]byte("sip:g@x,sip:a@x\n")).Problems, "f: no header")
}

func TestAWrittenRosterHasNoFormulaAndReadsBackTheSame(t *testing.T) {
	text := rapid.StringOfN(rapid.RuneFrom([]rune("'=+-@ \t\r\n\u00a0\";,aë")), 0, 8, -1)
	runs := regexp.MustCompile(`(^|[;\t\r\n])[ "]*[=+@-]|^[\t\r]`)
	rapid.Check(t, func(t *rapid.T) {
		rows := []client.Row{
			{Group: "sip:g@x", Member: "tel:+1", Name: text.Draw(t, "name"), ParticipantType: text.Draw(t, "type"), Priority: new(0)},
			{Group: "sip:empty@x", GroupName: text.Draw(t, "group name"), Services: []string{"mcptt", "mcvideo"}},
		}
		written := CSV(rows)
		records, err := csv.NewReader(strings.NewReader(written)).ReadAll()
		if err != nil {
			t.Fatal(err)
		}
		for _, record := range records {
			for _, cell := range record {
				if runs.MatchString(cell) {
					t.Fatalf("%q can become a formula", cell)
				}
			}
		}
		r := read([]byte(written))
		for i := range r.Rows {
			r.Rows[i].Source = ""
		}
		if !reflect.DeepEqual(r.Rows, rows) || len(r.Problems)+len(r.Warnings) > 0 {
			t.Fatalf("%q reads as %+v", written, r)
		}
	})
}

func TestAnApostropheThatEscapesNothingIsKept(t *testing.T) {
	for _, name := range []string{"'t Hooft", "Jones'", "O'Neil"} {
		if got := unescape(name); got != name {
			t.Errorf("%q reads as %q", name, got)
		}
	}
}

func TestAStrayQuotationMarkSwallowsNoRows(t *testing.T) {
	for _, text := range []string{
		"group,member,name\nsip:q@x.org,sip:a@x.org,\"Al\nsip:q@x.org,sip:b@x.org,Bo\"\n",
		"group,member,name\nFire,a@x.org,\"Al\nFire,b@x.org,Bo\"\n",
		"group,member,name\nFire,ann,\"Al\nFire,bo,Bo\"\n",
		"group,member\nFire,\"ann\nFire,bo\"\n",
	} {
		says(t, read([]byte(text)).Problems, "stray quotation mark")
	}
}
