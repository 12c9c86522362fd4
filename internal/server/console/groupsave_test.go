package console

import (
	"context"
	"html"
	"net/http"
	"net/http/httptest"
	"net/url"
	"reflect"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/go-chi/chi/v5"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/groupdoc/groupedit"
	"github.com/mcx-gms/gms/internal/groups"
	"github.com/mcx-gms/gms/internal/xcap"
)

const fireID, annID = "sip:fire@x.org", "sip:ann@x.org"

// fireGroup is a console with one group, whose members are Ann and Bob.
type fireGroup struct {
	*Console
	t   *testing.T
	who auth.Identity
}

func newFireGroup(t *testing.T) fireGroup {
	f := fireGroup{t: t, who: auth.Identity{IDs: []string{"sip:owner@x.org"}, Scopes: auth.GroupManagement}}
	f.Console = &Console{templates: loadTemplates()}
	openDocuments(t, f.Console)
	_, err := f.Groups.Create(t.Context(), f.who, client.NewGroup{ID: fireID, GroupChange: client.GroupChange{
		Members: []client.Member{{ID: annID, MemberDetails: client.MemberDetails{Name: new("<script>Ann")}}, {ID: "sip:bob@x.org"}},
	}})
	f.check(err)
	return f
}

func (f fireGroup) check(err error) {
	f.t.Helper()
	if err != nil {
		f.t.Fatal(err)
	}
}

func (f fireGroup) view() groups.View {
	view, err := f.Groups.Get(f.t.Context(), f.who, fireID)
	f.check(err)
	return view
}

func (f fireGroup) request(form url.Values) request {
	route := chi.NewRouteContext()
	route.URLParams.Add("id", fireID)
	r := httptest.NewRequestWithContext(context.WithValue(f.t.Context(), chi.RouteCtxKey, route), http.MethodPost, "/", nil)
	r.PostForm = form
	return request{Request: r, who: f.who}
}

// post sends a form, on the present ETag and revision unless it has an ETag, and requires a status and some texts.
func (f fireGroup) post(tab groupEditor, form url.Values, status int, texts ...string) string {
	f.t.Helper()
	if !form.Has("etag") {
		form.Set("etag", f.view().ETag)
		form.Set("shown", strconv.FormatInt(f.view().Revision, 10))
	}
	w := httptest.NewRecorder()
	f.check(f.submitGroup(w, f.request(form), tab))
	if w.Code != status {
		f.t.Fatalf("the status is %d, want %d:\n%s", w.Code, status, w.Body)
	}
	for _, text := range texts {
		if !strings.Contains(w.Body.String(), text) {
			f.t.Fatalf("the page lacks %q:\n%s", text, w.Body)
		}
	}
	return w.Body.String()
}

// review posts a form, and adds the confirmation that its review offers.
func (f fireGroup) review(tab groupEditor, form url.Values, texts ...string) url.Values {
	f.t.Helper()
	page := f.post(tab, form, http.StatusOK, append(texts, `name="confirm"`)...)
	form.Set("confirm", regexp.MustCompile(`name="confirm" value="(\w+)"`).FindStringSubmatch(page)[1])
	return form
}

func TestChangeIsSavedOnlyAsItWasReviewed(t *testing.T) {
	f := newFireGroup(t)
	tab := groupEditor{"", f.showMembers, changeMember}
	form := f.review(tab, url.Values{"remove": {annID}}, "1 member loses emergency call", "&lt;script&gt;Ann")
	form.Set("remove", "sip:bob@x.org")
	f.review(tab, form)
	if n := len(f.view().Group.Members); n != 2 {
		t.Fatalf("%d members are left before any confirmation", n)
	}
	f.post(tab, form, http.StatusSeeOther)
	if members := f.view().Group.Members; len(members) != 1 || members[0].IDs[0] != annID {
		t.Errorf("the members are %v, want Ann alone", members)
	}
}

func TestRefusalKeepsWhatWasTyped(t *testing.T) {
	f := newFireGroup(t)
	f.post(groupEditor{"", f.showMembers, changeMember}, url.Values{"member": {annID}, "priority": {"high"}}, http.StatusBadRequest, "0 to 255", `value="high"`)
	f.post(groupEditor{"/xml", f.showXML, f.changeXML}, url.Values{"xml": {"<a>\r\n<b c>\r\n</a>"}}, http.StatusConflict, "Go to line 2", "&lt;b c&gt;")
}

func TestConflictShowsTheOtherChangeAndKeepsBoth(t *testing.T) {
	f := newFireGroup(t)
	tab := groupEditor{"/settings", f.showSettings, changeSettings}
	mine := f.review(tab, url.Values{"on-network-hang-timer": {"2 minutes"}, "name": {""}, "was.name": {""}})
	f.post(tab, f.review(tab, url.Values{"name": {"Theirs"}}), http.StatusSeeOther)
	f.post(tab, mine, http.StatusConflict, "Someone else changed", "Theirs&lt;/", `value="2 minutes"`, f.view().ETag)
	mine.Del("etag")
	f.post(tab, f.review(tab, mine), http.StatusSeeOther)
	g := f.view().Group
	if timer := string(groupedit.Settings(g)["on-network-hang-timer"]); g.Name != "Theirs" || timer != `"PT120S"` {
		t.Errorf("the name is %q and the timer %s", g.Name, timer)
	}
}

