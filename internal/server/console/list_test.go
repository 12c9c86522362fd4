package console

import (
	"fmt"
	"io/fs"
	"net/http"
	"net/url"
	"regexp"
	"strings"
	"testing"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/demo"
)

func TestTemplatesParseAndNeedNothingUnsafe(t *testing.T) {
	for name, parse := range loadTemplates() {
		if _, err := parse(); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
	files, err := fs.Glob(templateFiles, "templates/*")
	succeed(t, err)
	inline := regexp.MustCompile(`\s(style|on[a-z]+)="|<style|<script>`)
	for _, file := range files {
		text, err := templateFiles.ReadFile(file)
		succeed(t, err)
		if found := inline.Find(text); found != nil {
			t.Errorf("%s has %s, which the content security policy blocks", file, found)
		}
	}
	policy := newSite(t, &Console{}).get(signInPath).Header().Get("Content-Security-Policy")
	if !strings.Contains(policy, "default-src 'none'") || strings.Contains(policy, "unsafe-") {
		t.Errorf("the policy is %q", policy)
	}
}

func TestListIsSearchedAndShowsOnlyWhatTheUserMayRead(t *testing.T) {
	s := newSite(t, &Console{})
	s.loadDemo()
	s.signIn(demo.UserA, 0)
	s.get(homePath+"?service=mcvideo").shows(http.StatusOK, "mcvideo-group-a").hides("mcptt-group-a")
	s.get(homePath+"?q=GROUP-D").shows(http.StatusOK, "mcptt-group-d").hides("mcptt-group-a")
	s.get(homePath+"?q=nothing").shows(http.StatusOK, "No group matches")
	s.signIn("sip:stranger@example.org", 0)
	s.get(homePath).shows(http.StatusOK, "You are in no group").hides("group-a")
}

func TestCreatedGroupsArePagedAndTheirNamesStayText(t *testing.T) {
	s := newSite(t, &Console{})
	form := url.Values{"csrf": {s.signIn(demo.Owner, auth.Admin)}, "name": {"<script>"}, "service": {"mcptt"}, "members": {demo.UserA}}
	for i := range groupsOnPage + 1 {
		form.Set("id", fmt.Sprintf("sip:g%02d@example.org", i))
		s.post("/console/new", form).leadsTo(groupURL(form.Get("id")))
	}
	s.get(homePath).shows(http.StatusOK, "&lt;script&gt;", "after=sip%3Ag49%40example.org").hides("<script>")
	s.get(homePath+"?after=sip:g49@example.org").shows(http.StatusOK, "sip:g50@", "First page").hides("sip:g48@")
	s.post("/console/new", form).shows(http.StatusConflict, `value="sip:g50@example.org"`, demo.UserA).hides("<script>")
}

func TestUserPageShowsRightsAndDocumentsToThoseWhoMaySeeThem(t *testing.T) {
	s := newSite(t, &Console{})
	s.loadDemo()
	profile := userURL(demo.UserA) + "/document?usage=org.3gpp.mcptt.user-profile&name=mcptt-user-profile-0.xml"
	s.signIn(demo.Owner, auth.Admin)
	s.get("/console/users?id=user-a@mcx.example.org").leadsTo(userURL(demo.UserA))
	s.get(userURL(demo.UserA)).shows(http.StatusOK, "mcptt-group-d", "not allowed", "mcptt-user-profile-0.xml")
	s.get(profile).shows(http.StatusOK, "mcptt-user-profile")
	s.get(userURL("nobody")).shows(http.StatusBadRequest)
	s.signIn("sip:user-b@mcx.example.org", 0)
	s.get(userURL(demo.UserA)).shows(http.StatusOK).hides("mcptt-user-profile-0.xml")
	s.get(profile).shows(http.StatusForbidden)
}
