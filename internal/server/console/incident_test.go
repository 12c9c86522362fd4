package console

import (
	"fmt"
	"html"
	"net/http"
	"net/url"
	"regexp"
	"testing"
	"time"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/groupdoc/groupedit"
	"github.com/mcx-gms/gms/internal/groups"
	"github.com/mcx-gms/gms/internal/xcap"
)

const (
	dispatcherID, keeperID, gusID = "sip:dispatcher@x.org", "sip:keeper@x.org", "sip:gus@x.org"
	floodID                       = "sip:flood@x.org"
)

// desk is a console with the groups Fire Main, which has Ann Lee and Gus, and Medics. An administrator is signed in.
type desk struct {
	*site
	admin auth.Identity
	csrf  string
}

func newDesk(t *testing.T) *desk {
	d := &desk{site: newSite(t, &Console{}), admin: auth.Identity{IDs: []string{dispatcherID}, Roles: auth.Admin, Scopes: auth.AllScopes}}
	for _, g := range []client.NewGroup{
		{ID: fireID, Owner: keeperID, GroupChange: client.GroupChange{Name: new("Fire Main"), Members: []client.Member{
			{ID: annID, MemberDetails: client.MemberDetails{Name: new("Ann Lee")}}, {ID: gusID},
		}}},
		{ID: medicsID, GroupChange: client.GroupChange{Name: new("Medics"), Members: []client.Member{{ID: gusID}}}},
	} {
		_, err := d.Groups.Create(t.Context(), d.admin, g)
		succeed(t, err)
	}
	d.csrf = d.signIn(dispatcherID, auth.Admin)
	return d
}

func (d *desk) view(id string) groups.View {
	d.t.Helper()
	view, err := d.Groups.Get(d.t.Context(), d.admin, id)
	succeed(d.t, err)
	return view
}

func (d *desk) submit(address string, form url.Values) siteAnswer {
	form.Set("csrf", d.csrf)
	return d.post(address, form)
}

func (d *desk) edit(id string, form url.Values) siteAnswer {
	form.Set("etag", d.view(id).ETag)
	return d.submit(groupURL(id), form)
}

// save requires a review with some texts, and confirms it.
func (d *desk) save(id string, form url.Values, texts ...string) {
	d.t.Helper()
	form.Set("confirm", d.edit(id, form).shows(http.StatusOK, texts...).find(`name="confirm" value="([^"]+)"`))
	d.edit(id, form).leadsTo(groupURL(id))
}

func (a siteAnswer) find(pattern string) string {
	a.t.Helper()
	found := regexp.MustCompile(pattern).FindStringSubmatch(a.Body.String())
	if found == nil {
		a.t.Fatalf("the page lacks %s\n%s", pattern, a.Body)
	}
	return html.UnescapeString(found[1])
}

func (d *desk) endOf(user string) time.Time {
	m, _ := groupedit.Member(d.view(fireID).Group, user)
	return m.Until.At
}

func TestAMembershipsEndIsReadInTheBrowsersZoneAndCanBeMovedAndCleared(t *testing.T) {
	d := newDesk(t)
	const cy = "sip:cy@x.org"
	d.save(fireID, url.Values{"user": {cy}, "until": {"2090-01-31 18:00"}, "zone": {"Asia/Kolkata"}}, `ends at <time datetime="2090-01-31T12:30:00Z"`)
	d.get(groupURL(fireID)).shows(http.StatusOK, `Until <time datetime="2090-01-31T12:30:00Z"`, "Times are in <span data-zone>UTC")
	d.get(userURL(cy)).shows(http.StatusOK, "2090-01-31T12:30:00Z")
	d.get(groupURL(fireID)+"?edit="+cy).shows(http.StatusOK, `name="until" value="2090-01-31 12:30 UTC" data-utc`)

	d.save(fireID, url.Values{"member": {cy}, "name": {"Cy"}, "until": {"2090-01-31 18:00"}, "was.until": {"2090-01-31 18:00"}})
	if end := d.endOf(cy); !end.Equal(time.Date(2090, 1, 31, 12, 30, 0, 0, time.UTC)) {
		t.Errorf("an edit of the name moved the end to %s", end)
	}
	d.save(fireID, url.Values{"member": {cy}, "until": {"2090-02-01 18:00"}})
	if end := d.endOf(cy); !end.Equal(time.Date(2090, 2, 1, 18, 0, 0, 0, time.UTC)) {
		t.Errorf("with no zone, the end is %s", end)
	}
	d.save(fireID, url.Values{"member": {cy}, "until": {""}, "was.until": {"2090-02-01 18:00 UTC"}}, "no longer ends")
	if end := d.endOf(cy); !end.IsZero() {
		t.Errorf("the cleared end is %s", end)
	}
	d.save(fireID, url.Values{"member": {annID}, "until": {"12h"}}, "was a permanent member")
}

