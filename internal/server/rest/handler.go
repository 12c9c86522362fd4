package rest

import (
	"log/slog"
	"net/http"
	"net/url"
	"strings"

	"github.com/go-chi/chi/v5"

	spec "github.com/mcx-gms/gms/api"
	"github.com/mcx-gms/gms/internal/activity"
	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/groups"
	"github.com/mcx-gms/gms/internal/importer"
	"github.com/mcx-gms/gms/internal/keys"
	"github.com/mcx-gms/gms/internal/notify"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/users"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xdm"
)

// RootPath is the path below which the API is served.
const RootPath = "/api/v1"

// API holds what the routes need.
type API struct {
	Documents    *xdm.Server
	Groups       *groups.Service
	Users        *users.Service
	Importer     importer.Importer
	Activity     *activity.Service
	Keys         *keys.Service
	Watches      *notify.Watches
	Authenticate func(*http.Request) (auth.Identity, error)
	Log          *slog.Logger
	Compressor   *xcap.Compressor
	// PublicURL is where radios reach the server, if not at the host that a request names.
	PublicURL string
	// MaxBytes bounds a request's body, and MaxImportBytes that of an import.
	MaxBytes, MaxImportBytes int
	// ExportBroke is called when an export ends early, which its status cannot show.
	ExportBroke func()
}

// request is a request whose sender is known.
type request struct {
	*http.Request
	who auth.Identity
	// compressor is nil if the answer may hold a secret.
	compressor *xcap.Compressor
}

// Router returns the routes.
func (api *API) Router() *chi.Mux {
	router := chi.NewRouter()
	router.Use(routeAsSent)
	router.NotFound(api.handle(func(http.ResponseWriter, request) error {
		return refusal.NotFound.New("there is no such route")
	}))
	router.MethodNotAllowed(api.handle(func(w http.ResponseWriter, r request) error {
		allowed := strings.Join(allowedMethods(router, r.Request), ", ")
		w.Header().Set("Allow", allowed)
		return refusal.MethodNotAllowed.New("this route takes only %s", allowed)
	}))
	api.route(router)
	return router
}

func (api *API) route(router chi.Router) {
	const inGroup = RootPath + "/groups/{id}"
	router.Get(RootPath+"/groups", api.handle(api.listGroups))
	router.Post(RootPath+"/groups", api.handle(api.createGroup))
	router.Get(inGroup, api.viewing(group))
	router.Patch(inGroup, api.viewing(api.changeGroup))
	router.Delete(inGroup, api.handle(api.deleteGroup))

	router.Get(inGroup+"/members", api.viewing(members))
	router.Get(inGroup+"/effective-members", api.handle(api.effectiveMembers))
	router.Get(inGroup+"/members/{user}", api.viewing(member))
	router.Put(inGroup+"/members/{user}", api.handle(api.putMember))
	router.Delete(inGroup+"/members/{user}", api.handle(api.removeMember))

	router.Get(inGroup+"/rules", api.viewing(ruleSet))
	router.Get(inGroup+"/rules/{rule}", api.viewing(rule))
	router.Put(inGroup+"/rules/{rule}", api.handle(api.putRule))
	router.Delete(inGroup+"/rules/{rule}", api.handle(api.removeRule))
	router.Get(inGroup+"/permissions", api.handle(api.membersPermissions))
	router.Get(inGroup+"/decisions", api.handle(api.decisionTable))
	router.Get(inGroup+"/permissions/{user}", api.handle(api.permissions))

	router.Get(inGroup+"/keys", api.handle(api.listKeys))
	router.Post(inGroup+"/keys", api.handle(api.rotateKey))
	router.Post(RootPath+"/keys", api.handle(api.rotateAllKeys))
	router.Get(inGroup+"/settings", api.viewing(settings))
	router.Patch(inGroup+"/settings", api.handle(api.changeSettings))
	router.Get(RootPath+"/settings", api.handle(api.catalogue))
	api.routeUsers(router)

	for _, subject := range []string{inGroup, RootPath} {
		router.Get(subject+"/history", api.about(api.history))
		router.Get(subject+"/history/{revision}", api.about(api.revision))
		router.Get(subject+"/diff", api.about(api.diff))
		router.Post(subject+"/restore", api.about(api.restore))
	}

	router.Get(RootPath+"/changes", api.handle(api.listChanges))
	router.Post(RootPath+"/changes/{id}/undo", api.handle(api.undo))
	router.Get(objectsPath+"*", api.managementObject)
	router.Get(RootPath+"/export", api.handle(api.export))
	router.Post(RootPath+"/import", api.handle(api.importAll))
	router.Get(RootPath+"/watch", api.handle(func(w http.ResponseWriter, r request) error { return api.Watches.Stream(w, r.Request, r.who) }))
	router.Get(RootPath+"/openapi.yaml", api.description)
}

// description needs no credentials: it is the same for every server.
func (api *API) description(w http.ResponseWriter, r *http.Request) {
	body := []byte(spec.OpenAPI)
	if err := sendUnlessKnown(w, request{Request: r, compressor: api.Compressor}, digest(body), "application/yaml", body); err != nil {
		Refuse(w, r, api.Log, err)
	}
}

// routeAsSent has chi match the escaped path. Left alone, it matches the escaped
// or the unescaped one, depending on which characters were escaped.
func routeAsSent(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		route := chi.RouteContext(r.Context())
		route.RoutePath = sentPath(r)
		if r.Method == http.MethodHead {
			route.RouteMethod = http.MethodGet
		}
		next.ServeHTTP(w, r)
	})
}

func sentPath(r *http.Request) string {
	path, _, _ := strings.Cut(xcap.OriginForm(r.RequestURI), "?")
	return path
}

func allowedMethods(router *chi.Mux, r *http.Request) []string {
	var allowed []string
	for _, method := range []string{http.MethodGet, http.MethodPost, http.MethodPut, http.MethodPatch, http.MethodDelete} {
		if router.Match(chi.NewRouteContext(), method, sentPath(r)) {
			allowed = append(allowed, method)
		}
	}
	return allowed
}

func (api *API) handle(serve func(http.ResponseWriter, request) error) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Cache-Control", "private, no-cache")
		who, err := api.Authenticate(r)
		if err == nil && len(who.IDs) == 0 {
			err = who.Require(auth.GroupManagement) // which words the refusal
		}
		if err == nil {
			err = serve(w, request{r, who, api.Compressor})
		}
		if err != nil {
			Refuse(w, r, api.Log, err)
		}
	}
}

// param returns a part of the path, unescaped once.
func (r request) param(name string) string {
	value, _ := url.PathUnescape(chi.URLParam(r.Request, name)) // net/http has refused bad escapes
	return value
}

func (r request) conditions() xcap.Preconditions { return xcap.PreconditionsOf(r.Request) }
