package server

import (
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"strconv"
	"strings"
	"testing"

	"github.com/mcx-gms/gms/internal/auth/throttle"
)

func TestGatheredWritesArriveWholeAndInOrder(t *testing.T) {
	parts := func(size int) []string {
		return []string{"start", strings.Repeat("a", size), "between", strings.Repeat("b", size), "end"}
	}
	for _, protocol := range []string{"HTTP/1.1", "HTTP/1.1 over TLS", "HTTP/2.0 over TLS"} {
		t.Run(protocol, func(t *testing.T) {
			web := httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
				if _, ok := r.Context().Value(gatheringKey{}).(*gatheringConn); !ok {
					t.Error("the request's connection cannot gather")
				}
				size, _ := strconv.Atoi(r.URL.RawQuery) // the test wrote it
				for _, part := range parts(size) {
					if n, err := writeBody(w, r, []byte(part)); n != len(part) || err != nil {
						t.Errorf("wrote %d bytes of %d: %v", n, len(part), err)
					}
				}
			}))
			web.Listener = gatherWrites(web.Config, throttle.ShedIdle(web.Config, web.Listener, 10, slog.New(slog.DiscardHandler)))
			web.EnableHTTP2 = strings.HasPrefix(protocol, "HTTP/2")
			if strings.HasSuffix(protocol, "TLS") {
				web.StartTLS()
			} else {
				web.Start()
			}
			defer web.Close()

			for _, size := range []int{leastGathered - 1, leastGathered, 20_000, mostGathered, mostGathered + 1} {
				response, err := web.Client().Get(web.URL + "?" + strconv.Itoa(size))
				if err != nil {
					t.Fatal(err)
				}
				body, err := io.ReadAll(response.Body)
				_ = response.Body.Close()
				if err != nil || string(body) != strings.Join(parts(size), "") || !strings.HasPrefix(protocol, response.Proto) {
					t.Errorf("parts of %d bytes gave %d bytes over %s, %v", size, len(body), response.Proto, err)
				}
			}
		})
	}
}
