package roster

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
)

// memberships resolves a roster at a site with some groups, and writes each group as "fire=Fire: ann bo", less sip: and @x.org.
func memberships(t *testing.T, r Roster, existing ...Group) string {
	t.Helper()
	resolved, err := Resolve(r.Rows, Site{Domain: "x.org", Groups: func() ([]Group, error) { return existing, nil }})
	must(t, err)
	if problems := append(r.Problems, resolved.Problems.List()...); len(problems) > 0 {
		return fmt.Sprint("refused: ", problems)
	}
	names, members := map[string]string{}, map[string][]string{}
	for _, row := range resolved.Rows {
		if row.GroupName != "" {
			names[row.Group] = "=" + row.GroupName
		}
		members[row.Group] = append(members[row.Group], strings.Fields(row.Member)...)
	}
	var groups []string
	for _, id := range slices.Sorted(maps.Keys(members)) {
		groups = append(groups, strings.TrimSpace(id+names[id]+": "+strings.Join(members[id], " ")))
	}
	return strings.NewReplacer("sip:", "", "@x.org", "").Replace(strings.Join(groups, "; "))
}

func TestTheShapesThatPeopleKeep(t *testing.T) {
	const both = "ems=EMS: bo; fire-main=Fire Main: ann bo"
	for name, c := range map[string]struct {
		text, want string
		shape      Shape
		columns    []string
	}{
		"other titles":     {"Talkgroup,MCPTT ID,Call Sign\nFire Main,ann,E1\nFire Main,bo,E2\nEMS,bo,E2", both, RowPerMembership, nil},
		"a directory":      {"Group Email [Required],Member Email,Member Role\nfire@x.org,ann@x.org,OWNER", "fire: ann", RowPerMembership, nil},
		"names of groups":  {"Radio ID;Talkgroup Name\n1001;Search, Rescue", "search-rescue=Search, Rescue: 1001", RowPerMembership, nil},
		"chosen columns":   {"Team,Badge\nFire Main,ann\nFire Main,bo\nEMS,bo", both, RowPerMembership, []string{"team=group", "Badge=member"}},
		"a person a row":   {"Crews\nUser,Groups\nann,Fire Main\nbo,\"Fire Main, EMS\"\ncy,none\ndi,", both, RowPerPerson, nil},
		"lines in a cell":  {"User,Group\nann,Fire Main\nbo,\"Fire Main\nEMS\"", both, RowPerPerson, nil},
		"numbered columns": {"User,Talkgroup 1,Talkgroup 2\nann,Fire Main,\nbo,Fire Main,EMS", both, RowPerPerson, nil},
		"members in a cell": {
			"Group,Members\nFire Main,ann; bo\nEMS,\"Lee, Bo <bo@x.org>\"", both, RowPerGroup, nil,
		},
		"numbers in a cell": {
			"group,member\nsip:g@x.org,tel:+442079460000;tel:+442079460001|+44 20 7946 0002 +44 20 7946 0003",
			"g: tel:+442079460000 tel:+442079460001 tel:+442079460002 tel:+442079460003", RowPerGroup, nil,
		},
		"a URI with parameters": {"group,member\nsip:g@x.org,\"sip:a,b@x.org;user=phone\"", "g: a,b;user=phone", RowPerMembership, nil},
		"a matrix":              {"Member,Name,Fire Main,EMS,Active,Notes\nann,Ann,X,no,yes,\nbo,Bo,✓,1,yes,new\nTotal,,2,1,,", both, Matrix, nil},
		"ticks and crosses":     {"User,Fire Main,EMS\nann,✔,✗\nbo,✔,✔", both, Matrix, nil},
		"an empty group":        {"User,Fire,Spare,EMS\nann,x,,x", "ems=EMS: ann; fire=Fire: ann; spare=Spare:", Matrix, nil},
		"numbered groups":       {"User,TG 1,TG 2\nann,1,0\nbo,0,1", "tg-1=TG 1: ann; tg-2=TG 2: bo", Matrix, nil},
		"a matrix, turned":      {"Group,ann@x.org,bo@x.org\nFire Main,x,x\nEMS,,x", both, Matrix, nil},
		"an untitled corner":    {",Fire Main,EMS\nann,x,\nbo,x,x", both, Matrix, []string{"column A=member"}},
		"a list of groups":      {"Talkgroup,Name,Encrypted\n101,FD MAIN,yes\n102,FD TAC,no", "101=FD MAIN:; 102=FD TAC:", GroupList, nil},
		"only groups":           {"Talkgroups\nGroup\nFire Main\nEMS", "ems=EMS:; fire-main=Fire Main:", GroupList, nil},
	} {
		t.Run(name, func(t *testing.T) {
			r := read([]byte(c.text), c.columns...)
			if got := memberships(t, r); got != c.want || r.Readings[0].Shape != c.shape {
				t.Errorf("got %q as %s, want %q as %s", got, r.Readings[0].Shape, c.want, c.shape)
			}
		})
	}
}