func TestRuleEditorKeepsConditionsThatItHasNoFieldFor(t *testing.T) {
	f := newFireGroup(t)
	doc, err := groupedit.PutRule(f.view().Doc, client.Rule{ID: "r", Conditions: client.Conditions{Domains: []client.Domain{{Domain: "x.org"}}}})
	f.check(err)
	xml, tab := groupEditor{"/xml", f.showXML, f.changeXML}, groupEditor{"/rules", f.showRules, changeRule}
	f.post(xml, f.review(xml, url.Values{"xml": {doc.String()}}), http.StatusSeeOther)
	f.post(tab, f.review(tab, url.Values{"rule": {"r"}, "allow.allow-anonymity": {ticked}}, "2 members gain anonymity"), http.StatusSeeOther)
	if rule, _ := findRule(f.view().Group, "r"); len(rule.Conditions.Domains) != 1 || !rule.Actions["allow-anonymity"] {
		t.Errorf("the rule is %+v", rule)
	}
}

func TestARuleThatAnotherEditorRemovedComesBackNoWider(t *testing.T) {
	f := newFireGroup(t)
	limited := client.Conditions{Domains: []client.Domain{{Domain: "y.org"}}, Validity: []client.Period{{From: "2030-01-31T08:00:00", Until: "2030-02-01T08:00:00"}}}
	doc, err := groupedit.PutRule(f.view().Doc, client.Rule{ID: "r", Conditions: limited})
	f.check(err)
	xml, tab := groupEditor{"/xml", f.showXML, f.changeXML}, groupEditor{"/rules", f.showRules, changeRule}
	f.post(xml, f.review(xml, url.Values{"xml": {doc.String()}}), http.StatusSeeOther)
	formOn := func(page string) url.Values {
		form := url.Values{"allow.allow-anonymity": {ticked}}
		for _, field := range regexp.MustCompile(`name="(etag|shown|rule|id|kept|from|until)"[^>]* value="([^"]*)"`).FindAllStringSubmatch(page, -1) {
			form.Set(field[1], html.UnescapeString(field[2]))
		}
		return form
	}
	opened := formOn(f.post(tab, url.Values{"rule": {"r"}, "allow.allow-anonymity": {ticked}}, http.StatusOK))
	f.post(tab, f.review(tab, url.Values{"remove": {"r"}}), http.StatusSeeOther)
	again := formOn(f.post(tab, opened, http.StatusConflict, "Review again"))
	f.post(tab, f.review(tab, again), http.StatusSeeOther)

	limited.Validity = []client.Period{{From: "2030-01-31T08:00:00Z", Until: "2030-02-01T08:00:00Z"}}
	if rule, _ := findRule(f.view().Group, "r"); !reflect.DeepEqual(rule.Conditions, limited) {
		t.Errorf("the conditions are %+v, want %+v", rule.Conditions, limited)
	}
}

func TestMemberSeesNoFormAndCannotSave(t *testing.T) {
	f := newFireGroup(t)
	f.who.IDs = []string{annID}
	for _, show := range []groupShow{f.showMembers, f.showMatrix, f.showRules, f.showSettings, f.showXML} {
		w := httptest.NewRecorder()
		f.check(show(w, f.request(nil), groupPage{view: f.view()}))
		if page := w.Body.String(); strings.Contains(page, `name="etag"`) || strings.Contains(page, "<script>") {
			t.Errorf("a member is shown:\n%s", page)
		}
	}
	form := url.Values{"etag": {f.view().ETag}, "remove": {annID}}
	if f.submitGroup(httptest.NewRecorder(), f.request(form), groupEditor{"", f.showMembers, changeMember}) == nil {
		t.Error("a member's form was not refused")
	}
}

func TestWhatAnotherEditorRemovedIsNotBroughtBackAndTypingIsKept(t *testing.T) {
	f := newFireGroup(t)
	tab := groupEditor{"", f.showMembers, changeMember}
	f.post(tab, f.review(tab, url.Values{"remove": {annID}}), http.StatusSeeOther)
	typed := url.Values{"member": {annID}, "name": {"Anne"}, "was.name": {"Ann"}}
	f.post(tab, typed, http.StatusConflict, "has been removed meanwhile")
	f.check(f.Documents.Delete(t.Context(), xcap.Caller{Identity: f.who}, groups.Ref(fireID), xcap.Preconditions{}))
	f.post(tab, typed, http.StatusNotFound, "name: Anne", "/history")
}
