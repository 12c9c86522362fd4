package console

import (
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/demo"
)

func TestSessionCookieIsGuardedAndEndsWithTheToken(t *testing.T) {
	for name, test := range map[string]struct {
		server, public, cookie string
		secure                 bool
	}{
		"plain":     {"", "", "gms-session", false},
		"TLS":       {"https://example.com", "", "__Host-gms-session", true},
		"TLS proxy": {"", "https://gms.example.org", "__Host-gms-session", true},
	} {
		t.Run(name, func(t *testing.T) {
			s := newSite(t, &Console{PublicURL: test.public})
			s.post(test.server+signInPath, url.Values{"token": {s.token(demo.UserA, 0)}}).leadsTo(homePath)
			c := s.cookies[test.cookie]
			if c == nil || !c.HttpOnly || c.SameSite != http.SameSiteLaxMode || c.Secure != test.secure || c.MaxAge > 3600 || c.MaxAge < 3500 {
				t.Errorf("the cookies are %v", s.cookies)
			}
			s.get(test.server+homePath).shows(http.StatusOK, demo.UserA)
		})
	}
}

func TestSignInReturnsOnlyToTheConsole(t *testing.T) {
	s := newSite(t, &Console{})
	asked := groupURL("sip:a/b@example.org") + "?q=x"
	s.get(asked).leadsTo(signInPath + "?next=" + url.QueryEscape(asked))
	token := s.token(demo.UserA, 0)
	s.post(signInPath, url.Values{"token": {token}, "next": {asked}}).leadsTo(asked)
	for _, next := range []string{"https://example.net/console/", "//example.net", `/console/..\..\example.net`, "/console/..//example.net", "/console/%2e%2e/metrics", "/console/\n"} {
		s.post(signInPath, url.Values{"token": {token}, "next": {next}}).leadsTo(homePath)
	}
}

func TestBadTokenIsExplainedAndNotRepeated(t *testing.T) {
	s := newSite(t, &Console{})
	s.post(signInPath, url.Values{"token": {"mistyped"}}).shows(http.StatusUnauthorized, "well-formed").hides("mistyped")
	s.cookies["gms-session"] = &http.Cookie{Name: "gms-session", Value: "mistyped"}
	s.get(homePath).leadsTo(signInPath)
	s.get(EventsPath).shows(http.StatusUnauthorized)
}

func TestSignOutEndsTheSessionAndSaysSoOnce(t *testing.T) {
	s := newSite(t, &Console{})
	s.post("/console/sign-out", url.Values{"csrf": {s.signIn(demo.UserA, 0)}}).leadsTo(signInPath)
	s.get(signInPath).shows(http.StatusOK, "You have signed out")
	s.get(signInPath).hides("You have signed out")
	s.get(homePath).leadsTo(signInPath)
}

func TestFormsFromElsewhereChangeNothing(t *testing.T) {
	s := newSite(t, &Console{PublicURL: "http://gms.example.org"})
	s.post(signInPath, url.Values{"token": {s.token(demo.UserA, 0)}}, "Sec-Fetch-Site", "cross-site").shows(http.StatusForbidden)
	form := url.Values{"id": {"sip:g@example.org"}, "service": {"mcptt"}}
	s.signIn(demo.UserA, 0)
	s.post("/console/new", form).shows(http.StatusForbidden)
	form.Set("csrf", s.signIn(demo.UserA, 0))
	own := s.signIn(demo.Owner, auth.Admin)
	s.post("/console/new", form).shows(http.StatusForbidden)
	form.Set("csrf", own)
	s.post("/console/new", form, "Sec-Fetch-Site", "same-site").shows(http.StatusForbidden)
	s.post("/console/new", form, "Origin", "https://example.net").shows(http.StatusForbidden)
	s.get(homePath).shows(http.StatusOK, "There are no groups yet")
	s.post("/console/new", form, "Origin", s.PublicURL).leadsTo(groupURL("sip:g@example.org"))
}

func TestFormOverTheLimitIsRefused(t *testing.T) {
	s := newSite(t, &Console{})
	s.post("/console/new", url.Values{"csrf": {s.signIn(demo.UserA, 0)}, "name": {strings.Repeat("n", 5<<20)}}).shows(http.StatusRequestEntityTooLarge)
}

func TestLinkWorksOnceAndNotLate(t *testing.T) {
	s := newSite(t, &Console{})
	s.get(linkPath + "?key=").leadsTo(signInPath)
	token := func() (string, error) { return s.token(demo.Owner, auth.Admin), nil }
	s.Link = NewLink(token)
	s.get(s.Link.URL("") + "x").leadsTo(signInPath)
	s.get(s.Link.URL("")).leadsTo(homePath)
	s.get(homePath).shows(http.StatusOK, demo.Owner)
	clear(s.cookies)
	s.get(s.Link.URL("")).leadsTo(signInPath)
	if strings.Contains(s.logged.String(), s.Link.secret) {
		t.Errorf("the log has the secret: %s", &s.logged)
	}
	s.Link = NewLink(token)
	s.Link.expires = time.Now().Add(-time.Second)
	s.get(s.Link.URL("")).leadsTo(signInPath)
}
