package throttle

import (
	"bufio"
	"io"
	"log/slog"
	"net"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"syscall"
	"testing"
	"testing/synctest"
	"time"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/auth/gate"
	"github.com/mcx-gms/gms/internal/refusal"
)

// admitting takes the user from the query, and does the work if the request is admitted.
func admitting(limits *Throttle, work http.HandlerFunc) http.Handler {
	return TrackAnonymous(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		r, body := limits.Track(r)
		defer body.Release()
		var who auth.Identity
		if r.URL.RawQuery != "" {
			who = named(r.URL.RawQuery, 0)
		}
		if err := limits.Admit(r.Context(), who); err != nil {
			w.WriteHeader(refusal.Of(err).Kind.Status())
			return
		}
		work(w, r)
	}))
}

func TestAnonymousRequestsQueueBrieflyAndUsersPassThem(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		limits := New(0, 0)
		limits.anonymous = gate.New("anonymous requests", 1, 2, 1500*time.Millisecond)
		handler := admitting(limits, func(w http.ResponseWriter, r *http.Request) {
			switch r.URL.Path {
			case "/slow-reader":
				_, _ = w.Write(nil)
			case "/slow-sender":
				_, _ = r.Body.Read(nil)
			}
			time.Sleep(time.Second)
		})
		statuses := func(targets ...string) []int {
			var answers []*httptest.ResponseRecorder
			for _, target := range targets {
				w := httptest.NewRecorder()
				answers = append(answers, w)
				go handler.ServeHTTP(w, httptest.NewRequest(http.MethodPost, target, strings.NewReader("body")))
				synctest.Wait()
			}
			time.Sleep(time.Minute)
			synctest.Wait()
			var codes []int
			for _, w := range answers {
				codes = append(codes, w.Code)
			}
			return codes
		}
		// The first works, the second waits, the third waits too long, and the fourth finds the queue full.
		if got := statuses("/", "/", "/", "/", "/?ann"); !slices.Equal(got, []int{200, 200, 429, 429, 200}) {
			t.Errorf("the answers are %v", got)
		}
		for _, slow := range []string{"/slow-reader", "/slow-sender"} {
			if got := statuses(slow, slow, slow, slow, "/"); slices.Contains(got, 429) {
				t.Errorf("behind %s the answers are %v", slow, got)
			}
		}
	})
}

// arrivals is a listener on a test's own clock. A nil connection stands for a lack of file descriptors.
type arrivals chan net.Conn

func (a arrivals) Accept() (net.Conn, error) {
	switch conn, open := <-a; {
	case !open:
		return nil, net.ErrClosed
	case conn == nil:
		return nil, &net.OpError{Op: "accept", Err: syscall.EMFILE}
	default:
		return conn, nil
	}
}

func (a arrivals) Close() error { close(a); return nil }
func (arrivals) Addr() net.Addr { return &net.UnixAddr{} }

func TestIdleConnectionsMakeWayAndThoseThatNeverSignedInGoFirst(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		web := &http.Server{ErrorLog: slog.NewLogLogger(slog.DiscardHandler, 0), Handler: admitting(New(0, 0), func(_ http.ResponseWriter, r *http.Request) {
			if r.URL.Path == "/watch" {
				<-r.Context().Done()
			}
		})}
		listener := make(arrivals)
		shedding := ShedIdle(web, listener, 5, slog.New(slog.DiscardHandler))
		go func() { _ = web.Serve(shedding) }() // until Close
		closed := make(chan string, 100)
		connect := func(name, target string) {
			ours, theirs := net.Pipe()
			listener <- theirs
			go func() {
				if target != "" {
					_, _ = io.WriteString(ours, "GET "+target+" HTTP/1.1\r\nHost: gms\r\n\r\n")
				}
				_, _ = bufio.NewReader(ours).WriteTo(io.Discard)
				closed <- name
			}()
			time.Sleep(time.Second)
		}
		closes := func(want ...string) {
			t.Helper()
			synctest.Wait()
			var got []string
			for len(closed) > 0 {
				got = append(got, <-closed)
			}
			if !slices.Equal(got, want) {
				t.Errorf("closed %q, want %q", got, want)
			}
		}
		connect("watcher", "/watch?ann")
		connect("old user", "/?bob")
		connect("user", "/?cat")
		connect("anonymous", "/")
		connect("silent", "")
		time.Sleep(time.Minute)
		closes()
		for _, want := range []string{"anonymous", "silent", "old user"} {
			connect("another watcher", "/watch?dan")
			closes(want)
		}
		listener <- nil
		closes("user")

		// With nothing idle, the limit is passed: a new connection has time for its first request.
		for range 3 {
			connect("starting radio", "")
		}
		closes()
		if err := web.Close(); err != nil {
			t.Error(err)
		}
	})
}
