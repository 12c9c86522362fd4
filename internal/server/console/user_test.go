package console

import (
	"encoding/base64"
	"html"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/groups"
	"github.com/mcx-gms/gms/internal/xcap"
)

const chiefID, bobID, medicsID = "sip:chief@x.org", "sip:bob@x.org", "sip:medics@x.org"

// brigade is a server that was set up in the console, and its administrator's session.
// Ann Lee and Bob are in the group fire, and nobody is in medics.
type brigade struct {
	*site
	csrf  string
	chief auth.Identity
}

func newBrigade(t *testing.T) brigade {
	b := brigade{site: newSite(t, &Console{}), chief: auth.Identity{IDs: []string{chiefID}, Roles: auth.Admin, Scopes: auth.AllScopes}}
	b.csrf = b.signIn(chiefID, auth.Admin)
	b.get(homePath).shows(http.StatusOK, "Set up this server")
	b.submit("/console/set-up", "domain=x.org").shows(http.StatusOK, "no call server is set", "Template responder", "Site settings")
	b.submit("/console/new", "id=fire&name=Fire&service=mcptt&members=bob").leadsTo(groupURL(fireID))
	b.submit("/console/new", "id=medics&name=Ambulance&service=mcptt").leadsTo(groupURL(medicsID))
	b.submit("/console/new-user", "id=ann&name=Ann+Lee&group=fire").leadsTo(userURL(annID))
	b.get(homePath).shows(http.StatusOK, "Added Ann Lee").hides("Set up this server")
	return b
}

func (b brigade) submit(address, fields string) siteAnswer {
	b.t.Helper()
	form, err := url.ParseQuery(fields)
	succeed(b.t, err)
	form.Set("csrf", b.csrf)
	return b.post(address, form)
}

// confirm sends a form, requires a question with some words, and answers it.
func (b brigade) confirm(address, fields, asked string) siteAnswer {
	b.t.Helper()
	return b.submit(address, fields+"&confirm="+b.submit(address, fields).shows(http.StatusOK, asked).field("confirm"))
}

func (a siteAnswer) field(name string) string {
	a.t.Helper()
	found := regexp.MustCompile(`name="` + name + `" value="([^"]+)"`).FindStringSubmatch(a.Body.String())
	if found == nil {
		a.t.Fatalf("the page has no field %s\n%s", name, a.Body)
	}
	return url.QueryEscape(html.UnescapeString(found[1]))
}

func (a siteAnswer) lists(first, second string) {
	a.t.Helper()
	_, rows, _ := strings.Cut(a.shows(http.StatusOK).Body.String(), "<tbody>")
	if i, j := strings.Index(rows, first), strings.Index(rows, second); i < 0 || j < i {
		a.t.Errorf("%s is not listed before %s\n%s", first, second, rows)
	}
}

func (b brigade) user(id string) client.User {
	b.t.Helper()
	user, err := b.Users.Get(b.t.Context(), b.chief, id)
	succeed(b.t, err)
	return user
}

func (b brigade) requireGroups(id string, want ...string) {
	b.t.Helper()
	if got := b.user(id).Groups; !slices.Equal(got, want) {
		b.t.Fatalf("%s is in %v; want %v", id, got, want)
	}
}

func TestUsersAreFoundByNameAndAMemberReachesOnlyItself(t *testing.T) {
	b := newBrigade(t)
	b.get(usersPath + "?id=Ann+Lee").leadsTo(usersPath + "?q=Ann+Lee")
	b.get(usersPath+"?q=Ann+Lee").shows(http.StatusOK, annID).hides(bobID)
	b.get(usersPath + "?id=" + bobID).leadsTo(userURL(bobID))
	b.get(userURL(annID)).shows(http.StatusOK, "<h1>Ann Lee</h1>", "May make emergency group calls", "Derived", "User record")
	b.get(userURL(annID)+"/document?usage=org.3gpp.mcptt.user-profile&name=mcptt-user-profile-0.xml").shows(http.StatusOK, fireID)
	b.submit("/console/new-user", "id=ann&name=Another").shows(http.StatusConflict, "already", `value="Another"`)
	b.submit("/console/new-user", "id=Ann+Lee").shows(http.StatusBadRequest, "it must be an ID")

	b.csrf = b.signIn(annID, 0)
	b.get(usersPath).leadsTo(userURL(annID))
	b.get(userURL(annID)).shows(http.StatusOK, "Ann Lee", "Derived").hides(`name="do"`)
	b.get(homePath).shows(http.StatusOK).hides("/console/new")
	b.get("/console/new").shows(http.StatusForbidden)
	b.submit(userURL(annID), "do=save&template=dispatcher").shows(http.StatusForbidden)
}

