package client_test

import (
	"context"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"reflect"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/notify"
	"github.com/mcx-gms/gms/internal/server/rest"
	"github.com/mcx-gms/gms/internal/testenv/fixture"
	"github.com/mcx-gms/gms/internal/xdm"
)

// site is a server on a fake clock, with one door for its administrator and one for a mirror.
type site struct {
	*fixture.Core
	admin *client.Client
	door  *httptest.Server
	// elapsed is the clock. refusal, unless 0, is the status that the mirror's door gives to each request.
	elapsed, refusal atomic.Int64
	// broken is a part of the paths to which that door answers 404.
	broken atomic.Pointer[string]
	// replacement, if set, answers at that door instead.
	replacement atomic.Pointer[site]
}

func callServer(scopes auth.Scopes) auth.Identity {
	return auth.Identity{IDs: []string{fixture.ID("call-server")}, Roles: auth.Server, Scopes: scopes}
}

func newSite(t testing.TB, mirrorIs auth.Identity) *site {
	s := &site{}
	s.Core = fixture.OpenWith(t, t.TempDir(), xdm.Config{Now: s.now})
	routes := func(who auth.Identity) http.Handler {
		return (&rest.API{
			Documents: s.Documents, Groups: s.Groups, Users: s.Users, Activity: s.Activity, Log: slog.New(slog.DiscardHandler), MaxBytes: 1 << 20,
			Watches:      &notify.Watches{Documents: s.Documents, Max: 1, Heartbeat: time.Hour},
			Authenticate: func(*http.Request) (auth.Identity, error) { return who, nil },
		}).Router()
	}
	front, forMirror := httptest.NewServer(routes(fixture.Admin())), routes(mirrorIs)
	s.admin = client.New(front.URL, "", client.WithHTTPClient(front.Client()))
	s.door = httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if other := s.replacement.Load(); other != nil {
			other.door.Config.Handler.ServeHTTP(w, r)
		} else if status := s.refusal.Load(); status != 0 {
			w.WriteHeader(int(status))
		} else if part := s.broken.Load(); part != nil && strings.Contains(r.URL.Path, *part) {
			w.WriteHeader(http.StatusNotFound)
		} else {
			forMirror.ServeHTTP(w, r)
		}
	}))
	t.Cleanup(front.Close)
	t.Cleanup(s.door.Close)
	return s
}

// now is far ahead, so that no timer of the server fires.
func (s *site) now() time.Time {
	return time.Date(2100, 1, 1, 0, 0, 0, 0, time.UTC).Add(time.Duration(s.elapsed.Load()))
}

func (s *site) pass(d time.Duration) { s.elapsed.Add(int64(d)) }

func (s *site) startMirror(t testing.TB) *client.Mirror {
	m := client.NewMirror(client.New(s.door.URL, "", client.WithHTTPClient(s.door.Client())), client.WithClock(s.now))
	t.Cleanup(m.Close)
	return m
}

// cut breaks the mirror's connections, and answers its requests with a status until mend.
func (s *site) cut(status int) {
	s.refusal.Store(int64(status))
	s.door.CloseClientConnections()
}

func (s *site) mend() { s.refusal.Store(0) }

// failer is a testing.T or a rapid.T.
type failer interface {
	Helper()
	Fatalf(format string, args ...any)
	Context() context.Context
}

func must(t failer, err error) {
	t.Helper()
	if err != nil {
		t.Fatalf("%v", err)
	}
}

func (s *site) revision(t failer) int64 {
	watcher, err := s.Documents.Watch(t.Context(), fixture.Admin(), client.Now)
	must(t, err)
	return watcher.Revision()
}

func (s *site) catchUp(t failer, m *client.Mirror) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), 10*time.Second)
	defer cancel()
	must(t, m.WaitFor(ctx, s.revision(t)))
}

// compare fails unless the mirror answers as the server does.
func (s *site) compare(t failer, m *client.Mirror, group, user string) {
	t.Helper()
	want, wantErr := s.admin.Permissions(t.Context(), group, user)
	got, _, err := m.Permissions(group, user)
	if !reflect.DeepEqual(err, wantErr) {
		t.Fatalf("%s in %s: the mirror's error is %v, and the server's %v", user, group, err, wantErr)
	}
	for action, decision := range want.Actions {
		if one, _, err := m.Decide(group, user, action); err != nil || !reflect.DeepEqual(one, decision) {
			t.Fatalf("%s in %s, %s: the mirror says %+v, %v, and the server %+v", user, group, action, one, err, decision)
		}
	}
	want.ETag = ""
	if !reflect.DeepEqual(got, want) {
		t.Fatalf("the mirror says %+v, and the server %+v", got, want)
	}
}
