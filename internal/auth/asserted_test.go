package auth

import (
	"errors"
	"net/netip"
	"slices"
	"strings"
	"testing"

	"github.com/mcx-gms/gms/internal/refusal"
)

func proxies(prefixes ...string) (parsed []netip.Prefix) {
	for _, prefix := range prefixes {
		parsed = append(parsed, netip.MustParsePrefix(prefix))
	}
	return parsed
}

func TestAssertedIdentityIsReadInEveryForm(t *testing.T) {
	a, from := must(New(Config{TrustedProxies: proxies("192.0.2.0/24")})), netip.MustParseAddr("192.0.2.1")
	for header, want := range map[string][]string{
		` `:                                     nil,
		`sip:a@x`:                               {"sip:a@x"},
		` "sip:a@X" `:                           {"sip:a@x"},
		`<sip:a@x;user=phone>;party=calling`:    {"sip:a@x;user=phone"},
		`Alice Smith <sip:a@x>`:                 {"sip:a@x"},
		`"sip:admin@x" <sip:a@x>`:               {"sip:a@x"},
		`"A \" <sip:admin@x>, B" <sip:a@x>`:     {"sip:a@x"},
		`"sip:a,b@x", "tel:+1-555"`:             {"sip:a,b@x", "tel:+1555"},
		`sip:a@x,"Smith, A" <tel:+1>,<sip:a@x>`: {"sip:a@x", "tel:+1"},
	} {
		if who, err := a.Asserted(header, from); err != nil || !slices.Equal(who.IDs, want) {
			t.Errorf("%s: got %q, %v; want %q", header, who.IDs, err, want)
		}
	}
	for _, header := range []string{
		`alice`, `""`, `<>`, `,`, `"sip:a@x`, `<sip:a@x`, `sip:a@x sip:b@x`, `sip:a@x <sip:b@x>`,
		`<sip:a@x> <sip:b@x>`, `sip:a@x, alice`, `"mailto:a@x"`, strings.Repeat("sip:a@x,", 17),
	} {
		if who, err := a.Asserted(header, from); !errors.Is(err, refusal.InvalidToken) || who.IDs != nil {
			t.Errorf("%s: got %q, %v; want a refusal", header, who.IDs, err)
		}
	}
}

func TestAssertedIdentityCountsOnlyFromATrustedProxy(t *testing.T) {
	a := must(New(Config{
		Servers:        []string{"sip:user-a@MCX.example.org"},
		TrustedProxies: proxies("192.0.2.0/24", "::ffff:198.51.100.0/120", "fe80::/64"),
	}))
	for address, trusted := range map[string]bool{
		"192.0.2.9": true, "::ffff:192.0.2.9": true, "198.51.100.9": true, "fe80::1%eth0": true,
		"192.0.3.9": false, "198.51.101.9": false, "127.0.0.1": false, "::1": false, "": false,
	} {
		from, _ := netip.ParseAddr(address)
		var want Identity
		if trusted {
			want = Identity{IDs: []string{userA}, Roles: Server, Scopes: AllScopes}
		}
		who, err := a.Asserted(userA, from)
		if err != nil || who.Name() != want.Name() || who.Roles != want.Roles || who.Scopes != want.Scopes || a.TrustsProxy(from) != trusted {
			t.Errorf("from %q: got %+v, %v; want %+v", address, who, err, want)
		}
	}
}
