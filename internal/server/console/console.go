package console

import (
	"log/slog"
	"net/http"
	"net/url"
	"sync/atomic"

	"github.com/go-chi/chi/v5"

	"github.com/mcx-gms/gms/internal/activity"
	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/auth/throttle"
	"github.com/mcx-gms/gms/internal/groups"
	"github.com/mcx-gms/gms/internal/importer"
	"github.com/mcx-gms/gms/internal/keys"
	"github.com/mcx-gms/gms/internal/notify"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/users"
	"github.com/mcx-gms/gms/internal/xdm"
)

const (
	// RootPath is the path below which the console is served.
	RootPath = "/console"
	// EventsPath is that of the stream which open pages follow.
	EventsPath = RootPath + "/events"

	homePath   = RootPath + "/"
	signInPath = RootPath + "/sign-in"

	contentPolicy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; " +
		"form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
)

// Console holds what the pages need.
type Console struct {
	Documents     *xdm.Server
	Groups        *groups.Service
	Users         *users.Service
	Importer      importer.Importer
	Activity      *activity.Service
	Keys          *keys.Service
	Watches       *notify.Watches
	Authenticator *auth.Authenticator
	Throttle      *throttle.Throttle
	Log           *slog.Logger
	// PublicURL is where browsers reach the server, if through a proxy.
	PublicURL string
	// LocalKey says that the tokens of `gms token` are accepted.
	LocalKey bool
	// Issuer and Link are ways to sign in beside a pasted token. Either may be nil.
	Issuer *Issuer
	Link   *Link

	templates   templates
	crossOrigin http.CrossOriginProtection
	keptBytes   atomic.Int64 // of the large forms that keepUnread is answering
}

// Router returns the routes. It is called once.
func (c *Console) Router() *chi.Mux {
	c.templates = loadTemplates()
	if public, err := url.Parse(c.PublicURL); err == nil && public.Host != "" {
		// A proxy may rewrite Host, with which the origin is otherwise compared.
		_ = c.crossOrigin.AddTrustedOrigin(public.Scheme + "://" + public.Host) // it has both parts, and no other
	}

	router := chi.NewRouter()
	router.Use(routeEscaped, protect)
	router.NotFound(c.page(func(http.ResponseWriter, request) error {
		return refusal.NotFound.New("there is no such page")
	}))
	router.MethodNotAllowed(c.page(func(w http.ResponseWriter, r request) error {
		allowed := http.MethodPost
		if router.Match(chi.NewRouteContext(), http.MethodGet, r.URL.EscapedPath()) {
			allowed = http.MethodGet
		}
		w.Header().Set("Allow", allowed)
		return refusal.MethodNotAllowed.New("this address takes no %.16s; go back, and use the page's links and buttons", r.Method)
	}))
	router.Get(RootPath, http.RedirectHandler(homePath, http.StatusFound).ServeHTTP)
	router.Get(staticPath+"{name}", serveStatic)
	router.Get(EventsPath, c.events)
	router.Get(homePath, c.page(c.listGroups))
	router.Get(RootPath+"/new", c.page(c.offerCreation))
	router.Post(RootPath+"/new", c.page(c.createGroup))
	c.userRoutes(router)
	c.templateRoutes(router)
	c.siteRoutes(router)
	c.signInRoutes(router)
	c.groupRoutes(router)
	c.historyRoutes(router)
	c.activityRoutes(router)
	c.rosterRoutes(router)
	c.regroupRoutes(router)
	return router
}

// routeEscaped has chi match the escaped path, since an ID may hold a slash.
func routeEscaped(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		route := chi.RouteContext(r.Context())
		route.RoutePath = r.URL.EscapedPath()
		if r.Method == http.MethodHead {
			route.RouteMethod = http.MethodGet
		}
		next.ServeHTTP(w, r)
	})
}

func protect(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Security-Policy", contentPolicy)
		w.Header().Set("X-Content-Type-Options", "nosniff")
		// With no-referrer, a browser would send our own forms with the origin "null".
		w.Header().Set("Referrer-Policy", "same-origin")
		w.Header().Set("Cache-Control", "no-store")
		next.ServeHTTP(w, r)
	})
}

// events answers a script, which could make nothing of the sign-in page.
func (c *Console) events(w http.ResponseWriter, r *http.Request) {
	who, err := c.identify(r)
	if err == nil {
		err = c.Watches.StreamStored(w, r, who)
	}
	if err != nil {
		refused := refusal.Prepare(w, r, c.Log, err)
		http.Error(w, refused.Message, refused.Kind.Status())
	}
}

func groupURL(id string) string { return RootPath + "/groups/" + url.PathEscape(id) }

func userURL(id string) string { return usersPath + "/" + url.PathEscape(id) }