func TestADurationIsSavedAsItsReviewShowedIt(t *testing.T) {
	f := newFireGroup(t)
	reviewed := time.Now().Add(-time.Minute).Truncate(time.Second)
	form := url.Values{"member": {annID}, "until": {"12h"}}
	next, err := changeMember(f.request(form).typedAt(reviewed), f.view())
	f.check(err)
	form.Set("confirm", confirmationOf(reviewed, f.view(), next))
	f.post(groupEditor{"", f.showMembers, changeMember}, form, http.StatusSeeOther)
	if ann, _ := groupedit.Member(f.view().Group, annID); !ann.Until.At.Equal(reviewed.Add(12 * time.Hour)) {
		t.Errorf("the end is %s, after a review at %s", ann.Until.At, reviewed)
	}
}

func TestAnEndThatIsPastOrReadsTwoWaysIsRefusedAndKept(t *testing.T) {
	d := newDesk(t)
	for typed, cause := range map[string]string{
		"2020-01-31 18:00": "in the past", "03/04/2090": "reads two ways", "2090-10-29 02:30": "the clocks go back", "soon": "no duration or time",
	} {
		kept := `value="` + typed + `"`
		d.edit(fireID, url.Values{"user": {"sip:cy@x.org"}, "until": {typed}, "zone": {"Europe/Berlin"}}).
			shows(http.StatusBadRequest, cause, kept, `value="sip:cy@x.org"`).hides(kept + " data-utc")
		d.submit("/console/regroup", url.Values{"id": {floodID}, "group": {fireID, medicsID}, "until": {typed}, "zone": {"Europe/Berlin"}}).
			shows(http.StatusBadRequest, cause, kept, `value="`+medicsID+`" checked`)
	}
	d.edit(fireID, url.Values{"member": {annID}, "until": {"18:00"}, "zone": {"Nowhere"}}).shows(http.StatusBadRequest, "is not known here")
}

func TestARulesPeriodIsReadInTheBrowsersZone(t *testing.T) {
	f := newFireGroup(t)
	tab := groupEditor{"/rules", f.showRules, changeRule}
	form := url.Values{"id": {"r"}, "allow.allow-anonymity": {ticked}, "from": {"2090-01-31T08:00"}, "until": {"2090-07-31T08:00"}, "zone": {"Europe/Berlin"}}
	f.post(tab, f.review(tab, form), http.StatusSeeOther)
	want := client.Period{From: "2090-01-31T07:00:00Z", Until: "2090-07-31T06:00:00Z"}
	if rule, _ := findRule(f.view().Group, "r"); rule.Conditions.Validity[0] != want {
		t.Errorf("the period is %v, want %v", rule.Conditions.Validity, want)
	}
}

func TestAPatchGetsAnEndAndIsTornDownFromItsOwnPageAfterAQuestion(t *testing.T) {
	d := newDesk(t)
	d.save(fireID, url.Values{"member": {gusID}, "until": {"2089-01-01 10:00"}})
	d.submit("/console/regroup", url.Values{"id": {floodID}, "group": {fireID, medicsID}, "until": {"2090-01-31 18:00"}, "zone": {"Europe/Berlin"}}).leadsTo(groupURL(floodID))
	d.get(groupURL(floodID)).shows(http.StatusOK, "2090-01-31T17:00:00Z", "2089-01-01T10:00:00Z", "/teardown")

	asked := d.submit(groupURL(floodID)+"/teardown", url.Values{}).shows(http.StatusOK, "Tear down", "Fire Main", "Medics")
	d.save(floodID, url.Values{"until": {""}, "was.until": {"2090-01-31 18:00"}}, "The temporary group no longer ends")
	if end := d.view(floodID).Group.Until; !end.IsZero() {
		t.Errorf("the cleared end is %s", end)
	}
	const confirmation = `name="confirm" value="([^"]+)"`
	askedAgain := d.submit(groupURL(floodID)+"/teardown", url.Values{"confirm": {asked.find(confirmation)}}).shows(http.StatusOK)
	d.submit(groupURL(floodID)+"/teardown", url.Values{"confirm": {askedAgain.find(confirmation)}}).leadsTo(homePath)
	d.get(groupURL(floodID)).shows(http.StatusNotFound)
}

