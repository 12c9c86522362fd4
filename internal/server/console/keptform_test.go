package console

import (
	"bytes"
	"html"
	"mime/multipart"
	"net/http"
	"net/url"
	"regexp"
	"strings"
	"testing"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/auth/throttle"
	"github.com/mcx-gms/gms/internal/demo"
)

const newGroupPath = RootPath + "/new"

// inputsOf returns what a browser would send of the inputs of a page's form, less its boxes.
func inputsOf(page, id string) url.Values {
	_, form, _ := strings.Cut(page, ` id="`+id+`"`)
	form, _, _ = strings.Cut(form, "</form>")
	values := url.Values{}
	for _, input := range regexp.MustCompile(`<input type="(?:hidden|text)"[^>]* name="([^"]*)"[^>]* value="([^"]*)"`).FindAllStringSubmatch(form, -1) {
		values.Add(html.UnescapeString(input[1]), html.UnescapeString(input[2]))
	}
	return values
}

func (a siteAnswer) kept() url.Values { return inputsOf(a.Body.String(), "kept") }

func (s *site) submit(address string, form url.Values) siteAnswer {
	return s.post(address, form, "Sec-Fetch-Site", "same-origin")
}

func (s *site) typeNewGroup(user string) url.Values {
	return url.Values{"csrf": {s.signIn(user, 0)}, authorField: {user}, "id": {fireID}, "name": {`<b>"Fire"`}, "service": {"mcptt", "mcdata"}}
}

func TestFormOutlivesItsSessionAndItsReplica(t *testing.T) {
	s := newSite(t, &Console{})
	form := s.typeNewGroup(demo.UserA)
	form.Set("token", "a-secret")
	clear(s.cookies)
	page := s.submit(newGroupPath, form).shows(http.StatusUnauthorized, "You are signed out", "Send as "+demo.UserA)
	page.hides("<b>")
	page.hides("a-secret")
	page = s.submit(newGroupPath, page.kept()).shows(http.StatusUnauthorized)

	other := newSite(t, &Console{Link: NewLink(nil)})
	other.cookies = s.cookies
	other.Link.token = func() (string, error) { return other.token(demo.UserA, 0), nil }
	other.get(other.Link.URL("")).leadsTo(homePath)
	other.get(homePath).shows(http.StatusOK, "waiting in another tab").hides(fireID)
	other.submit(newGroupPath, page.kept()).leadsTo(groupURL(fireID))
	other.get(groupURL(fireID)).shows(http.StatusOK, "&lt;b&gt;&#34;Fire&#34;", serviceWords("mcptt"), serviceWords("mcdata"))
}

func TestKeptFormIsNotSentAsAnotherUserUnannounced(t *testing.T) {
	s := newSite(t, &Console{})
	form := s.typeNewGroup(demo.UserA)
	clear(s.cookies)
	kept := s.submit(newGroupPath, form).kept()
	s.signIn(demo.Owner, auth.Admin)
	kept = s.submit(newGroupPath, kept).shows(http.StatusForbidden, "filled in as "+demo.UserA, "Send as "+demo.Owner).kept()
	s.get(groupURL(fireID)).shows(http.StatusNotFound)
	s.submit(newGroupPath, kept).leadsTo(groupURL(fireID))
}

func TestOnlyTheConsolesOwnFormsAreKeptAndSent(t *testing.T) {
	s := newSite(t, &Console{})
	form := s.typeNewGroup(demo.UserA)
	clear(s.cookies)
	elsewhere := [][]string{{"Sec-Fetch-Site", "cross-site"}, {"Sec-Fetch-Site", "same-site"}, {"Origin", "https://example.net"}, {"Origin", "null"}}
	for _, headers := range append(elsewhere, nil) {
		s.post(newGroupPath, form, headers...).hides(fireID)
	}
	kept := s.submit(newGroupPath, form).kept()
	s.signIn(demo.UserA, 0)
	for _, headers := range elsewhere {
		s.post(newGroupPath, kept, headers...).shows(http.StatusForbidden).hides(fireID)
	}
	delete(s.cookies, keptCookie)
	s.submit(newGroupPath, kept).shows(http.StatusForbidden)
	delete(s.cookies, keptCookie)
	kept.Set("csrf", keptToken("", demo.UserA))
	s.submit(newGroupPath, kept).shows(http.StatusForbidden)
	s.get(groupURL(fireID)).shows(http.StatusNotFound)
}

func TestFormOverTheRateLimitIsKept(t *testing.T) {
	s := newSite(t, &Console{})
	form, unlimited := s.typeNewGroup(demo.UserA), s.Throttle
	s.Throttle = throttle.New(1, 0)
	for s.Throttle.Admit(t.Context(), auth.Identity{IDs: []string{demo.UserA}}) == nil {
		continue
	}
	kept := s.submit(newGroupPath, form).shows(http.StatusTooManyRequests, "Wait a moment").kept()
	s.Throttle = unlimited
	s.submit(newGroupPath, kept).leadsTo(groupURL(fireID))
}

func TestChosenFileIsKeptOrSaidToBeLost(t *testing.T) {
	s := newSite(t, &Console{})
	upload := func(content string) siteAnswer {
		var body bytes.Buffer
		form := multipart.NewWriter(&body)
		succeed(t, form.WriteField(authorField, demo.Owner))
		file, err := form.CreateFormFile("file", "crew.csv")
		succeed(t, err)
		_, err = file.Write([]byte(content))
		succeed(t, err)
		succeed(t, form.Close())
		return s.send(http.MethodPost, "/console/import", &body, "Content-Type", form.FormDataContentType(), "Sec-Fetch-Site", "same-origin")
	}
	upload(strings.Repeat("x", 1<<20+1)).shows(http.StatusUnauthorized, "crew.csv could not be kept")
	kept := upload("group,member\n"+fireID+","+annID+"\n").shows(http.StatusUnauthorized, "crew.csv is kept").kept()
	s.signIn(demo.Owner, auth.Admin)
	s.submit("/console/import", kept).shows(http.StatusOK, fireID)
}

func TestLargeKeptFormsShareABudget(t *testing.T) {
	s := newSite(t, &Console{})
	large := url.Values{"name": {strings.Repeat("n", 100<<10)}}
	s.keptBytes.Add(2 * s.formLimit())
	s.submit(newGroupPath, large).shows(http.StatusServiceUnavailable, "reload this page")
	s.submit(newGroupPath, url.Values{"name": {"small"}}).shows(http.StatusUnauthorized, "small")
	s.keptBytes.Add(-2 * s.formLimit())
	s.submit(newGroupPath, large).shows(http.StatusUnauthorized)
	if held := s.keptBytes.Load(); held != 0 {
		t.Errorf("%d bytes are still held", held)
	}
}
