package uri_test

import (
	"fmt"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/mcx-gms/gms/internal/uri"
)

func TestURIsThatDifferOnlyInSpellingAreTheSame(t *testing.T) {
	for _, pair := range [][2]string{
		{"sip:alice@example.org", "SIP:alice@EXAMPLE.Org"},
		{"sip:alice@example.org", "sip:%61lic%65@ex%41mple.org"},
		{"sip:alice@example.org", " sip:alice@example.org\n"},
		{"sips:a%2fb@example.org", "Sips:a%2Fb@example.org"},
		{"sip:ж@example.org", "sip:%D0%B6@example.org"},
		{"sip:a@[2001:db8::a]:5060", "sip:a@[2001:DB8::A]:5060"},
		{"tel:+15550100", "TEL:+1-(555).01%300"},
	} {
		if a, b := uri.Canonical(pair[0]), uri.Canonical(pair[1]); a != b {
			t.Errorf("%q gave %q and %q", pair, a, b)
		}
	}
}

func TestAnyOtherDifferenceIsAnotherUser(t *testing.T) {
	seen := map[string]string{}
	for _, s := range []string{
		"sip:kim@kit.org", "sip:Kim@kit.org", "sips:kim@kit.org", "sip:kim@kit.org:5060", "sip:kim@kit.org;user=phone",
		"sip:kim%40kit.org", "sip%3Akim@kit.org", "sip:%256Bim@kit.org", "sip:k.im@kit.org", "sip:kit.org", "sip:@kit.org",
		"sip:kim@\u212Ait.org", "sip:kim@k\u0130t.org", "s\u0130p:kim@kit.org", "sip:kim@kit.org\u00A0", "sip:kim@%FE", "sip:kim@%FF",
		"tel:+15550100", "tel:15550100", "tel:1;phone-context=a.b", "tel:1;phone-context=ab",
	} {
		key := uri.Canonical(s)
		if other, taken := seen[key]; taken {
			t.Errorf("%q and %q are both %q", other, s, key)
		}
		seen[key] = s
	}
}

func TestCanonicalFormIsPrintableAndItsOwnCanonicalForm(t *testing.T) {
	pieces := rapid.SampledFrom([]string{
		"sip:", "SIP", "tel:", ":", "@", ";", "?", "%", "%3A", "%40", "%3b", "%25", "%20", "%00", "4", "1", "a", "B", "-", " ", "Ж", "\xff",
	})
	rapid.Check(t, func(t *rapid.T) {
		key := uri.Canonical(strings.Join(rapid.SliceOf(pieces).Draw(t, "pieces"), ""))
		if again := uri.Canonical(key); again != key || strings.ContainsFunc(key, func(r rune) bool { return r <= ' ' || r > '~' }) {
			t.Fatalf("%q, then %q", key, again)
		}
	})
}

func TestEscapingAnyByteOfTheUserPartChangesNothing(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		user := rapid.StringMatching(`[a-zA-Z0-9.+;?/&=-]{1,12}`).Draw(t, "user")
		i := rapid.IntRange(0, len(user)-1).Draw(t, "byte")
		plain, escaped := "sip:"+user+"@example.org", fmt.Sprintf("sip:%s%%%02x%s@example.org", user[:i], user[i], user[i+1:])
		if uri.Canonical(plain) != uri.Canonical(escaped) || uri.Check(plain) != nil || uri.Check(escaped) != nil {
			t.Fatalf("%s and %s are not the same valid ID", plain, escaped)
		}
	})
}

func TestOnlySIPAndTelURIsCanBeIDs(t *testing.T) {
	longest := "sip:" + strings.Repeat("a", uri.MaxBytes-len("sip:@b")) + "@b"
	for _, s := range []string{
		"sip:a@b", "SIPS:A_1@Example.org:5061;transport=tls?subject=x", "sip:example.org", "sip:+1-555;ext=1@192.0.2.1", "sip:a@[2001:db8::1]",
		"sip:пожар@example.org", "sip:a@ex%61mple.org", "tel:+1-555-0100", "tel:%2B1555", "tel:7042;phone-context=example.org", longest,
	} {
		if err := uri.Check(s); err != nil {
			t.Errorf("%q: %v", s, err)
		}
	}
	for _, s := range []string{
		"", "alice", "a@b", "mailto:a@b", "http://b/", "sip:", "sip:a@", "sip:@b", "sip:a b@c", "sip:a@b@c", "sip:a%zz@b", "sip:a@b:x", "<sip:a@b>",
		"sip:a@b\n", "sip:a@%00", "sip:a@b%40c", "\u017Fip:a@b", "tel:", "tel:+", "tel:hello", "tel%3A1", longest + "c",
	} {
		if uri.Check(s) == nil {
			t.Errorf("%q was accepted", s)
		}
	}
}

func TestUserAndDomainAreThoseOfSIPURIsAlone(t *testing.T) {
	for s, want := range map[string][2]string{
		"sip:a@example.org":               {"a", "example.org"},
		"sips:a;b@example.org:5061;x=y:z": {"a;b", "example.org"},
		"sip:a@[2001:db8::1]":             {"a", "[2001:db8::1]"},
		"sip:a@[2001:db8::1]:5060":        {"a", "[2001:db8::1]"},
		"sip:example.org":                 {"", "example.org"},
		"tel:1;x=a@example.org":           {"", ""},
	} {
		if got := [2]string{uri.User(s), uri.Domain(s)}; got != want {
			t.Errorf("%s: %q, want %q", s, got, want)
		}
	}
}