func TestListsAreSortedByTheirColumns(t *testing.T) {
	b := newBrigade(t)
	b.get(usersPath).lists(annID, bobID)
	b.get(usersPath+"?sort=-name").lists(bobID, annID)
	b.get(homePath).lists(fireID, medicsID)
	b.get(homePath+"?sort=name").lists(medicsID, fireID)
	b.get(homePath+"?sort=-members").lists(fireID, medicsID)
	b.get(groupURL(fireID)).lists(bobID, annID)
	b.get(groupURL(fireID)+"?sort=name").lists(annID, bobID)
}

func TestSelectedUsersAreChangedTogether(t *testing.T) {
	b := newBrigade(t)
	const both = "user=" + annID + "&user=" + bobID
	b.submit(usersPath, "do=join&group=medics").shows(http.StatusBadRequest, "nobody is selected")
	b.submit(usersPath, "do=join&group=nowhere&"+both).shows(http.StatusNotFound, "there is no group", " checked>")
	b.submit(usersPath, "do=join&group=medics&"+both).leadsTo(usersPath)
	b.requireGroups(bobID, fireID, medicsID)
	b.confirm(usersPath, "do=template&template=dispatcher&"+both, "Give 2 users").leadsTo(usersPath)
	if got := b.user(bobID).Template; got != "dispatcher" {
		t.Errorf("Bob has the template %q", got)
	}

	guard := "etag=" + b.get(groupURL(fireID)).field("etag")
	b.submit(groupURL(fireID), guard+"&selection=1").shows(http.StatusBadRequest, "nobody is selected")
	b.confirm(groupURL(fireID), guard+"&remove="+annID+"&remove="+bobID, "Remove 2 members?").leadsTo(groupURL(fireID))
	b.requireGroups(annID, medicsID)
	b.requireGroups(bobID, medicsID)
	revisions, err := b.Documents.History(t.Context(), b.chief, groups.Ref(fireID), 0, 10)
	if succeed(t, err); len(revisions) != 3 {
		t.Errorf("the group has %d revisions; want its creation, Ann's entry and one removal", len(revisions))
	}

	b.signIn(bobID, 0)
	b.get(homePath).shows(http.StatusOK, "New group", "Regroup the selected")
}

func TestUserIsRenamedMovedSuspendedAndRemoved(t *testing.T) {
	b, page := newBrigade(t), userURL(annID)
	b.submit(page, "do=save&name=<b>Ann&was.name=Ann+Lee").leadsTo(page)
	b.get(page).shows(http.StatusOK, "&lt;b&gt;Ann").hides("<b>")
	b.submit(page, "do=move&from=fire&to=medics").leadsTo(page)
	b.submit(page, "do=join&group=fire").leadsTo(page)
	b.submit(page, "do=leave&from=medics").shows(http.StatusOK, "out of Ambulance?")
	b.requireGroups(annID, fireID, medicsID)
	b.confirm(page, "do=leave&from=medics", "out of Ambulance?").leadsTo(page)
	b.requireGroups(annID, fireID)

	b.confirm(page, "do=suspend&reason=Radio+stolen", "not even an emergency call").leadsTo(page)
	b.get(page).shows(http.StatusOK, "This user is suspended", "Radio stolen")
	b.get(groupURL(fireID)+"/permissions").shows(http.StatusOK, "The user is suspended.")
	b.confirm(page, "do=remove", "Remove ").leadsTo(usersPath)
	b.get(usersPath+"?state=suspended").shows(http.StatusOK, "stays suspended", `value="`+annID)
	b.get(page).shows(http.StatusOK, "no record", `value="resume"`)
	b.submit(page, "do=join&group=fire").shows(http.StatusNotFound, "add the user first")
	b.confirm(page, "do=resume", "Resume ").leadsTo(page)
	b.get(page).shows(http.StatusOK, "no iat claim").hides("This user is suspended")
}

