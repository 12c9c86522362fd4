package e2e

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"maps"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/go-chi/chi/v5"

	"github.com/mcx-gms/gms/internal/server/console"
	"github.com/mcx-gms/gms/internal/server/rest"
)

const (
	longestAddress = 8 << 10
	// elsewhere is an address that no interface serves.
	elsewhere = "/elsewhere"
)

func TestTheAccessTableHasEveryRouteAndNoOther(t *testing.T) {
	t.Parallel()
	routers := []*chi.Mux{(&rest.API{}).Router(), (&console.Console{Issuer: &console.Issuer{}, Link: &console.Link{}}).Router()}
	tried := map[string]bool{}
	for _, route := range slices.Concat(routesOf(t, routers), xcapRoutes(t), topLevelRoutes(t), []string{"OPTIONS"}) {
		tried[route] = false
	}
	for _, row := range accessTable() {
		for _, request := range row.requests {
			route := routeTakenBy(request, routers)
			if _, exists := tried[route]; !exists {
				t.Errorf("%s matches no route", request)
			}
			tried[route] = true
		}
	}
	for _, route := range slices.Sorted(maps.Keys(tried)) {
		if !tried[route] {
			t.Errorf("the access table has no row for %s", route)
		}
	}
}

func routeTakenBy(request accessRequest, routers []*chi.Mux) string {
	path, _, _ := strings.Cut(request.address, "?")
	if below, isXCAP := strings.CutPrefix(path, "/xcap-root/"); isXCAP {
		parts := strings.Split(below, "/")
		return xcapRoute(request.method, parts[0], parts[1], slices.Contains(parts, "~~"))
	}
	if strings.HasPrefix(path, kmsRoot+"/") {
		return "the KMS"
	}
	method := strings.Replace(request.method, http.MethodHead, http.MethodGet, 1) // as both routers do
	for _, router := range routers {
		if pattern := router.Find(chi.NewRouteContext(), method, path); pattern != "" {
			return method + " " + pattern
		}
	}
	if len(path) > longestAddress {
		return "GET too long"
	}
	return strings.TrimSpace(method + " " + path)
}

func routesOf(t *testing.T, routers []*chi.Mux) (routes []string) {
	for _, router := range routers {
		must(t, chi.Walk(router, func(method, pattern string, _ http.Handler, _ ...func(http.Handler) http.Handler) error {
			routes = append(routes, method+" "+pattern)
			return nil
		}))
	}
	return routes
}

// xcapRoute tells a group's two addresses apart, and a document from a node where a method may take either.
func xcapRoute(method, usage, tree string, isNode bool) string {
	route, isGroup := method+" "+usage, usage == relative(groupsRoot)
	if isGroup {
		route += " in " + tree
	}
	if isNode && (isGroup || method != http.MethodPost && method != "SUBSCRIBE") {
		route += " by selector"
	}
	return route
}

func xcapRoutes(t *testing.T) (routes []string) {
	var capabilities struct {
		Usages []string `xml:"auids>auid"`
	}
	decodeXML(t, onSQLite(t).start(t).as(userA).get(capsAddress).is(t, 200), &capabilities)
	for _, usage := range capabilities.Usages {
		for _, method := range []string{http.MethodGet, http.MethodHead, http.MethodPut, http.MethodDelete, http.MethodPost, "SUBSCRIBE"} {
			for _, tree := range []string{"users", "global"} {
				routes = append(routes, xcapRoute(method, usage, tree, false), xcapRoute(method, usage, tree, true))
			}
		}
	}
	return routes
}

// topLevelRoutes reads the cases of the switch that stands before the interfaces.
func topLevelRoutes(t *testing.T) (routes []string) {
	file, err := parser.ParseFile(token.NewFileSet(), "../internal/server/routes.go", nil, 0)
	must(t, err)
	leadsToAnInterface := []string{"forXCAP", "forAPI", `strings.HasPrefix(r.URL.Path + "/", console.RootPath + "/")`}
	for node := range ast.Preorder(file) {
		clause, isCase := node.(*ast.CaseClause)
		if !isCase {
			continue
		}
		if clause.List == nil {
			routes = append(routes, "GET "+elsewhere)
		}
		for _, expression := range clause.List {
			condition := types.ExprString(expression)
			path, err := strconv.Unquote(strings.TrimPrefix(condition, "r.URL.Path == "))
			switch {
			case err == nil:
				routes = append(routes, "GET "+path)
			case condition == "len(target) > routes.MaxAddressBytes":
				routes = append(routes, "GET too long")
			case strings.Contains(condition, "kms.RootPath"):
				routes = append(routes, "the KMS")
			case !slices.Contains(leadsToAnInterface, condition):
				routes = append(routes, "the case "+condition)
			}
		}
	}
	return routes
}
