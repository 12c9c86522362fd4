package notify

import (
	"errors"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/reslist"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// multipartOf writes a body as a client does (TS 24.481 §6.3.13.2).
func multipartOf(b body) string {
	text := "--<part>\r\nContent-Type: " + infoType + "\r\n\r\n" + `<mcpttinfo xmlns="` + infoNamespace + `"><mcptt-Params><mcptt-access-token><mcpttString>` +
		xmldoc.Escape(b.token) + "</mcpttString></mcptt-access-token></mcptt-Params></mcpttinfo>\r\n"
	if len(b.resources) > 0 {
		text += "--<part>\r\nContent-Type: " + reslist.MediaType + "\r\n\r\n" + resourceList(b.resources...) + "\r\n"
	}
	return text + "--<part>--\r\n"
}

func resourceList(resources ...string) string {
	var entries strings.Builder
	for _, resource := range resources {
		entries.WriteString(`<entry uri="` + xmldoc.Escape(resource) + `"/>`)
	}
	return `<resource-lists xmlns="` + string(reslist.Namespace) + `"><list>` + entries.String() + "</list></resource-lists>"
}

const partsType = multipartType + `;boundary="<part>"`

// FuzzBody requires a refusal, or distinct resources within the limit, which read the same when they are written again.
func FuzzBody(f *testing.F) {
	both := multipartOf(body{resources: []string{"a/global/n", `a/users/b/n/~~/r/e[@k="1"]`}, token: "a.b.c"})
	f.Add(partsType, both)
	f.Add(partsType, "preamble\r\n--<part>\r\nContent-Transfer-Encoding: quoted-printable\r\n\r\n=41\r\n"+both)
	f.Add(partsType, multipartOf(body{token: "t"}))
	f.Add(reslist.MediaType+"; charset=UTF-8", "\r\n"+resourceList("a", " a ", "b", "c"))
	f.Add(reslist.MediaType, strings.Replace(resourceList("a", "b", "c", "d"), "<list>", `<list><list><entry uri="e"/></list>`, 1))
	f.Add(infoType, "<mcpttinfo><mcptt-Params><mcptt-access-token><mcpttString> t </mcpttString></mcptt-access-token></mcptt-Params></mcpttinfo>")
	f.Add("text/plain", "x")

	n := &Notifier{Config: Config{MaxResources: 4, Limits: xmldoc.Limits{Depth: 8}}}
	f.Fuzz(func(t *testing.T, contentType, content string) {
		b, err := n.readBody(contentType, []byte(content))
		if err != nil {
			if !errors.Is(err, refusal.Forbidden) && !errors.Is(err, refusal.BadRequest) && !errors.Is(err, refusal.WrongMediaType) && !errors.Is(err, refusal.TooLarge) {
				t.Fatalf("%v is no refusal", err)
			}
			return
		}
		if distinct := slices.Compact(slices.Sorted(slices.Values(b.resources))); len(distinct) != len(b.resources) || len(distinct) > n.MaxResources {
			t.Fatalf("the resources %q repeat, or are too many", b.resources)
		}
		b.tokenIsEncrypted = false // multipartOf writes a plain token
		if again, err := n.readBody(partsType, []byte(multipartOf(b))); err != nil || !reflect.DeepEqual(again, b) {
			t.Fatalf("%+v reads back as %+v, %v", b, again, err)
		}
	})
}
