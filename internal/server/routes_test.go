package server

import (
	"errors"
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/auth/throttle"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/server/metrics"
	"github.com/mcx-gms/gms/internal/server/rest"
	"github.com/mcx-gms/gms/internal/store"
	"github.com/mcx-gms/gms/internal/xdm"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// routesOnSQLite returns the routes of an empty server, and an administrator's token.
func routesOnSQLite(t *testing.T, log io.Writer) (*Routes, string) {
	s := &server{throttle: throttle.New(0, 1000)}
	s.Log, s.Limits.AddressBytes = limitOverloadLines(slog.New(slog.NewTextHandler(log, nil))), 1000
	key, err := auth.OpenKey(t.TempDir())
	must(t, err)
	s.authenticator, err = auth.New(auth.Config{Key: key})
	must(t, err)
	s.store, err = store.OpenSQLite(t.Context(), t.TempDir())
	must(t, err)
	t.Cleanup(func() { must(t, s.store.Close()) })
	s.Core, err = NewCore(t.Context(), s.store, xdm.Config{MaxBytes: 1000, CacheBytes: 1 << 20, Log: slog.New(slog.DiscardHandler)}, "example.org")
	must(t, err)
	t.Cleanup(s.Close)
	s.metrics = metrics.New("", s.store, s.Documents)
	token, err := key.Sign("sip:admin@example.org", auth.Admin, time.Hour)
	must(t, err)
	return s.newRoutes(t.Context(), nil), token
}

func TestAFloodOfOverloadIsOneWarningInTenSeconds(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var log strings.Builder
		routes, _ := routesOnSQLite(t, &log)
		refuse := func(err error) {
			routes.API = http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { rest.Refuse(w, r, routes.Log, err) })
			w := httptest.NewRecorder()
			routes.ServeHTTP(w, httptest.NewRequest(http.MethodGet, "/api/v1/groups", nil))
			if w.Code != http.StatusServiceUnavailable || w.Header().Get("Retry-After") == "" {
				t.Fatalf("got %d %v", w.Code, w.Header())
			}
		}
		for range 100 {
			refuse(refusal.Overloaded("the queue is full"))
		}
		refuse(store.Unavailable(errors.New("no database")))
		time.Sleep(10 * time.Second)
		refuse(store.Unavailable(refusal.Overloaded("the queue is full")))
		for text, want := range map[string]int{"level=WARN": 2, "the queue is full": 2, "omitted=99": 1, "level=ERROR": 1, "level=INFO": 1} {
			if got := strings.Count(log.String(), text); got != want {
				t.Errorf("%q is logged %d times, want %d:\n%s", text, got, want, &log)
			}
		}
	})
}

type hungUp struct{ http.ResponseWriter }

func (hungUp) Write([]byte) (int, error) { return 0, io.ErrClosedPipe }

func TestABrokenExportIsCounted(t *testing.T) {
	routes, token := routesOnSQLite(t, io.Discard)
	defer func() {
		aborted, w := recover() != nil, httptest.NewRecorder()
		routes.ServeHTTP(w, httptest.NewRequest(http.MethodGet, "/metrics", nil))
		if counted := strings.Contains(w.Body.String(), "gms_broken_exports_total 1\n"); !aborted || !counted {
			t.Errorf("aborted: %v, counted: %v", aborted, counted)
		}
	}()
	r := httptest.NewRequest(http.MethodGet, "/api/v1/export", nil)
	r.Header.Set("Authorization", "Bearer "+token)
	routes.ServeHTTP(hungUp{httptest.NewRecorder()}, r)
}
