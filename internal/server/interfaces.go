package server

import (
	"context"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"os"
	"time"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/notify"
	"github.com/mcx-gms/gms/internal/notify/sipevent"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/server/console"
	"github.com/mcx-gms/gms/internal/server/rest"
	"github.com/mcx-gms/gms/internal/xcap"
)

// admit returns a request's identity, if that is within its limits.
func (s *server) admit(r *http.Request) (auth.Identity, error) {
	who, err := s.authenticator.Request(r)
	if err == nil {
		err = s.throttle.Admit(r.Context(), who)
	}
	return who, err
}

func (s *server) newRoutes(ctx context.Context, notifier *notify.Notifier) *Routes {
	watches := &notify.Watches{Documents: s.Documents, Max: s.Limits.Watches, Heartbeat: 15 * time.Second, Stopping: ctx.Done()}
	s.metrics.Follow(watches, notifier)
	s.metrics.FollowIssuer(s.authenticator)
	s.metrics.FollowCertificate(s.tls)
	compressor := xcap.NewCompressor(shareCache(s.Limits.CacheBytes).compressed)
	s.metrics.FollowCompressor(compressor)
	api := &rest.API{
		Documents: s.Documents, Groups: s.Groups, Users: s.Users, Importer: s.Importer, Activity: s.Activity, Keys: s.keys, Watches: watches, Authenticate: s.admit, Log: s.Log, Compressor: compressor,
		PublicURL: s.PublicURL, MaxBytes: s.Limits.DocumentBytes, MaxImportBytes: 1 << 30, ExportBroke: s.metrics.CountBrokenExport,
	}
	web := &console.Console{
		Documents: s.Documents, Groups: s.Groups, Users: s.Users, Importer: s.Importer, Activity: s.Activity, Keys: s.keys, Watches: watches, Authenticator: s.authenticator, Throttle: s.throttle, Log: s.Log,
		PublicURL: s.PublicURL, LocalKey: s.TrustLocalKey, Issuer: s.ConsoleIssuer, Link: s.ConsoleLink,
	}
	return &Routes{
		XCAP: &xcap.Handler{
			Backend: s.Documents, Authenticate: s.admit, Log: s.Log, Compressor: compressor,
			PublicURL: s.PublicURL, MaxBytes: s.Limits.DocumentBytes, Limits: s.Limits.XML, Strict: s.Strict,
		},
		API:     api.Router(),
		Console: web.Router(),
		KMS:     s.embeddedKMS, Keys: s.keys,
		Documents: s.Documents, Authenticator: s.authenticator, Throttle: s.throttle,
		MaxAddressBytes: s.Limits.AddressBytes, Log: s.Log, Metrics: s.metrics, Strict: s.Strict,
	}
}

// newNotifier returns nil if the server does not listen for SIP.
func (s *server) newNotifier(ctx context.Context, web net.Addr) (*notify.Notifier, error) {
	if s.SIP.Listen == "" && s.SIP.TLSListen == "" {
		return nil, nil
	}
	var notifier *notify.Notifier // set before the endpoint reads a request
	endpoint, err := sipevent.Listen(sipevent.Config{
		Listen: s.SIP.Listen, TLSListen: s.SIP.TLSListen, TLS: s.tls, PublicAddress: s.SIP.PublicAddress,
		TrustsProxy: s.authenticator.TrustsProxy, Event: notify.Event, Accepts: notify.BodyTypes, KeptConnections: s.Limits.Subscriptions, Log: s.Log,
		Ready:      func(ctx context.Context) error { return notifier.Ready(ctx) },
		Overloaded: func(cause string) { s.Log.Warn(refusal.OverloadMessage, "error", cause) },
	})
	if err != nil {
		return nil, err
	}
	machine, err := os.Hostname()
	if err != nil {
		return nil, err
	}
	notifier, err = notify.New(ctx, notify.Config{
		Endpoint: endpoint, Documents: s.Documents, Keys: s.keys, Store: s.store, Authenticator: s.authenticator, Throttle: s.throttle, Log: s.Log,
		Answered: func(status int, took time.Duration) { s.metrics.Observe("sip", "SUBSCRIBE", status, took) },
		Root:     s.rootByHost(web),
		Address:  fmt.Sprint(url.PathEscape(machine), " ", endpoint.Addr(), " ", endpoint.TLSAddr()),
		Interval: s.SIP.NotifyInterval, MinExpires: s.SIP.MinExpires, DrainDelay: s.DrainDelay, Strict: s.Strict,
		MaxResources: s.Limits.Resources, MaxSubscriptions: s.Limits.Subscriptions, Limits: s.Limits.XML,
	})
	return notifier, err
}

// rootByHost gives a wildcard listener the host by which the subscriber reached SIP.
func (s *server) rootByHost(web net.Addr) func(string) string {
	if s.PublicURL != "" {
		return func(string) string { return s.PublicURL + xcap.RootPath }
	}
	return func(host string) string { return listenerURL(web, host, s.tls != nil) + xcap.RootPath }
}
