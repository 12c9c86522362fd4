package main

import (
	"context"
	"log/slog"
	"net/http"
	"time"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/auth/throttle"
	"github.com/mcx-gms/gms/internal/notify"
	"github.com/mcx-gms/gms/internal/server"
	"github.com/mcx-gms/gms/internal/server/console"
	"github.com/mcx-gms/gms/internal/server/metrics"
	"github.com/mcx-gms/gms/internal/server/rest"
	"github.com/mcx-gms/gms/internal/store"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xdm"
)

// parts are what the fronts share.
type parts struct {
	store         *store.Store
	documents     *xdm.Server
	authenticator *auth.Authenticator
	throttle      *throttle.Throttle
	metrics       *metrics.Metrics
	log           *slog.Logger
}

// admit returns a request's identity, if that is within its limits.
func (p parts) admit(r *http.Request) (auth.Identity, error) {
	who, err := p.authenticator.Request(r)
	if err == nil {
		err = p.throttle.Admit(r.Context(), who)
	}
	return who, err
}

func (c *serveCommand) routes(ctx context.Context, p parts, notifier *notify.Notifier, web *console.Console) *server.Routes {
	api := &rest.API{
		Documents: p.documents, Authenticate: p.admit, Log: p.log,
		MaxBytes: c.Limits.MaxDocumentBytes, MaxImportBytes: 1 << 30, Limits: c.Limits.xml(),
		Watches: &notify.Watches{Documents: p.documents, Max: c.Limits.MaxWatches, Heartbeat: 15 * time.Second, Stopping: ctx.Done()},
	}
	web.Watches = api.Watches
	p.metrics.Follow(api.Watches, notifier)
	return &server.Routes{
		XCAP: &xcap.Handler{
			Backend: p.documents, Authenticate: p.admit, Log: p.log,
			PublicURL: c.PublicURL, MaxBytes: c.Limits.MaxDocumentBytes, Limits: c.Limits.xml(), Strict: c.Strict,
		},
		API:       api.Router(),
		Console:   web.Router(),
		Documents: p.documents, Authenticator: p.authenticator, Throttle: p.throttle,
		MaxAddressBytes: c.Limits.MaxAddressBytes, Log: p.log, Metrics: p.metrics, Strict: c.Strict,
	}
}