func TestTheFirstPageShowsWhatIsProvisionalToThoseWhoMaySeeIt(t *testing.T) {
	d := newDesk(t)
	headings := []string{"Active patches", "ends within 24 hours", "Suspended users"}
	d.save(fireID, url.Values{"member": {gusID}, "until": {"25h"}})
	for _, heading := range headings {
		d.get(homePath).shows(http.StatusOK).hides(heading)
	}
	d.save(fireID, url.Values{"member": {annID}, "until": {"12h"}})
	d.submit("/console/regroup", url.Values{"id": {floodID}, "group": {fireID, medicsID}}).leadsTo(groupURL(floodID))
	_, err := d.Users.Suspend(t.Context(), d.admin, gusID, "<b>lost")
	succeed(t, err)
	d.get(homePath).shows(http.StatusOK, headings...).shows(http.StatusOK, "joins Fire Main and Medics", "<li>Ann Lee in", "&lt;b&gt;lost")

	d.signIn(keeperID, 0)
	d.get(homePath).shows(http.StatusOK, "<li>Ann Lee in").hides("Suspended users")
	d.signIn("sip:stranger@x.org", 0)
	for _, heading := range headings {
		d.get(homePath).shows(http.StatusOK).hides(heading)
	}
}

const undoLink = `href="([^"]+)">Undo this change`

func TestUndoKeepsLaterChangesAndNamesAConflict(t *testing.T) {
	d := newDesk(t)
	d.save(fireID, url.Values{"remove": {annID}})
	undoAnn := d.get(groupURL(fireID)).find(undoLink)
	d.save(fireID, url.Values{"remove": {gusID}})
	undoGus := d.get(groupURL(fireID)).find(undoLink)
	d.get(groupURL(fireID)+"/history").shows(http.StatusOK, undoAnn, undoGus)

	d.get(undoAnn).shows(http.StatusOK, "Ann Lee removed from Fire Main", "Ann Lee added to Fire Main", "Undo the change")
	if members := d.view(fireID).Group.Members; len(members) != 0 {
		t.Fatalf("after a preview, the members are %v", members)
	}
	d.submit(undoAnn, url.Values{}).leadsTo(activityPath)
	if members := d.view(fireID).Group.Members; len(members) != 1 || members[0].IDs[0] != annID {
		t.Errorf("the members are %v, want Ann alone", members)
	}
	d.save(fireID, url.Values{"user": {gusID}})
	const conflict = "also touched the membership of " + gusID
	d.get(undoGus).shows(http.StatusOK, conflict).hides("Undo the change")
	d.submit(undoGus, url.Values{}).shows(http.StatusConflict, conflict)
	d.get(undoURL(999)).shows(http.StatusNotFound)
}

func TestAnOwnerKeepsRestoreAndIsToldThatItDropsLaterChanges(t *testing.T) {
	d := newDesk(t)
	d.csrf = d.signIn(keeperID, 0)
	d.save(fireID, url.Values{"remove": {annID}})
	d.get(groupURL(fireID)).shows(http.StatusOK, "drops every later change").hides(activityPath)
	history := d.get(groupURL(fireID) + "/history")
	history.hides(activityPath)
	d.get(history.find(`href="([^"]+)">Undo`)).shows(http.StatusOK, "Restoring drops every later change")
}

func TestActivityIsFilteredByNamesAndPaged(t *testing.T) {
	d := newDesk(t)
	d.save(fireID, url.Values{"member": {annID}, "priority": {"3"}})
	for _, query := range []string{"user=ann+lee", "user=ann", "user=" + annID, "group=Fire+Main", "group=fire&by=dispatcher&since=1h"} {
		d.get(activityPath+"?"+query).shows(http.StatusOK, "Ann Lee").hides("Medics")
	}
	for _, query := range []string{"by=gms", "by=Ann+Lee", "since=2090-01-01"} {
		d.get(activityPath+"?"+query).shows(http.StatusOK, "No change matches")
	}
	d.get(activityPath+"?user=No+Body").shows(http.StatusBadRequest, "no user is named", `value="No Body"`)
	d.get(activityPath+"?since=03/04/2020").shows(http.StatusBadRequest, "reads two ways")

	for i := range changesOnPage {
		_, err := d.Groups.Change(t.Context(), d.admin, medicsID, xcap.Preconditions{}, client.GroupChange{Name: new(fmt.Sprint("Medics ", i))})
		succeed(t, err)
	}
	succeed(t, d.Groups.Delete(t.Context(), d.admin, medicsID, xcap.Preconditions{}))
	older := d.get(activityPath+"?group=medics").shows(http.StatusOK, "deleted").find(`href="([^"]+)" rel="next"`)
	d.get(older).shows(http.StatusOK, "created", "First page").hides("Fire Main")
}

func TestTimesInATextAreMarkedUnlessTheyAreQuoted(t *testing.T) {
	var marked string
	for _, part := range splitAtTimes(`"2030-01-31 08:00 UTC" is 2030-01-31 08:00:30 UTC, not 1 Feb 2030 09:00 UTC or 2030-13-01 08:00 UTC`) {
		marked += part.Words
		if part.Written != "" {
			marked += part.At.Format("<Jan 2 15:04:05>")
		}
	}
	if want := `"2030-01-31 08:00 UTC" is <Jan 31 08:00:30>, not <Feb 1 09:00:00> or 2030-13-01 08:00 UTC`; marked != want {
		t.Errorf("got %s, want %s", marked, want)
	}
}
