package roster

import (
	"strings"
	"testing"

	"github.com/mcx-gms/gms/internal/uri"
)

func TestAPruneStopsAtWhoeverAPersonWouldRead(t *testing.T) {
	for text, want := range map[string]string{
		"Group,Members\nFire,ann\n,bo cy di ed":                     "must be an ID",
		"User,Group\nann,Fire\n,North County Fire Tac":              "may belong to the member above",
		"Groups,User\nFire,ann\n,bo":                                "may belong to the group above",
		"Group,Member\nFire,ann\nFire: bo":                          "f:3: nothing is pruned",
		"Group,Member\nFire,ann\nAlso add (bo@x.org) to it":         "f:3: nothing is pruned",
		"User,Group,Scan\nann,Fire,\nbo,EMS,Fire / Command":         `the column "Scan"`,
		"Group,Member,Dispatcher\nFire,ann,1001":                    `the column "Dispatcher"`,
		"group,member,Member 2\nsip:g@x,sip:a@x,bo":                 `the column "Member 2"`,
		"Group,Member,Deputy\nFire,ann,Bo":                          `the column "Deputy"`,
		"Group,Radio ID,Mobile\nFire,1001,1002":                     `the column "Mobile"`,
		"group,member,,Talkgroup,Radio ID\nsip:g@x,sip:a@x,,g,1001": `the column "Radio ID"`,
		"User,Fire,EMS\nann,x,\ncy,x,x\nUser,EMS,Fire\nbo,,x":       "f:4: this is a second header",
		"Group,Members\nFire,ann;1001-1005":                         "one ID or a range",
		"Group,Members\nFire,12\nEMS,7":                             "how many members",
		"Group,Member\nFire,ann\nditto,bo":                          "names no group",
		"Group,Member\nErr:502,ann":                                 "formula that failed",
	} {
		says(t, readWith([]byte(text), true).Problems, want)
	}
	for _, b := range []book{
		newBook(t, "Fire", "Leader: bo@x.org\nUser\nann"),
		newBook(t, "Fire", "bo\nUser,Name\nann,Ann"),
		newBook(t, "Roster", "Group,Member\nFire,ann", "New", "Bo Berg (bo@x.org) joins the crew"),
	} {
		says(t, readWith(b.bytes(), true).Problems, "nothing is pruned")
	}
}

func TestOrdinaryAdditionsDoNotStopAPrune(t *testing.T) {
	for text, want := range map[string]string{
		"#,User,Fire,GPS,# of groups\n1,ann,x,yes,1":                  "fire=Fire: ann",
		"RID,Primary Talkgroup,Secondary Talkgroup\n1001,fire,ems":    "ems: 1001; fire: 1001",
		"Group,Radio ID,Mobile\nfire,1001,07700900123\nfire Total,1,": "fire: 1001",
	} {
		gives(t, readWith([]byte(text), true), want)
	}
}

func TestWhatStandsBesideACanonicalTableIsNotReadOnAGuess(t *testing.T) {
	const table = "group,member\nsip:g@x.org,sip:a@x.org"
	for titles, cells := range map[string]string{"Group 2": "Red", "User 1": "jsmith", "Alias,Call Sign": "E1,E2", "Priority (text)": "high", "Service (years)": "12"} {
		gives(t, read([]byte("group,member,"+titles+"\nsip:g@x.org,sip:a@x.org,"+cells)), "g: a")
	}
	for _, above := range []string{"Talkgroups,Radios\n1,2\n", "Group name:,Fire,Members:,2\n"} {
		gives(t, read([]byte(above+table)), "g: a")
	}
	for _, side := range []string{"Group,Description\nFire,Red", "Email,First aid,Driver\na@x.org,x,x"} {
		r := read(newBook(t, "Crews", table, "Other", side).bytes())
		gives(t, r, "g: a")
		says(t, r.Warnings, "the sheet is ignored.*--column")
	}
	gives(t, read(newBook(t, "Crews", table, "Other", "User,Driver\nbo,x").bytes(), "Driver=marks"), "driver=Driver: bo; g: a")
}

func TestANewGroupThatMayBeMeantForAnotherIsReported(t *testing.T) {
	resolve := func(name string, prune bool) *Resolved {
		existing := func() ([]Group, error) {
			return []Group{{"sip:f1@x.org", "Fire Main"}, {"sip:z@x.org", "Zone A"}, {"sip:t@x.org", "Tac1"}}, nil
		}
		rows := read([]byte("User,Groups\nann,Fire Main;Zone A;Tac1\nbo," + name)).Rows
		resolved, err := Resolve(rows, Site{Domain: "x.org", Groups: existing, Prune: prune})
		must(t, err)
		return resolved
	}
	for _, name := range []string{"Fire Mian", "Fire Man", "FireMain", "Fire Main / EMS", "EMS and Fire Main", "Fire Main (2)", "t f1"} {
		says(t, resolve(name, false).Warnings.List(), "f:3: .*may be meant for sip:f1@x.org")
		says(t, resolve(name, true).Problems.List(), "f:3: nothing is pruned.*sip:f1@x.org")
	}
	for _, name := range []string{"Fire Main 2", "Zone B", "Tac2", "Fire Tac", "Search and Rescue"} {
		says(t, resolve(name, false).Warnings.List())
	}
	says(t, resolve("All", true).Warnings.List(), "may not be a group's name")
}

func TestAMemberThatMayBeNobodyDrawsAWarning(t *testing.T) {
	for member, want := range map[string]string{
		"spare": "nobody", "x": "nobody", "tbd@x.org": "nobody", "EMS": "looks like a name", "1O01": "nearly", "1.002": "nearly", "1E5": "nearly",
	} {
		resolved, err := Resolve(read([]byte("group,member\nsip:g@x,"+member)).Rows, Site{Domain: "x.org"})
		must(t, err)
		says(t, resolved.Warnings.List(), want)
	}
	for user, isDoubted := range map[string]bool{"ann.": true, "\u0430nn": true, "１００１": true, "анна": false, "zoë": false} {
		if doubt := uri.Doubt(uri.Canonical("sip:" + user + "@x.org")); (doubt != "") != isDoubted {
			t.Errorf("for %s the doubt is %q", user, doubt)
		}
	}
}

func TestEndlessParametersAreNotJoinedToAURI(t *testing.T) {
	if ids := splitIDs("sip:a@x.org; " + strings.Repeat("a=b; ", 2000)); len(ids[0]) > 2*longestID {
		t.Errorf("an ID of %d bytes was put together", len(ids[0]))
	}
}
