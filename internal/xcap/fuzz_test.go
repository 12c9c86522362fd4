package xcap_test

import (
	"errors"
	"net/url"
	"strings"
	"testing"

	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

func wantRefusal(t *testing.T, err error, kinds ...refusal.Kind) {
	t.Helper()
	for _, kind := range kinds {
		if errors.Is(err, kind) {
			return
		}
	}
	t.Fatalf("got %v, want a refusal among %q", err, kinds)
}

// FuzzAddress requires a refusal, or a document whose own path is a URL that names the same document.
func FuzzAddress(f *testing.F) {
	for _, address := range []string{
		"a/global/index", "a/global/byGroupID/sip:a%2Fb@c", "a/users/sip:joe@example.com/", "a/users/%2541/x%20y/z/n?q",
		"a/users/joe/index/~~/r/e%5B@k=%22/%22%5D?xmlns(p=urn:p)", "a/global/n/%7E%7e/r", "a/global/../n", "a/global//n", "a/%zz", "",
	} {
		f.Add(address)
	}
	f.Fuzz(func(t *testing.T, escaped string) {
		address, err := xcap.ParseAddress(escaped)
		if err != nil {
			wantRefusal(t, err, refusal.BadRequest, refusal.NotFound)
			return
		}
		path := address.Path()
		if again, err := xcap.ParseAddress(path); err != nil || again.Ref != address.Ref || again.HasNode {
			t.Fatalf("%q names %+v, whose path %q names %+v, %v", escaped, address.Ref, path, again.Ref, err)
		}
		if u, err := url.Parse("http://example.org/" + path); err != nil || u.EscapedPath() != "/"+path {
			t.Fatalf("the path %q does not survive in a URL: %v, %v", path, u, err)
		}
	})
}

// FuzzSelector holds a selector's GET, PUT and DELETE to RFC 4825 §8: each ends in a refusal, or
// in a document that parses afresh, in which GET gives what was PUT and nothing that was deleted.
func FuzzSelector(f *testing.F) {
	const document = `<r xmlns:p="urn:p"><e k="1">one</e> <f xml:lang='en'/><!-- c --><e k="2" p:k="3"><p:e/></e>]]<g xmlns="urn:(g)"><h/></g>></r>`
	for _, seed := range [][2]string{
		{`r`, `<r/>`}, {`r/e[2]`, "\n<e>x</e> "}, {`*/*[@k='9']`, `<z k="9"/>`}, {`r/e[1][@k="&#48;"]`, `<e k="0"/>`}, {`r/f/a[1]`, `<a/>`},
		{`r/e[@k="1"]/@k`, `"1"`}, {`r/f/@xml:lang`, `'a&amp;b'`}, {`r/f/@q:k?xmlns(q=urn:q)`, `""`}, {`r/e[2]/q:e?x(y)xmlns(q=urn:p)`, `<p:e a=''/>`},
		{`r/g:g/g:h/namespace::*?xmlns(g=urn:^(g^))`, ""}, {`r/*[4]`, `<g/>`}, {`r/known:k`, `<k xmlns="urn:known"/>`}, {`r/f/@xmlns`, `"urn:x"`},
	} {
		f.Add(document, seed[0], seed[1])
	}
	usage := &xcap.Usage{Prefixes: map[string]string{"known": "urn:known"}}
	f.Fuzz(func(t *testing.T, text, node, body string) {
		doc, err := xmldoc.Parse(text, xmldoc.Limits{})
		address, badAddress := xcap.ParseAddress("a/global/n/~~/" + node)
		if err != nil || badAddress != nil {
			return
		}
		selector, err := address.Selector(usage)
		if err != nil {
			wantRefusal(t, err, refusal.BadRequest)
			return
		}
		got, err := selector.Get(doc)
		if err != nil {
			wantRefusal(t, err, refusal.NotFound)
		}
		if selector.Kind == xcap.Namespaces {
			if err == nil {
				mustParse(t, got)
			}
			return
		}
		if err == nil {
			if same, created, err := selector.Put(doc, got, xmldoc.Limits{}); err != nil || created || same.String() != text {
				t.Fatalf("putting back %q gave %q, %t, %v", got, same, created, err)
			}
		}
		checkPut(t, selector, doc, body, err == nil)
		checkDelete(t, selector, doc, err == nil)
	})
}

func mustParse(t *testing.T, text string) *xmldoc.Document {
	t.Helper()
	doc, err := xmldoc.Parse(text, xmldoc.Limits{})
	if err != nil {
		t.Fatalf("%q: %v", text, err)
	}
	return doc
}

func checkPut(t *testing.T, selector *xcap.Selector, doc *xmldoc.Document, body string, existed bool) {
	t.Helper()
	next, created, err := selector.Put(doc, body, xmldoc.Limits{})
	if err != nil {
		wantRefusal(t, err, refusal.Conflict)
		return
	}
	if got, err := selector.Get(mustParse(t, next.String())); err != nil || got != xmldoc.Trim(strings.TrimPrefix(body, "\uFEFF")) || created == existed {
		t.Fatalf("after a PUT of %q (created: %t), GET gives %q, %v in %q", body, created, got, err, next)
	}
	if again, created, err := selector.Put(next, body, xmldoc.Limits{}); err != nil || created || again.String() != next.String() {
		t.Fatalf("a second PUT of %q into %q gave %q, %t, %v", body, next, again, created, err)
	}
}

func checkDelete(t *testing.T, selector *xcap.Selector, doc *xmldoc.Document, existed bool) {
	t.Helper()
	next, err := selector.Delete(doc)
	switch {
	case !existed:
		wantRefusal(t, err, refusal.NotFound)
	case err != nil:
		wantRefusal(t, err, refusal.Conflict)
	default:
		if got, err := selector.Get(mustParse(t, next.String())); err == nil {
			t.Fatalf("after a DELETE, GET gives %q in %q", got, next)
		}
	}
}
