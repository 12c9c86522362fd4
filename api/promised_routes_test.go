package api_test

import (
	"fmt"
	"net/http"
	"path"
	"slices"
	"strings"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/go-chi/chi/v5"

	"github.com/mcx-gms/gms/api"
	"github.com/mcx-gms/gms/internal/server/console"
	"github.com/mcx-gms/gms/internal/server/rest"
	"github.com/mcx-gms/gms/internal/testenv/promised"
)

func TestPromisedRoutes(t *testing.T) {
	var lines promised.Lines
	for _, router := range []*chi.Mux{new(rest.API).Router(), new(console.Console).Router()} {
		err := chi.Walk(router, func(method, route string, _ http.Handler, _ ...func(http.Handler) http.Handler) error {
			lines.Add("%s %s", route, method)
			return nil
		})
		if err != nil {
			t.Fatal(err)
		}
	}
	lines.Match(t, "routes")
}

// The tests in e2e hold the server's answers against the same description.
func TestPromisedParametersAndJSONFields(t *testing.T) {
	description, err := openapi3.NewLoader().LoadFromData([]byte(api.OpenAPI))
	if err != nil {
		t.Fatal(err)
	}
	var lines promised.Lines
	for route, item := range description.Paths.Map() {
		for method, operation := range item.Operations() {
			name := description.Servers[0].URL + route + " " + method
			describeRequest(&lines, name, slices.Concat(item.Parameters, operation.Parameters), operation)
			describeResponses(&lines, name, operation.Responses)
		}
	}
	lines.Match(t, "json")
}

func describeRequest(lines *promised.Lines, name string, parameters openapi3.Parameters, operation *openapi3.Operation) {
	var required []string
	for _, ref := range parameters {
		p := ref.Value
		sent.describe(lines, fmt.Sprintf("%s takes %s %s", name, p.In, p.Name), p.Schema)
		if p.Required && p.In != openapi3.ParameterInPath {
			required = append(required, p.Name)
		}
	}
	if body := operation.RequestBody; body != nil {
		for mediaType, content := range body.Value.Content {
			sent.describe(lines, name+" takes "+mediaType, content.Schema)
		}
		if body.Value.Required {
			required = append(required, "a body")
		}
	}
	if s := operation.Security; s == nil || len(*s) > 0 && !slices.ContainsFunc(*s, func(r openapi3.SecurityRequirement) bool { return len(r) == 0 }) {
		required = append(required, "credentials")
	}
	lines.Add("%s requires %s", name, inOneLine(required))
}

func describeResponses(lines *promised.Lines, name string, responses *openapi3.Responses) {
	for status, response := range responses.Map() {
		answer := name + " answers " + status
		if len(response.Value.Content) == 0 {
			lines.Add("%s", answer)
		}
		for mediaType, content := range response.Value.Content {
			answered.describe(lines, answer+" "+mediaType, content.Schema)
		}
		for header := range response.Value.Headers {
			lines.Add("%s with %s", answer, header)
		}
	}
}

// inOneLine is for what a request requires, so that a new requirement breaks the line.
func inOneLine(required []string) string {
	return "[" + strings.Join(slices.Sorted(slices.Values(required)), ", ") + "]"
}

// direction matters because a request may come to need less, and an answer to hold more, but neither the reverse.
type direction string

const (
	sent     direction = "sent"
	answered direction = "answered"
)

func (d direction) describe(lines *promised.Lines, name string, ref *openapi3.SchemaRef) {
	if ref == nil {
		lines.Add("%s", name)
		return
	}
	if ref.Ref != "" {
		lines.Add("%s: %s", name, path.Base(ref.Ref))
		name = fmt.Sprintf("%s %s", d, path.Base(ref.Ref))
	}
	schema := ref.Value
	if schema.Items != nil {
		d.describe(lines, name+"[]", schema.Items)
		return
	}
	lines.Add("%s: %s", name, typeOf(schema))
	for _, choice := range schema.Enum {
		lines.Add("%s may be %v", name, choice)
	}
	for field, property := range schema.Properties {
		d.describe(lines, name+"."+field, property)
		if d == answered && slices.Contains(schema.Required, field) {
			lines.Add("%s.%s is always there", name, field)
		}
	}
	if d == sent && len(schema.Properties) > 0 {
		lines.Add("%s requires %s", name, inOneLine(schema.Required))
	}
	if others := schema.AdditionalProperties.Schema; others != nil {
		d.describe(lines, name+".*", others)
	}
}

func typeOf(schema *openapi3.Schema) string {
	words := slices.Clone(schema.Type.Slice())
	if len(words) == 0 {
		words = []string{"anything"}
	}
	if schema.Format != "" {
		words = append(words, schema.Format)
	}
	if schema.Min != nil {
		words = append(words, fmt.Sprint("from ", *schema.Min))
	}
	if schema.Max != nil {
		words = append(words, fmt.Sprint("to ", *schema.Max))
	}
	if schema.Default != nil {
		words = append(words, fmt.Sprint("by default ", schema.Default))
	}
	return strings.Join(words, " ")
}