func TestWhatHasTwoReadingsOrLacksAColumnIsRefused(t *testing.T) {
	for text, want := range map[string]string{
		"Group,User,Radio ID\nfire,ann,1001":            `two columns give the member, "User" and "Radio ID".*--column 'Radio ID=member'`,
		"Group,Member,MCPTT ID\nfire,Ann,sip:a.l@x.org": `two columns give the member, "Member" and "MCPTT ID"`,
		"Group,Member\nfire,\"101,102\"":                "one number or several",
		"Group,Member\nfire,\"Lee, Ann\"":               "one person's name or two IDs",
		"Group,Member\nfire,1001 1002":                  "several IDs, or a telephone number",
		"User,Fire,EMS\nann,✗,x":                        "may mean yes or no",
		"User,Fire\nann,x\nbo,x\ncy,maybe":              `f:4: "maybe" in B4 is no mark`,
		"Group,Member\nfire,ann\nMember,Group\nbo,fire": "f:3: this is a second header",
		"Group,Person\nfire,ann@x.org":                  `no member column; the columns found are "Group", "Person"`,
		"Group,Person\nfire,ann\nfire,bo":               "no member column",
		"Group,Person\nfire,ann\nems,bo":                "no member column",
		"Name,Group\nAnn Lee,Fire Main":                 "no member column",
		"Team,Member\nfire,ann":                         `no group column; the columns found are "Team", "Member"`,
		"Team,Person\nfire,ann":                         `no header was found.*"Team", "Person"`,
	} {
		says(t, read([]byte(text)).Problems, want)
	}
}

func TestNewTitlesDoNotDisturbARosterWithTheFirstOnes(t *testing.T) {
	r := readWith([]byte("Group,Member,Name,Alias,Radio ID,Email,Phone,Department\n"+
		"sip:fire@x.org,sip:ann@x.org,Ann,E1,1001,a.lee@mail.org,+44 20 7946 0000,Fire\nsip:ems@x.org,sip:ann@x.org,Ann,E1,1001,,,Fire\n"), true)
	if got := memberships(t, r); got != "ems: ann; fire: ann" || r.Rows[0].Name != "Ann" {
		t.Errorf("got %s from %+v", got, r)
	}
}

func TestPruningStopsAtWhatCouldHoldMembers(t *testing.T) {
	for text, want := range map[string]string{
		"group,member,deputy\nsip:g@x,sip:a@x,sip:b@x":                `the column "deputy" is not read.*--column 'deputy=ignore'`,
		"group,member,deputy\nfire,ann,bo":                            `the column "deputy"`,
		"group,member,deputy\nfire,1001,1002":                         `the column "deputy"`,
		"group,member,\nsip:g@x,sip:a@x,b@x.org":                      "column C is not read",
		"group,member,second\nFire,ann,EMS\nEMS,bo,":                  `the column "second"`,
		"group,member,EMS\nFire,ann,x\nEMS,bo,":                       `the column "EMS"`,
		"group,member,user\nsip:g@x,sip:a@x,\nsip:g@x,,sip:b@x":       `the column "user"`,
		"group,member,email\nsip:g@x,sip:a@x,\n,,b@x.org":             `the column "email"`,
		"sip:g@x,sip:b@x\ngroup,member\nsip:g@x,sip:a@x":              "f:1: nothing is pruned",
		"User,Fire,EMS\nann,x,T\nbo,x,R":                              `the column "EMS"`,
		"member,group\nsip:a@x,sip:fire@x\n,sip:ems@x\nsip:b@x,ems@x": "f:3: .*may belong to the member above",
	} {
		says(t, read([]byte(text)).Problems)
		says(t, readWith([]byte(text), true).Problems, want)
	}
	says(t, readWith([]byte("group,member,deputy\nfire,ann,bo"), true, "Deputy=ignore").Problems)
	says(t, readWith([]byte("crews\nContact: chief@x.org\ngroup,member,joined,Shift\nfire,ann,2019,Night\nPrinted on 5 May 2026"), true).Problems)
}

func TestAColumnThatIsChosenButAbsentIsReported(t *testing.T) {
	chosen, err := ParseColumns("Tema=group", "Badge=member")
	must(t, err)
	says(t, chosen.Unmatched(read([]byte("Team,Badge\nfire,ann")).Readings), `no column is titled "Tema"; the columns found are "Team", "Badge"`)
	if _, err := ParseColumns("Team=squad"); err == nil || !strings.Contains(err.Error(), "group name") {
		t.Errorf("got %v, want the roles", err)
	}
}
