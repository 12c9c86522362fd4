package xcap_test

import (
	"context"
	"encoding/xml"
	"slices"
	"strings"
	"testing"

	"github.com/mcx-gms/gms/internal/testenv"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xml/schema"
)

func TestSection6_3ANamespaceDeclarationIsNoAttribute(t *testing.T) {
	const document, bound = `<r><e xmlns="urn:e" xmlns:p="urn:p"/></r>`, "?xmlns(n=http://www.w3.org/2000/xmlns/)"
	s := serverWith(document)
	for _, selector := range []string{`r/*[@xmlns="urn:e"]`, `r/*[@n:p="urn:p"]` + bound, "r/*/@n:p" + bound} {
		if got := s.get(selector).outcome(); got != "404" {
			t.Errorf("GET %s: got %s, want 404", selector, got)
		}
	}
	if got := s.put("r/*/@n:p"+bound, `"urn:other"`); got.Code != 409 || s.document() != document {
		t.Errorf("a PUT of a declaration gave %d and %s", got.Code, s.document())
	}
}

func TestSection6_4OtherPointersAreIgnored(t *testing.T) {
	s := serverWith(`<r xmlns:p="urn:p"><e/><p:e/></r>`)
	for selector, want := range map[string]string{
		"r/e?shorthand":                      "<e/>",
		"r/e?element(/1/2)":                  "<e/>",
		"r/q:e?xpointer(//e)xmlns(q=urn:p)":  "<p:e/>",
		"r/q:e?xmlns(q=urn:p)q:scheme(a(b))": "<p:e/>",
	} {
		if got := s.get(selector).Body.String(); got != want {
			t.Errorf("%s: got %s, want %s", selector, got, want)
		}
	}
}

func TestSection8AnUnknownExtensionSelectorIs404(t *testing.T) {
	const document = `<r><e k="1"/></r>`
	s := serverWith(document)
	for _, selector := range []string{"r/e[last()]", "r/e/text()", "r/comment()/e", "r/child::e", "r/e/@*", "r/unbound:e/text()"} {
		for _, method := range []string{"GET", "PUT", "DELETE"} {
			got := s.edit(method, selector, "<e/>")
			if got.Code != 404 || !strings.Contains(got.Body.String(), "bad node selector at character") || s.document() != document {
				t.Errorf("%s %s: got %d %s, want 404 with the place of the fault", method, selector, got.Code, got.Body)
			}
		}
	}
}

func TestSection8_2_2AForbiddenBodyDrawsAWarningOrIsRefusedWhenStrict(t *testing.T) {
	for _, c := range []struct{ target, contentType, body, warning, whenStrict string }{
		{"/~~/r/@k", attType, "bare", "in quotes", "not-xml-att-value"},
		{"/~~/r/@k", attType, `"quoted"`, "", "200"},
		{"/~~/r/@k", attType + ";charset=iso-8859-1", `"é"`, "iso-8859-1", "not-utf-8"},
		{"/~~/r", elType + "; charset=UTF-16", "<r/>", "UTF-16", "not-utf-8"},
		{"", docType + `; Charset="ISO-8859-1"`, "<r>é</r>", "ISO-8859-1", "not-utf-8"},
		{"", docType + "; charset=ISO-8859-1", "<r>e</r>", "", "200"},
		{"", docType + "; charset=UTF-8", "<r>é</r>", "", "200"},
	} {
		s := serverWith(`<r k="1"/>`)
		got := s.do("PUT", docURL+c.target, c.body, "Content-Type", c.contentType)
		warning := got.Header().Get("Warning")
		if got.Code != 200 || !strings.Contains(warning, c.warning) || c.warning == "" && warning != "" {
			t.Errorf("%s as %s: got %d and the warning %q, want 200 and %q", c.body, c.contentType, got.Code, warning, c.warning)
		}
		s.Strict = true
		if got := s.do("PUT", docURL+c.target, c.body, "Content-Type", c.contentType).outcome(); got != c.whenStrict {
			t.Errorf("%s as %s, when strict: got %s, want %s", c.body, c.contentType, got, c.whenStrict)
		}
	}
}

// rejecting is a backend that finds the same problems in every document.
type rejecting struct {
	xcap.Backend
	problems []schema.Problem
}

func (b rejecting) Write(_ context.Context, _ xcap.Caller, _ xcap.Ref, edit xcap.Edit) (xcap.Written, error) {
	doc, err := edit(nil)
	if err != nil {
		return xcap.Written{}, err
	}
	return xcap.Written{}, xcap.Rejected(doc, b.problems[0], b.problems...)
}

func TestSection11_1EachFieldThatIsNotUniqueIsNamedAndPercentEncoded(t *testing.T) {
	s := serverWith("")
	s.Backend = rejecting{s.Backend, []schema.Problem{
		{Kind: schema.NotUnique, Field: "r/list[1]/entry/@uri"},
		{Kind: schema.Advice},
		{Kind: schema.NotUnique, Field: `r/list[@name="é ?"]/entry/@uri`},
		{Kind: schema.NotUnique, Field: "r/list[1]/entry/@uri"},
	}}
	body := s.edit("PUT", "", "<r/>").Body.String()
	type exists struct {
		Field string `xml:"field,attr"`
	}
	var report struct {
		Exists []exists `xml:"uniqueness-failure>exists"`
	}
	want := []exists{{"r/list%5B1%5D/entry/@uri"}, {"r/list%5B@name=%22%C3%A9%20%3F%22%5D/entry/@uri"}}
	if err := xml.Unmarshal([]byte(body), &report); err != nil || !slices.Equal(report.Exists, want) {
		t.Errorf("got %s, %v; want the fields %v", body, err, want)
	}
	testenv.ValidateXML(t, "xcap-error.xsd", body)
}
