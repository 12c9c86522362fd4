package server

import (
	"context"
	"encoding/binary"
	"encoding/hex"
	"log/slog"
	"math/rand/v2"
	"net/http"
	"regexp"
	"strconv"
	"time"

	"github.com/mcx-gms/gms/internal/auth/throttle"
	"github.com/mcx-gms/gms/internal/xdm"
)

const requestIDHeader = "X-Request-Id"

// proxyID is short and has no dot, so it can hold no token.
var proxyID = regexp.MustCompile(`^[\w-]{1,64}$`)

type requestIDKey struct{}

// ServeHTTP gives a request an ID, routes it, and counts and logs it: a successful read or overload at
// the debug level, the rest at info. The query is left out, since a careless client may put its token there.
func (routes *Routes) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	const longestMethod, longestPath = 16, 512
	id := r.Header.Get(requestIDHeader)
	if id == "" || !proxyID.MatchString(id) {
		id = hex.EncodeToString(binary.BigEndian.AppendUint64(make([]byte, 0, 8), rand.Uint64()))
	}
	w.Header()[requestIDHeader] = []string{id}
	r = r.WithContext(context.WithValue(r.Context(), requestIDKey{}, id))

	r, body := routes.Throttle.Track(r)
	defer body.Release()
	start, recorder := time.Now(), &statusRecorder{ResponseWriter: w, request: r, status: http.StatusOK, body: body}
	if r.Method != http.MethodGet || routes.Documents.Config().ServeStale > 0 {
		r = r.WithContext(xdm.WithReceipt(r.Context(), &recorder.receipt))
	}
	front := routes.route(recorder, r)
	recorder.addReceipt() // for a handler that wrote nothing, which means 200
	took := time.Since(start)
	if recorder.isStale {
		routes.Metrics.CountStale()
	}
	routes.Metrics.Observe(front, r.Method, recorder.status, took)

	level := slog.LevelInfo
	if (r.Method == http.MethodGet || r.Method == http.MethodHead) && recorder.status < http.StatusBadRequest || recorder.overloaded {
		level = slog.LevelDebug
	}
	routes.Log.LogAttrs(r.Context(), level, "request",
		slog.String("method", r.Method[:min(len(r.Method), longestMethod)]), slog.String("path", r.URL.Path[:min(len(r.URL.Path), longestPath)]),
		slog.Int("status", recorder.status), slog.Int64("ms", took.Milliseconds()), slog.String("from", r.RemoteAddr))
}

type statusRecorder struct {
	http.ResponseWriter
	request *http.Request
	status  int
	body    *throttle.Body
	receipt xdm.Receipt

	isStale, overloaded bool
}

func (s *statusRecorder) WriteHeader(status int) {
	s.status = status
	s.body.EndTurn()
	s.addReceipt()
	s.ResponseWriter.WriteHeader(status)
}

// Write also serves a handler that leaves the status to net/http.
func (s *statusRecorder) Write(body []byte) (int, error) {
	s.addReceipt()
	return writeBody(s.ResponseWriter, s.request, body)
}

// addReceipt sets the headers that say what the request changed, and whether its answer is stale.
func (s *statusRecorder) addReceipt() {
	if s.receipt.Change != 0 {
		s.Header().Set("Gms-Change", strconv.FormatInt(s.receipt.Change, 10))
	}
	if s.receipt.StaleFor > 0 && s.status < http.StatusInternalServerError && !s.isStale {
		s.isStale = true
		s.Header().Set("Gms-Stale", strconv.Itoa(int(s.receipt.StaleFor.Seconds())))
	}
}

// Unwrap lets http.ResponseController reach the connection.
func (s *statusRecorder) Unwrap() http.ResponseWriter { return s.ResponseWriter }

// WithRequestIDs adds the request's ID to each line that is logged with its context.
type WithRequestIDs struct{ slog.Handler }

// Handle writes one line.
func (h WithRequestIDs) Handle(ctx context.Context, record slog.Record) error {
	if id, ok := ctx.Value(requestIDKey{}).(string); ok {
		record.AddAttrs(slog.String("request_id", id))
	}
	return h.Handler.Handle(ctx, record)
}
