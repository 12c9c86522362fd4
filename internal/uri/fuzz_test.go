package uri_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/mcx-gms/gms/internal/uri"
)

// FuzzCanonical requires a printable form that is its own canonical form, and
// that an ID is still the same ID in that form and in its other spellings.
func FuzzCanonical(f *testing.F) {
	for _, s := range []string{
		"sip:alice@example.org", " SIPS:A_1:pw@Example.org:5061;transport=tls?subject=x\n", "sip:%61%40%25@ex%41mple.org", "sip:example.org;lr",
		"sip:пожар@[2001:DB8::1]:5060", "sip:+1-555;ext=1@192.0.2.1", "tel:+1-(555).01%300", "tel:7042;phone-context=example.org", "urn:uuid:1", "a%3Ab", "",
	} {
		f.Add(s)
	}
	f.Fuzz(func(t *testing.T, s string) {
		key := uri.Canonical(s)
		if again := uri.Canonical(key); again != key || strings.ContainsFunc(key, func(r rune) bool { return r <= ' ' || r > '~' }) {
			t.Fatalf("%q gave %q, and then %q", s, key, again)
		}
		if uri.Check(s) != nil {
			return
		}
		if err := uri.Check(key); err != nil {
			t.Fatalf("%q is an ID, but its canonical form %q is not: %v", s, key, err)
		}
		scheme, rest, _ := strings.Cut(key, ":")
		if (uri.Domain(key) == "") != (scheme == "tel") {
			t.Fatalf("%q has the domain %q", key, uri.Domain(key))
		}
		if user := uri.User(key); user != "" && user[0] != '%' {
			rest = fmt.Sprintf("%%%02x%s", user[0], rest[1:])
		}
		if respelled := strings.ToUpper(scheme) + ":" + rest; uri.Canonical(respelled) != key {
			t.Fatalf("%q is not the same as %q", respelled, key)
		}
	})
}
