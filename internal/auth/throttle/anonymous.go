package throttle

import (
	"context"
	"net/http"
	"strings"
	"time"

	"github.com/mcx-gms/gms/internal/auth/gate"
)

// newAnonymousGate has no limit for an address, since a whole fleet may share one. Its places
// are few beside the reads that may wait at a replica, so that signed-in users find room there.
func newAnonymousGate() *gate.Gate {
	return gate.New("requests that have no credentials", 256, 4096, 3*time.Second)
}

// visit is a request that may turn out to be anonymous. It holds its place at the gate only while the
// server works, and not while the client sends or reads, so that slow clients cannot fill the places.
type visit struct {
	http.ResponseWriter
	leave func() // nil with no place
}

type visitKey struct{}

// TrackAnonymous lets Admit bound the requests of a handler that have no credentials.
func TrackAnonymous(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		// A token gives a user or an error.
		if strings.HasPrefix(r.Header.Get("Authorization"), "Bearer ") {
			next.ServeHTTP(w, r)
			return
		}
		v := &visit{ResponseWriter: w}
		defer v.end()
		next.ServeHTTP(v, r.WithContext(context.WithValue(r.Context(), visitKey{}, v)))
	})
}

// visitOf returns nil if the request is not tracked.
func visitOf(ctx context.Context) *visit {
	v, _ := ctx.Value(visitKey{}).(*visit)
	return v
}

func (t *Throttle) admitAnonymous(ctx context.Context) (err error) {
	if v := visitOf(ctx); v != nil && v.leave == nil {
		v.leave, err = t.anonymous.Enter(ctx)
	}
	return err
}

func (v *visit) end() {
	if v != nil && v.leave != nil {
		v.leave()
	}
}

func (v *visit) Write(p []byte) (int, error) {
	v.end()
	return v.ResponseWriter.Write(p)
}

// Unwrap lets http.ResponseController reach the connection.
func (v *visit) Unwrap() http.ResponseWriter { return v.ResponseWriter }
