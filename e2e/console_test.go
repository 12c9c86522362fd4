package e2e

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

const hostileName = `<script>alert("x")</script>`

// The journeys take turns in one browser, and each has a server of its own.
func TestConsoleInABrowser(t *testing.T) {
	t.Parallel()
	browser := startBrowser(t)
	for _, journey := range []struct {
		name string
		walk func(*testing.T, *tab)
	}{
		{"a denial is explained, lifted for one user and undone", allowsAndUndoes},
		{"an open page follows edits and survives a conflict", editsBesideAnother},
		{"a member signs in and sees only what is theirs", signsInAsAMember},
		{"a roster is previewed and imported", importsARoster},
		{"a temporary group is formed and torn down", regroups},
		{"history is paged and restores a deleted group", restoresFromHistory},
	} {
		t.Run(journey.name, func(t *testing.T) {
			inNewTab(t, browser, onSQLite(t).start(t, "--demo"), journey.walk)
		})
	}
	t.Run("an empty server is set up, and a user is found and suspended", func(t *testing.T) {
		inNewTab(t, browser, onSQLite(t).start(t), setsUpAndSuspends)
	})
}

// putMember is another administrator's change, made behind the page's back.
func (b *tab) putMember(groupID, user, name string) {
	b.t.Helper()
	a := b.server.asAdmin().do(http.MethodPut, "/api/v1/groups/"+groupID+"/members/"+user, "application/json", strings.NewReader(fmt.Sprintf(`{"name": %q}`, name)))
	if a.err != nil || a.status >= 300 {
		b.t.Fatalf("%+v", a)
	}
}

func (b *tab) stored(groupID string) answer {
	return b.server.asAdmin().get("/api/v1/groups/" + groupID)
}

func (b *tab) upload(roster string) *tab {
	b.t.Helper()
	b.do(chromedp.SetUploadFiles(chromedp.CSS("input[type=file]"), []string{writeFile(b.t, b.t.TempDir(), "crew.csv", roster)}))
	return b
}

func importsARoster(t *testing.T, b *tab) {
	b.signIn(admin, "admin").visit("/console/import").inspect("import")
	b.upload("group,member,priority\n"+fire+","+userA+",high\n"+fire+","+userB+",1\n"+fire+","+userC+",999\n").
		press("Preview", 422).shows("crew.csv:2", "crew.csv:4").inspect("import-faults")

	b.upload("Team,Badge\nFire,user-a\nMCPTT Group A,user-a\n").press("Preview", 422).shows(`the columns found are "Team", "Badge"`).inspect("import-columns")
	b.choose("Team", "group").choose("Badge", "member").fill("Domain", domain).toggle("Remove").
		press("Read again", 200).shows("a row for each membership", "1 new, 1 changed", fire, "Members removed", userB, "loses most").inspect("import-preview")
	b.stored(fire).is(t, 404)

	b.toggle("Remove").press("Import", 200).shows("you changed how the file is read").toggle("Remove").press("Read again", 200)
	b.putMember(demoA, stranger, "Sam")
	b.press("Import", 409).shows("Nothing was imported", "added "+stranger)
	b.stored(fire).is(t, 404)

	b.press("Import", 200).shows("Imported the roster", "3 removed", "Undo this change")
	b.stored(fire).is(t, 200).contains(t, userA)
	b.stored(demoA).is(t, 200).contains(t, userA).lacks(t, userB, stranger)

	b.visit(consolePath(fire)).fill("User ID", "sip:ann@mcx.exmaple.org").press("Review and add", 200).shows("one slip away")
}

func regroups(t *testing.T, b *tab) {
	b.signIn(admin, "admin").visit("/console/regroup?group=" + demoA).inspect("regroup")
	b.fill("ID of", fire).fill("Name", hostileName).press("Form the group", 400).shows("at least two")
	b.toggle(demoD).fill("Until", "2090-01-31 18:00").load(200, chromedp.KeyEvent(kb.Enter))
	b.shows("Formed", hostileName, "Until 31 Jan 2090, 18:00").inspect("temporary")
	b.stored(demoD).contains(t, "regroupedInto", fire)
	b.stored(fire).contains(t, "2090-01-31T12:30:00Z")
	if shown := evaluate[string](b, `document.getElementById("f-until").value`); shown != "2090-01-31 18:00" {
		t.Errorf("the field shows the end as %q", shown)
	}
	b.visit(consolePath(demoA)).fill("User ID", stranger).fill("Until", "12h").press("Review and add", 200).press("Save", 200).inspect("member-until")
	b.visit("/console/").shows("Active patches", "ends within 24 hours").inspect("incident")

	b.press(hostileName, 200).press("Tear down", 200).shows("take their own calls again").press("Tear down", 200).shows("Tore down")
	b.stored(fire).is(t, 404)
	b.stored(demoD).lacks(t, "regroupedInto")

	b.visit(consolePath(fire)+"/history").press("Restore", 200).shows("cannot be restored")
	b.visit("/console/activity").inspect("activity").press("Undo", 200).inspect("undo").press("Undo the change", 200)
	b.stored(demoD).contains(t, "regroupedInto", fire)
}

func restoresFromHistory(t *testing.T, b *tab) {
	for i := range 25 {
		b.putMember(demoA, stranger, fmt.Sprint(hostileName, i))
	}
	b.signIn(admin, "admin").visit(consolePath(demoA)+"/history").press("Older", 200).shows("created").press("Newest", 200)
	b.press("Revision", 200).toggle("XML").shows("Members changed", stranger, "script").inspect("revision")

	b.visit(consolePath(demoA)+"/history").press("Restore", 200)
	b.putMember(demoA, owner, "Olga")
	b.press("Restore", 409).shows("Nothing was restored", "Members removed", owner).inspect("restore-conflict")
	b.stored(demoA).contains(t, "Olga")

	b.server.asAdmin().delete("/api/v1/groups/"+demoA).is(t, 204)
	b.visit(consolePath(demoA)+"/history").shows("deleted").press("Restore", 200).shows("comes back").press("Restore", 200).shows("Restored")
	b.stored(demoA).is(t, 200).contains(t, "Olga")
}
