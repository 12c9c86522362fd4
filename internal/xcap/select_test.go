package xcap_test

import (
	"net/url"
	"testing"

	"github.com/mcx-gms/gms/internal/xcap"
)

// RFC 4825 §6.3 and §6.4.
func TestSelectors(t *testing.T) {
	const odd = `<e k='a//../~~/b;c+d&amp;"]'/>`
	s := serverWith(`<r xmlns:p="urn:p" xmlns:k="urn:known"><e k="1">one</e><f xml:lang='en'/><e k="2" p:k="3">two</e>` +
		`<p:e/><k:e/><g xmlns="urn:(g)^"><h/></g><odd>` + odd + `</odd></r>`)
	for selector, want := range map[string]string{
		`r/f`:                              `<f xml:lang='en'/>`,
		`*/*[2]`:                           `<f xml:lang='en'/>`,
		`r[1]/e[1]`:                        `<e k="1">one</e>`,
		`r/e[02]/@k`:                       `"2"`,
		`r/e[@k="1"]`:                      `<e k="1">one</e>`,
		`r/*[@k='1']`:                      `<e k="1">one</e>`,
		`r/e[@k="&#49;"]`:                  `<e k="1">one</e>`,
		`r/e%5b@k=%221%22%5D`:              `<e k="1">one</e>`,
		`r/e[2][@k="2"]/@k`:                `"2"`,
		`r/f/@xml:lang`:                    `'en'`,
		`r/q:e?xmlns(q=urn:p)`:             `<p:e/>`,
		`r/e[2]/@q:k?xmlns(q%20=%20urn:p)`: `"3"`,
		`r/known:e`:                        `<k:e/>`,
		`r/known:e?xmlns(known=urn:p)`:     `<p:e/>`,
		`r/q:e?other(x)xmlns(q=urn:x)xmlns(q=urn:p)`:  `<p:e/>`,
		`r/g:g/g:h?xmlns(g=urn:(g)^^)`:                `<h/>`,
		`r/g:g/g:h?xmlns(g=urn:^(g^)^^)`:              `<h/>`,
		`r/*[6]/*/namespace::*`:                       `<h xmlns="urn:(g)^" xmlns:k="urn:known" xmlns:p="urn:p"/>`,
		`r/known:e/namespace::*`:                      `<k:e xmlns:k="urn:known" xmlns:p="urn:p"/>`,
		`r/odd/e[@k='a//../~~/b;c+d&amp;"]']`:         odd,
		`r/odd/e[@k="a%2f/../~~/b;c+d&amp;&quot;]"]`:  odd,
		`r/odd/e[@k="a%252f/../~~/b;c+d&amp;&quot;"]`: "404",

		`r/e`: "404", `r/*`: "404", `x`: "404", `r[2]`: "404", `r/e[0]`: "404", `r/e[3]`: "404", `r/e[99999999999999999999]`: "404",
		`r/e[1][@k="2"]`: "404", `r/g`: "404", `r/f/@lang`: "404", `r/@xmlns`: "404", `r/e/@k`: "404",

		`@k`: "404", `r/e[`: "404", `r/e[]`: "404", `r/e[-1]`: "404", `r/e[@k]`: "404", `r/e[@k=1]`: "404",
		`r/e[@k="1]`: "404", `r/e[@k="1"][1]`: "404", `r/e[@k="&"]`: "404", `r/@k/e`: "404", `r/text()`: "404",

		``: "400", `r/`: "400", `r//e`: "400", `r/%zz`: "400",
		`r/p:e`: "400", `r/@p:k`: "400", `r?xmlns(p)`: "400", `r?xmlns(p=urn:p`: "400", `r?a=b`: "400",
	} {
		answer := s.get(selector)
		got := answer.outcome()
		if got == "200" {
			got = answer.Body.String()
		}
		if got != want {
			t.Errorf("%s: got %s, want %s", selector, got, want)
		}
	}
}

func TestSeparatorMayBeEscaped(t *testing.T) {
	for _, separator := range []string{"%7E%7E", "%7e~"} {
		if got := serverWith("<a><b/></a>").do("GET", docURL+"/"+separator+"/a/b", "").Body.String(); got != "<b/>" {
			t.Errorf("%s: got %s", separator, got)
		}
	}
}

func TestPathParsesBackToItsRef(t *testing.T) {
	for _, ref := range []xcap.Ref{
		{AUID: "a", Name: "index"},
		{AUID: "a", Folder: "by id/x", Name: "sip:a/../b?c@d"},
		{AUID: "a", XUI: "sip:%41/é@b;c", Name: "100% #1"},
		{AUID: "a", XUI: "joe"},
	} {
		address, err := xcap.ParseAddress(ref.Path())
		if _, urlErr := url.ParseRequestURI("/" + ref.Path()); err != nil || urlErr != nil || address.Ref != ref {
			t.Errorf("%s: got %+v, %v, %v", ref.Path(), address.Ref, err, urlErr)
		}
	}
}
