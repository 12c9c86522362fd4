package roster

import (
	"fmt"
	"strings"
	"testing"

	"github.com/mcx-gms/gms/api/client"
)

func TestAGroupIsFoundByItsNameOrElseMadeFromIt(t *testing.T) {
	existing := []Group{
		{"sip:f1@x.org", "Fire Main"}, {"sip:lz@x.org", "Lo\u0308schzug"}, {"sip:sar@x.org", "Search, Rescue"}, {"sip:TAC_1@x.org", ""},
		{"sip:twin-a@x.org", "Twin"}, {"sip:twin-b@x.org", "twin"}, {"sip:ems@x.org", "Ambulance"}, {"sip:e2@x.org", "EMS"}, {"sip:air-1@x.org", "Helicopter"},
	}
	for groups, want := range map[string]string{
		"fire  MAIN":                "f1: ann",
		"Löschzug":                  "lz: ann",
		"Search, Rescue, Fire Main": "f1: ann; sar: ann",
		"TAC_1":                     "TAC_1: ann",
		"Fire Tac; fire tac":        "fire-tac=Fire Tac: ann ann",
		"fire.2":                    "fire.2: ann",
		"Twin":                      "it may be sip:twin-a@x.org or sip:twin-b@x.org",
		"EMS":                       "it may be sip:e2@x.org or sip:ems@x.org",
		"Air 1":                     `which is that of the group named "Helicopter"`,
		"Ops 1; Ops+1":              `which is that of the group named "Ops 1"`,
	} {
		got := memberships(t, read([]byte("member,groups\nann,\""+groups+"\"")), existing...)
		if got != want && (!strings.HasPrefix(got, "refused") || !strings.Contains(got, want)) {
			t.Errorf("%s gives %q, want %q", groups, got, want)
		}
	}
	if got := memberships(t, read([]byte("group,member,group name\nFD Main,bo,\n101,ann,FD Main"))); got != "101=FD Main: bo ann" {
		t.Errorf("a name that another row gives leads to %q", got)
	}
}

func TestBareIDsWithNoDomainAreOneProblem(t *testing.T) {
	text := "group,member\n"
	for i := range 200 {
		text += fmt.Sprintf("sip:fire@x.org,%d\n", 1001+i)
	}
	resolved, err := Resolve(read([]byte(text)).Rows, Site{})
	must(t, err)
	says(t, resolved.Problems.List(), `f:2: the member "1001" has no domain.*--domain.*\(200 times: also at f:3, .* and so on\)`)
}

func TestAMangledIDIsRefusedAndNoOtherIsAdvised(t *testing.T) {
	for member, want := range map[string]string{
		"4.42079E+11": "digits may be lost", "4,42079E+11": "digits may be lost", "1001.0": "decimals", "-7922": "subtraction", "3-Mar": "date", "2026-03-01": "date",
		"#N/A": "formula that failed", "#REF!": "formula that failed", "0": "empty cell", "TBD": "names nobody", "-": "names nobody", "Ann Lee": "must be an ID",
		"020 7946 0000": "country code", "+44 (0)20 7946 0000": `\(0\)`, "+1001": "7 to 15 digits", "ann@": "must be an ID", "ann@x,org": "must be an ID",
	} {
		r := read([]byte("group,member\nfire,\"" + member + "\""))
		says(t, r.Problems, "f:2: the member.*"+want)
		if message := r.Problems[0].Message; strings.Contains(message, "write tel:") || strings.Contains(message, "write sip:") {
			t.Errorf("for %s it advises: %s", member, message)
		}
	}
	for member, want := range map[string]string{"442079460000": "telephone number", "Ann": "looks like a name", "ann@example": "no dot"} {
		resolved, err := Resolve(read([]byte("group,member\nsip:g@x,"+member)).Rows, Site{Domain: "x.org"})
		must(t, err)
		says(t, resolved.Warnings.List(), want)
	}
}

func TestRowsThatDisagreeAreBothNamed(t *testing.T) {
	a := Read("a", []byte("group,member,priority,group name,name\nsip:g@x,sip:a@x,,Fire,Zoë\nsip:g@x,sip:a@x,1,\nsip:h@x,sip:a@x,2,\n"), Options{})
	b := Read("b", []byte("group,member,priority,group name,name\nsip:g@X,SIP:a@x,2,\nsip:g@x,sip:b@x,3,Police\nsip:g@x,sip:a@x,1.0,Fire,Zoe\u0308\n"), Options{})
	resolved, err := Resolve(append(a.Rows, b.Rows...), Site{})
	must(t, err)
	says(t, resolved.Problems.List(), "b:2: the priority .* at a:3; make", "b:3: the group name .* at a:2; make")
}

func TestAGroupInFullWidthLettersDrawsAWarning(t *testing.T) {
	site := Site{Domain: "x.org", Groups: func() ([]Group, error) { return nil, nil }}
	for _, rows := range [][]client.Row{{{Group: "Command"}, {Group: "Ｃｏｍｍａｎｄ"}}, {{Group: "Ｃｏｍｍａｎｄ"}, {Group: "Command"}}} {
		r, err := Resolve(rows, site)
		must(t, err)
		says(t, r.Warnings.List(), "may be meant for")
	}
}
