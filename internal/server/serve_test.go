package server

import (
	"io"
	"log/slog"
	"net"
	"net/http"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/mcx-gms/gms/internal/auth/throttle"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/xcap"
)

// pipes is a listener that a test's own clock can run.
type pipes chan net.Conn

func (p pipes) Accept() (net.Conn, error) {
	if conn, open := <-p; open {
		return conn, nil
	}
	return nil, net.ErrClosed
}

func (p pipes) Close() error { close(p); return nil }
func (pipes) Addr() net.Addr { return &net.UnixAddr{} }

func readsItsBody(w http.ResponseWriter, r *http.Request) {
	r, body := throttle.New(0, 1000).Track(r)
	defer body.Release()
	if _, err := xcap.ReadBody(r, "", 1000); err != nil {
		w.WriteHeader(refusal.Of(err).Kind.Status())
	}
}

func TestASlowSenderHasTenSecondsForItsHeadersAndTwoMinutesInAll(t *testing.T) {
	const start = "PUT / HTTP/1.1\r\nHost: gms\r\nConnection: close\r\n"
	for _, c := range []struct {
		name, atOnce, byteASecond, want string
	}{
		{"headers in 9 seconds", start + "X: ", "12345\r\n\r\n", "HTTP/1.1 200"},
		{"headers in 99 seconds", start + "X: ", strings.Repeat("x", 95) + "\r\n\r\n", ""},
		{"a body in 119 seconds", start + "Content-Length: 119\r\n\r\n", strings.Repeat("x", 119), "HTTP/1.1 200"},
		{"a body in 999 seconds", start + "Content-Length: 999\r\n\r\n", strings.Repeat("x", 999), "HTTP/1.1 408"},
	} {
		synctest.Test(t, func(t *testing.T) {
			listener, server := make(pipes, 1), newHTTPServer(http.HandlerFunc(readsItsBody), slog.New(slog.DiscardHandler), 0)
			ours, theirs := net.Pipe()
			listener <- theirs
			go func() { _ = server.Serve(listener) }() // until Close
			sent := make(chan struct{})
			go func() {
				defer close(sent)
				_, err := io.WriteString(ours, c.atOnce)
				for i := 0; err == nil && i < len(c.byteASecond); i++ {
					time.Sleep(time.Second)
					_, err = io.WriteString(ours, c.byteASecond[i:i+1])
				}
			}()
			answer, _ := io.ReadAll(ours) // until the server hangs up
			if got := string(answer); !strings.HasPrefix(got, c.want) || c.want == "" && strings.Contains(got, "200") {
				t.Errorf("%s: got %.40q, want %q", c.name, got, c.want)
			}
			<-sent
			if err := server.Close(); err != nil {
				t.Error(err)
			}
		})
	}
}
