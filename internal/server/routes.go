package server

import (
	"fmt"
	"log/slog"
	"net/http"
	"strings"
	"sync/atomic"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/auth/throttle"
	"github.com/mcx-gms/gms/internal/keys"
	"github.com/mcx-gms/gms/internal/keys/kms"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/server/console"
	"github.com/mcx-gms/gms/internal/server/metrics"
	"github.com/mcx-gms/gms/internal/server/rest"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xdm"
)

// Routes sends each request to its interface. It is no http.ServeMux, which would
// clean the "//" and ".." inside a selector's values.
type Routes struct {
	XCAP, API, Console http.Handler
	// KMS is the embedded key management server, or nil.
	KMS             http.Handler
	Keys            *keys.Service
	Documents       *xdm.Server
	Authenticator   *auth.Authenticator
	Throttle        *throttle.Throttle
	MaxAddressBytes int
	Log             *slog.Logger
	Metrics         *metrics.Metrics
	// Strict lets no weak ETag pass If-Match.
	Strict bool

	draining atomic.Bool
}

// route returns the name of the interface that answered, which the metrics call its front.
func (routes *Routes) route(w http.ResponseWriter, r *http.Request) (front string) {
	if !routes.Strict {
		r = withStrongIfMatch(r)
	}
	var err error
	target := xcap.OriginForm(r.RequestURI)
	forAPI, forXCAP := strings.HasPrefix(target, rest.RootPath+"/"), strings.HasPrefix(target, xcap.RootPath+"/")
	front = "other"
	switch {
	case len(target) > routes.MaxAddressBytes:
		err = refusal.AddressTooLong.New("the address is over the limit of %d bytes", routes.MaxAddressBytes)
		if forAPI {
			front = "api"
		} else if forXCAP {
			front = "xcap"
		}
	case forXCAP:
		routes.XCAP.ServeHTTP(w, r)
		return "xcap"
	case forAPI:
		routes.API.ServeHTTP(w, r)
		if r.URL.Path == rest.RootPath+"/watch" {
			return "watch" // whose duration is no latency
		}
		return "api"
	case strings.HasPrefix(r.URL.Path+"/", console.RootPath+"/"):
		routes.Console.ServeHTTP(w, r)
		if r.URL.Path == console.EventsPath {
			return "watch"
		}
		return "console"
	case routes.KMS != nil && strings.HasPrefix(target, kms.RootPath+"/"):
		routes.KMS.ServeHTTP(w, r)
		return "kms"
	case r.URL.Path == "/":
		http.Redirect(w, r, console.RootPath+"/", http.StatusFound)
	case r.URL.Path == "/favicon.ico":
		http.Redirect(w, r, console.IconPath, http.StatusFound)
	case r.URL.Path == "/healthz":
		say(w, "ok")
	case r.URL.Path == "/readyz":
		err = routes.ready(w, r)
	case r.URL.Path == "/metrics":
		routes.Metrics.ServeHTTP(w, r)
	default:
		err = refusal.NotFound.New("gms serves XCAP below %s/, JSON below %s/ and its console at %s/", xcap.RootPath, rest.RootPath, console.RootPath)
	}
	if err != nil && forAPI {
		rest.Refuse(w, r, routes.Log, err)
	} else if err != nil {
		refused := refusal.Prepare(w, r, routes.Log, err)
		http.Error(w, refused.Message, refused.Kind.Status())
	}
	return front
}

// ready needs the database, and the issuer's keys once. An issuer's later outage hits all replicas alike,
// and known keys still work, so taking them out of service would only do harm.
func (routes *Routes) ready(w http.ResponseWriter, r *http.Request) error {
	if routes.draining.Load() {
		http.Error(w, "stopping", http.StatusServiceUnavailable)
		return nil
	}
	if err := routes.Documents.Ready(r.Context()); err != nil {
		return err
	}
	if err := routes.Authenticator.Ready(r.Context()); err != nil {
		// Not logged as a failure of each probe: the log has the issuer's outage once.
		w.Header().Set("Retry-After", "1")
		http.Error(w, refusal.Of(err).Message, http.StatusServiceUnavailable)
		return nil
	}
	if err := routes.Authenticator.IssuerError(); err != nil {
		say(w, "ready, but "+err.Error())
	} else if err := routes.Keys.Problem(r.Context()); err != nil && routes.Keys.IsOn() {
		say(w, "ready, but "+refusal.Of(err).Message)
	} else {
		say(w, "ready")
	}
	return nil
}

func say(w http.ResponseWriter, line string) {
	w.Header().Set("Content-Type", "text/plain; charset=utf-8")
	w.Header().Set("Cache-Control", "no-store")
	_, _ = fmt.Fprintln(w, line) // it fails only if the client has gone
}