func TestCallThatTheProfileForbidsIsShownAsNo(t *testing.T) {
	b := newBrigade(t)
	cell := regexp.MustCompile(`data-action="allow-MCPTT-emergency-call" data-user="` + annID + `">\s*<button class="verdict (\w+)`)
	verdict := func() string {
		return cell.FindStringSubmatch(b.get(groupURL(fireID) + "/permissions").Body.String())[1]
	}
	if verdict() != "yes" {
		t.Fatal("a responder may not make an emergency call")
	}
	b.submit("/console/new-template", "name=visitor&right=private-call").leadsTo(templatesPath)
	b.submit(userURL(annID), "do=save&template=visitor&was.template=responder").leadsTo(userURL(annID))
	if verdict() != "no" {
		t.Error("the matrix says yes to a call that the profile forbids")
	}
	for _, page := range []string{userURL(annID), groupURL(fireID) + "/permissions"} {
		b.get(page).shows(http.StatusOK, "allow-emergency-group-call is not true")
	}
}

func TestTemplateIsNotOverwrittenUnseenNorDeletedWhileInUse(t *testing.T) {
	b, page := newBrigade(t), templateURL("dispatcher")
	b.submit("/console/new-template", "name=dispatcher").shows(http.StatusConflict, "already")
	b.submit("/console/new-template", "name=a/b").shows(http.StatusBadRequest, "lower-case letters")
	stale := "etag=" + b.get(page).field("etag")
	b.submit(page, stale+"&right=send-data").leadsTo(templatesPath)
	b.get(templatesPath).shows(http.StatusOK, "can no longer make emergency group calls")
	b.submit(page, stale+"&right=regroup").shows(http.StatusConflict, "may now: send messages and files.", `value="regroup" checked`)

	_, err := b.Users.Put(t.Context(), b.chief, annID, xcap.Preconditions{}, client.UserChange{Template: new("dispatcher")})
	succeed(t, err)
	b.confirm(page+"/delete", "", "Delete the template dispatcher?").shows(http.StatusConflict, annID+" has the template")
	b.confirm(userURL(annID), "do=remove", "Remove Ann Lee?").leadsTo(usersPath)
	b.confirm(page+"/delete", "", "Delete the template dispatcher?").leadsTo(templatesPath)
	b.get(page).shows(http.StatusNotFound)
}

func TestAddressesSayWhatStillNeedsARealValue(t *testing.T) {
	b := newBrigade(t)
	guard := "etag=" + b.get(sitePath).shows(http.StatusOK, "no call server is set").field("etag")
	b.submit(sitePath, guard+"&callServer=nonsense").shows(http.StatusBadRequest, "must be a SIP URI", `value="nonsense"`)
	b.submit(sitePath, guard+"&callServer=sip:mcptt@x.org").leadsTo(sitePath)
	b.get(sitePath).shows(http.StatusOK, `value="sip:mcptt@x.org"`).hides("no call server is set")
	b.submit(sitePath, guard+"&plmn=23415").shows(http.StatusConflict, "someone else", `value="23415"`, `value="sip:mcptt@x.org"`)
}

func TestRosterThatChangesOnlyATemplateIsPreviewedAndImported(t *testing.T) {
	b := newBrigade(t)
	upload := "filename=crew.csv&content=" + base64.RawURLEncoding.EncodeToString([]byte("group,member,template\nfire,bob,dispatcher\nfire,ann,responder\n"))
	preview := b.submit("/console/import", upload).shows(http.StatusOK, "Groups: 0 new, 0 changed, 1 unchanged", "Another template: 1 user.", "<li>"+bobID)
	b.submit("/console/import", upload+"&digest="+preview.field("digest")+"&previewed="+preview.field("previewed")).leadsTo(homePath)
	if got := b.user(bobID).Template; got != "dispatcher" {
		t.Errorf("Bob has the template %q", got)
	}
}
