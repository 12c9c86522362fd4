package xcap_test

import (
	"fmt"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/mcx-gms/gms/internal/testenv"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// RFC 4825 §8.2.3. In the document, each digit marks a place where an element could go.
func TestWhereANewElementGoes(t *testing.T) {
	const places = "<r>\r\n 0<a k='x'/>1\n <a k='y'/>2 <!-- note -->\n 3<b k='x'/>4\n5</r>"
	fill := func(place, element string) string {
		return strings.NewReplacer(place, element, "0", "", "1", "", "2", "", "3", "", "4", "", "5", "").Replace(places)
	}
	for _, c := range []struct{ step, body, place string }{
		{`a[@k="z"]`, `<a k="z"/>`, "2"},
		{`*[@k="z"]`, `<a k="z"/>`, "2"},
		{`*[@k="z"]`, `<c k="z"/>`, "5"},
		{`b[@k="z"]`, `<b k="z"/>`, "4"},
		{`c`, `<c/>`, "5"},
		{`c[1]`, `<c/>`, "5"},
		{`a[3]`, `<a/>`, "2"},
		{`a[1][@k="z"]`, `<a k="z"/>`, "0"},
		{`a[2][@k="z"]`, `<a k="z"/>`, "1"},
		{`b[1][@k="z"]`, `<b k="z"/>`, "3"},
		{`*[1][@k="z"]`, `<c k="z"/>`, "0"},
		{`*[3][@k="z"]`, `<b k="z"/>`, "2"},
		{`*[4]`, `<a/>`, "4"},
	} {
		s := serverWith(fill("0", ""))
		if got := s.put("r/"+c.step, c.body); got.outcome() != "201" || s.document() != fill(c.place, c.body) {
			t.Errorf("%s: got %s and %q, want it at place %s", c.step, got.outcome(), s.document(), c.place)
		}
	}
}

func TestEditsChangeOnlyTheirOwnBytes(t *testing.T) {
	const before = "\uFEFF<?xml version='1.0'?>\n<r xmlns:p='urn:p'> <a  k = 'x' /> &#65;<b/></r><!--end-->"
	for _, c := range []struct{ method, selector, body, want, old, new string }{
		{"PUT", "r/a", "\n <a>&lt;</a>\n", "200", "<a  k = 'x' />", "<a>&lt;</a>"},
		{"PUT", "r/*[1]", "<c/>", "200", "<a  k = 'x' />", "<c/>"},
		{"PUT", "r", "<r/>", "200", "<r xmlns:p='urn:p'> <a  k = 'x' /> &#65;<b/></r>", "<r/>"},
		{"PUT", "r/b/q:c?xmlns(q=urn:p)", "<p:c/>", "201", "<b/>", "<b><p:c/></b>"},
		{"PUT", "r/a/@k", `"y&amp;"`, "200", "'x'", `"y&amp;"`},
		{"PUT", "r/a/@k", "bare\n", "200", "'x'", `"bare"`},
		{"PUT", "r/b/@k", `''`, "201", "<b/>", "<b k=''/>"},
		{"PUT", "r/b/@q:k?xmlns(q=urn:p)", `"1"`, "201", "<b/>", `<b p:k="1"/>`},
		{"PUT", "r/b/@q:k?xmlns(q=urn:q)", `"1"`, "201", "<b/>", `<b xmlns:ns="urn:q" ns:k="1"/>`},
		{"DELETE", "r/a", "", "200", "<a  k = 'x' />", ""},
		{"DELETE", "r/*[2]", "", "200", "<b/>", ""},
		{"DELETE", "r/a/@k", "", "200", "  k = 'x'", ""},
	} {
		s := serverWith(before)
		if got, want := s.edit(c.method, c.selector, c.body), strings.Replace(before, c.old, c.new, 1); got.outcome() != c.want || s.document() != want {
			t.Errorf("%s %s: got %s and %q, want %s and %q", c.method, c.selector, got.outcome(), s.document(), c.want, want)
		}
	}
}

func (s server) edit(method, selector, body string) answer {
	switch {
	case selector == "":
		return s.do(method, docURL, body, "Content-Type", docType)
	case method == "PUT":
		return s.put(selector, body)
	default:
		return s.do(method, docURL+"/~~/"+selector, "")
	}
}

const conflictDocument = `<r><a k="x"/><a k="y"/><b/></r>`

// RFC 4825 §11.
var conflicts = []struct{ method, selector, body, want string }{
	{"PUT", "", "", "not-well-formed"},
	{"PUT", "", "<r>", "not-well-formed"},
	{"PUT", "", "<!DOCTYPE r><r/>", "not-well-formed"},
	{"PUT", "", "<r>\xe9</r>", "not-utf-8"},
	{"PUT", "", "\xff\xfe<\x00r\x00/\x00>\x00", "not-utf-8"},
	{"PUT", "", `<?xml version="1.0" encoding="ISO-8859-1"?><r/>`, "not-utf-8"},
	{"PUT", "", "<r><r><r><r><r/></r></r></r></r>", "constraint-failure"},
	{"PUT", "r/b", "<b><r><r><r/></r></r></b>", "constraint-failure"},
	{"PUT", "r/b", "", "not-xml-frag"},
	{"PUT", "r/b", "<b/><b/>", "not-xml-frag"},
	{"PUT", "r/b", "text", "not-xml-frag"},
	{"PUT", "r/b", "<b></b></r><r>", "not-xml-frag"},
	{"PUT", "r/b", "<b><p:c/></b>", "not-xml-frag"},
	{"PUT", "r/b", "<b>\xe9</b>", "not-utf-8"},
	{"PUT", "r/b/@k", "", "not-xml-att-value"},
	{"PUT", "r/b/@k", `"a" j="b"`, "not-xml-att-value"},
	{"PUT", "r/b/@k", `a" j="b`, "not-xml-att-value"},
	{"PUT", "r/b/@k", `"<"`, "not-xml-att-value"},
	{"PUT", "r/b/@k", "\"\xe9\"", "not-utf-8"},
	{"PUT", "r/c/d", "<d/>", "no-parent"},
	{"PUT", "r/a/d", "<d/>", "no-parent"},
	{"PUT", "r/c/@k", `"1"`, "no-parent"},
	{"PUT", "r/b", "<c/>", "cannot-insert"},
	{"PUT", "r/b", `<b xmlns="urn:other"/>`, "cannot-insert"},
	{"PUT", "r/a", "<a/>", "cannot-insert"},
	{"PUT", "r/a[1]", "<b/>", "cannot-insert"},
	{"PUT", "r/a[0]", "<a/>", "cannot-insert"},
	{"PUT", "r/a[4]", "<a/>", "cannot-insert"},
	{"PUT", `r/a[@k="z"]`, `<a k="w"/>`, "cannot-insert"},
	{"PUT", `r/a[@k="x"]/@k`, `"z"`, "cannot-insert"},
	{"PUT", "r/b/@xmlns", `"urn:other"`, "cannot-insert"},
	{"PUT", "s", "<s/>", "cannot-insert"},
	{"DELETE", "r/a[1]", "", "cannot-delete"},
	{"DELETE", "r/*[2]", "", "cannot-delete"},
	{"DELETE", "r", "", "schema-validation-error"},
}

func limitedServer() server {
	s := serverWith(conflictDocument)
	s.Limits = xmldoc.Limits{Depth: 4}
	return s
}

func TestConflictsNameTheirConditionAndChangeNothing(t *testing.T) {
	for _, c := range conflicts {
		s := limitedServer()
		got := s.edit(c.method, c.selector, c.body)
		if got.outcome() != c.want || got.conflict().Condition.Phrase == "" || got.Header().Get("Content-Type") != "application/xcap-error+xml" {
			t.Errorf("%s %s %q: got %d %s, want %s", c.method, c.selector, c.body, got.Code, got.Body, c.want)
		}
		if s.document() != conflictDocument {
			t.Errorf("%s %s %q changed the document to %s", c.method, c.selector, c.body, s.document())
		}
	}
}

func TestConflictBodiesAreSchemaValid(t *testing.T) {
	for _, c := range conflicts {
		testenv.ValidateXML(t, "xcap-error.xsd", limitedServer().edit(c.method, c.selector, c.body).Body.String())
	}
}

func TestNoParentGivesTheClosestAncestor(t *testing.T) {
	s := serverWith(conflictDocument)
	for target, want := range map[string]string{
		docURL + "2/~~/r/a":               "/xcap-root/tests/users/sip:joe@example.com/",
		docURL + "/~~/s/a":                docURL,
		docURL + "/~~/r/a/c":              docURL + "/~~/r",
		docURL + `/~~/r/a[@k="x"]/c/d/e`:  docURL + "/~~/r/a%5B@k=%22x%22%5D",
		docURL + "/~~/r/p:c/d?xmlns(p=u)": docURL + "/~~/r?xmlns%28p=u%29",
	} {
		if got := s.do("PUT", target, "<a/>", "Content-Type", elType).conflict().Condition.Ancestor; got != "http://example.com"+want {
			t.Errorf("%s: the ancestor is %s, want %s", target, got, want)
		}
	}
}

func TestStrictNeedsAnAttributesQuotes(t *testing.T) {
	s := serverWith("<a/>")
	s.Strict = true
	if got := s.put("a/@k", "bare").outcome(); got != "not-xml-att-value" {
		t.Errorf("got %s", got)
	}
}

// RFC 4825 §7.4 and §7.5: GET(PUT(x)) is x, and nothing is there after a DELETE.
func TestGetAfterPutReturnsWhatWasPut(t *testing.T) {
	name, value := rapid.SampledFrom([]string{"a", "b"}), rapid.SampledFrom([]string{"x", "y", "é/&amp;"})
	step := func(t *rapid.T, name, value string) string {
		position := fmt.Sprintf("[%d]", rapid.IntRange(1, 3).Draw(t, "position"))
		test := `[@k="` + value + `"]`
		return rapid.SampledFrom([]string{name, name, "*"}).Draw(t, "name") + rapid.SampledFrom([]string{"", position, test, position + test}).Draw(t, "test")
	}
	accepted := 0
	rapid.Check(t, func(t *rapid.T) {
		s := serverWith(`<r> <a k="x"><b/></a><!-- c --><b k="y"/></r>`)
		for range 20 {
			n, v, selector := name.Draw(t, "element"), value.Draw(t, "value"), "r/"
			if rapid.Bool().Draw(t, "deep") {
				selector += step(t, name.Draw(t, "parent"), value.Draw(t, "parent's value")) + "/"
			}
			selector += step(t, n, v)
			body := "<" + n + " k='" + v + "'" + rapid.SampledFrom([]string{"/>", " ><![CDATA[<]]>\r\n</" + n + ">"}).Draw(t, "end")
			if rapid.Bool().Draw(t, "attribute") {
				selector, body = selector+"/@k", "'"+value.Draw(t, "new value")+"'"
			}
			method := rapid.SampledFrom([]string{"PUT", "PUT", "PUT", "DELETE"}).Draw(t, "method")

			before, existed := s.document(), s.get(selector).Code == 200
			answer, after := s.edit(method, selector, body), s.get(selector)
			switch {
			case answer.Code > 299 && s.document() != before:
				t.Fatalf("the refused %s %s changed the document", method, selector)
			case answer.Code > 299:
				continue
			case method == "PUT" && (after.Body.String() != body || existed != (answer.Code == 200)):
				t.Fatalf("PUT %s %s to %s gave %d, then GET gave %s", selector, body, before, answer.Code, after.Body)
			case method == "DELETE" && after.Code != 404:
				t.Fatalf("GET %s after its DELETE gave %d", selector, after.Code)
			}
			accepted++
		}
	})
	if accepted == 0 {
		t.Error("no edit was accepted")
	}
}
