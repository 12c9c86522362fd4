package rest

import (
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/go-chi/chi/v5"

	"github.com/mcx-gms/gms/api"
)

func TestRoutesAreThoseOfTheDescription(t *testing.T) {
	description, err := openapi3.NewLoader().LoadFromData([]byte(api.OpenAPI))
	if err != nil {
		t.Fatal(err)
	}
	if err := description.Validate(t.Context()); err != nil {
		t.Fatal(err)
	}
	var described, routed []string
	for path, item := range description.Paths.Map() {
		for method := range item.Operations() {
			described = append(described, method+" "+RootPath+path)
		}
	}
	err = chi.Walk(new(API).Router(), func(method, route string, _ http.Handler, _ ...func(http.Handler) http.Handler) error {
		routed = append(routed, method+" "+strings.Replace(route, "*", "{address}", 1))
		return nil
	})
	slices.Sort(described)
	slices.Sort(routed)
	if err != nil || !slices.Equal(described, routed) {
		t.Errorf("%v\ndescribed:\n%s\nrouted:\n%s", err, strings.Join(described, "\n"), strings.Join(routed, "\n"))
	}
}
