package auth

import (
	"net/netip"
	"regexp"
	"slices"
	"strings"

	"github.com/mcx-gms/gms/internal/refusal"
)

const (
	assertedHeader = "X-3GPP-Asserted-Identity"
	maxAssertedIDs = 16
)

// assertedItem matches the first item of a list. The name-addr comes first, so
// that a display name is never taken for a quoted URI.
var assertedItem = regexp.MustCompile(`^\s*(?:` +
	`(?:"(?:[^"\\]|\\.)*"|[^"<>,:]*)\s*<([^<>]*)>(?:\s*;[^"<>,]*)?` + // "Name" <sip:…>
	`|"([^"]*)"` + // "sip:…"
	`|([^\s"<>,]+)` + // sip:…
	`)\s*(?:,|$)`)

// Asserted returns the identity in the value of an X-3GPP-Asserted-Identity or P-Asserted-Identity header.
// It returns the zero identity if the value is empty or the sender is not a trusted proxy.
func (a *Authenticator) Asserted(header string, from netip.Addr) (Identity, error) {
	rest := strings.TrimSpace(header)
	if rest == "" || !a.TrustsProxy(from) {
		return Identity{}, nil
	}
	var ids []string
	for rest != "" {
		if len(ids) == maxAssertedIDs {
			return Identity{}, refusal.InvalidToken.New("the asserted identity has more than the limit of %d URIs", maxAssertedIDs)
		}
		item := assertedItem.FindStringSubmatch(rest)
		if item == nil {
			return Identity{}, refusal.InvalidToken.New(`the asserted identity is malformed; it must be a list of URIs such as "sip:name@example.org"`)
		}
		ids = append(ids, item[1]+item[2]+item[3])
		rest = rest[len(item[0]):]
	}
	who, err := a.identify(ids)
	if err != nil {
		return Identity{}, refusal.InvalidToken.New("the asserted identity is not valid: %v", err)
	}
	who.Scopes = AllScopes
	return who, nil
}

// TrustsProxy reports whether an address may assert identities.
func (a *Authenticator) TrustsProxy(from netip.Addr) bool {
	from = from.Unmap().WithZone("")
	return slices.ContainsFunc(a.proxies, func(p netip.Prefix) bool { return p.Contains(from) })
}

// unmapPrefix turns ::ffff:10.0.0.0/104 into 10.0.0.0/8.
func unmapPrefix(p netip.Prefix) netip.Prefix {
	const mappingBits = 96
	if p.Addr().Is4In6() && p.Bits() >= mappingBits {
		return netip.PrefixFrom(p.Addr().Unmap(), p.Bits()-mappingBits)
	}
	return p
}
