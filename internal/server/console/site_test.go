package console

import (
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"net/url"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/activity"
	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/auth/throttle"
	"github.com/mcx-gms/gms/internal/demo"
	"github.com/mcx-gms/gms/internal/groups"
	"github.com/mcx-gms/gms/internal/importer"
	"github.com/mcx-gms/gms/internal/keys"
	"github.com/mcx-gms/gms/internal/store"
	"github.com/mcx-gms/gms/internal/users"
	"github.com/mcx-gms/gms/internal/xdm"
	"github.com/mcx-gms/gms/internal/xdm/configuration"
)

// site is a console with an empty store, and one browser's cookies.
type site struct {
	*Console
	t       *testing.T
	key     *auth.Key
	routes  http.Handler
	logged  strings.Builder
	cookies map[string]*http.Cookie
}

func succeed(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// openDocuments gives a console an empty store. It does the work of server.NewCore, whose package imports this one.
func openDocuments(t *testing.T, c *Console) {
	t.Helper()
	st, err := store.OpenSQLite(t.Context(), t.TempDir())
	succeed(t, err)
	t.Cleanup(func() { succeed(t, st.Close()) })
	config := xdm.Config{MaxBytes: 1 << 20, CacheBytes: 1 << 24, Log: slog.New(slog.DiscardHandler)}
	people := users.NewPolicy(config.CacheBytes)
	policy := groups.Policy{StartUp: configuration.NewStartUp(), Users: people}
	c.Documents, err = xdm.New(t.Context(), st, config, slices.Concat(policy.Usages(), configuration.Usages(policy.StartUp, people, ""), people.Usages()))
	succeed(t, err)
	t.Cleanup(c.Documents.Close)
	c.Groups = groups.NewService(c.Documents, st, policy)
	c.Users = users.NewService(c.Documents, c.Groups, people)
	c.Keys = keys.NewService(c.Documents, c.Groups, st, keys.Config{})
	c.Activity = activity.NewService(c.Documents, people, st)
	c.Importer = importer.Importer{Documents: c.Documents, Groups: c.Groups}
}

func newSite(t *testing.T, c *Console) *site {
	t.Helper()
	s := &site{Console: c, t: t, cookies: map[string]*http.Cookie{}}
	quiet := slog.New(slog.DiscardHandler)
	openDocuments(t, c)
	c.LocalKey, c.Log = true, slog.New(slog.NewTextHandler(&s.logged, nil))
	c.Throttle = throttle.New(0, c.Documents.Config().MaxBytes)
	var err error
	s.key, err = auth.OpenKey(t.TempDir())
	succeed(t, err)
	config := auth.Config{Key: s.key, Log: quiet}
	if c.Issuer != nil {
		config.Issuer = c.Issuer.URL
	}
	c.Authenticator, err = auth.New(config)
	succeed(t, err)
	var keys sync.WaitGroup
	keys.Go(func() { c.Authenticator.Run(t.Context()) })
	t.Cleanup(keys.Wait)
	s.routes = c.Router()
	return s
}

func (s *site) loadDemo() {
	var in client.Import
	for _, text := range demo.Groups() {
		in.Documents = append(in.Documents, client.DocumentText{Body: text})
	}
	for path, text := range demo.Configuration("https://gms.example.org") {
		in.Documents = append(in.Documents, client.DocumentText{Path: path, Body: text})
	}
	succeed(s.t, s.Importer.Load(s.t.Context(), demo.Owner, in))
}

func (s *site) token(user string, roles auth.Roles) string {
	token, err := s.key.Sign(user, roles, time.Hour)
	succeed(s.t, err)
	return token
}

// signIn returns what the session's forms carry.
func (s *site) signIn(user string, roles auth.Roles) string {
	s.t.Helper()
	token := s.token(user, roles)
	s.post(signInPath, url.Values{"token": {token}}).leadsTo(homePath)
	return formToken(token)
}

type siteAnswer struct {
	*httptest.ResponseRecorder
	t *testing.T
}

func (s *site) get(address string) siteAnswer { return s.send(http.MethodGet, address, nil) }

func (s *site) post(address string, form url.Values, headers ...string) siteAnswer {
	return s.send(http.MethodPost, address, strings.NewReader(form.Encode()), append(headers, "Content-Type", "application/x-www-form-urlencoded")...)
}

func (s *site) send(method, address string, body io.Reader, headers ...string) siteAnswer {
	r, w := httptest.NewRequest(method, address, body), httptest.NewRecorder()
	for i := 0; i < len(headers); i += 2 {
		r.Header.Set(headers[i], headers[i+1])
	}
	for _, cookie := range s.cookies {
		r.AddCookie(cookie)
	}
	s.routes.ServeHTTP(w, r.WithContext(xdm.WithReceipt(r.Context(), &xdm.Receipt{})))
	for _, line := range w.Header().Values("Set-Cookie") {
		cookie, err := http.ParseSetCookie(line)
		succeed(s.t, err)
		if s.cookies[cookie.Name] = cookie; cookie.MaxAge < 0 {
			delete(s.cookies, cookie.Name)
		}
	}
	return siteAnswer{w, s.t}
}

func (a siteAnswer) leadsTo(address string) {
	a.t.Helper()
	if got := a.Header().Get("Location"); a.Code != http.StatusSeeOther || got != address {
		a.t.Fatalf("got %d to %q; want 303 to %q\n%s", a.Code, got, address, a.Body)
	}
}

func (a siteAnswer) shows(status int, texts ...string) siteAnswer {
	a.t.Helper()
	if a.Code != status {
		a.t.Fatalf("got %d; want %d\n%s", a.Code, status, a.Body)
	}
	for _, text := range texts {
		if !strings.Contains(a.Body.String(), text) {
			a.t.Errorf("the page lacks %q\n%s", text, a.Body)
		}
	}
	return a
}

func (a siteAnswer) hides(text string) {
	a.t.Helper()
	if strings.Contains(a.Body.String(), text) {
		a.t.Errorf("the page has %q\n%s", text, a.Body)
	}
}
