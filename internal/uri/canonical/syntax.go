package canonical

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
)

// MaxBytes is the longest canonical form that Check accepts: IDs are index keys.
const MaxBytes = 512

// The syntax of RFC 3261 §25.1 and RFC 3966 §3. A user part may also hold
// letters beyond ASCII, as xs:anyURI lets it.
var (
	sipSyntax = regexp.MustCompile(`^sips?:` +
		`(?:(?:[\w.!~*'()&=+$,;?/:\pL\pM\pN-]|%[[:xdigit:]]{2})+@)?` +
		`(?:(?:[\w.-]|%[[:xdigit:]]{2})+|\[[[:xdigit:]:.]+\])(?::\d+)?` +
		`(?:[;?](?:[\w.!~*'()\[\]/:&+$=;?-]|%[[:xdigit:]]{2})+)?$`)
	telSyntax = regexp.MustCompile(`^tel:(?:\+[().-]*\d[\d().-]*|[().-]*[[:xdigit:]*#][[:xdigit:]*#().-]*)` +
		`(?:;[\w.!~*'()\[\]/:&+$=;?@,-]+)?$`)
)

// Check says why s cannot be the ID of a user or a group.
func Check(s string) error {
	if len(s) > 3*MaxBytes || len(Of(s)) > MaxBytes {
		return fmt.Errorf("it is longer than the limit of %d bytes", MaxBytes)
	}
	if !isPlainSIP(s) && !hasSyntax(s) {
		return errors.New("it must be a sip:, sips: or tel: URI, such as sip:name@example.org")
	}
	return nil
}

func hasSyntax(s string) bool {
	scheme, rest, _ := strings.Cut(s, ":")
	scheme = lowerASCII(scheme)
	if scheme == "tel" {
		return telSyntax.MatchString("tel:" + Unescape(rest))
	}
	// An escape that is left in the canonical host stands for what no host may hold.
	return sipSyntax.MatchString(scheme+":"+rest) && !strings.Contains(Domain(Of(s)), "%")
}

// Domain returns the host of a canonical SIP URI, or "" for another kind.
func Domain(id string) string {
	_, host := userAndHost(id)
	if port := strings.LastIndexByte(host, ':'); port > strings.LastIndexByte(host, ']') {
		return host[:port]
	}
	return host
}

// User returns the user part of a canonical SIP URI, or "".
func User(id string) string {
	user, _ := userAndHost(id)
	return user
}

func userAndHost(id string) (user, host string) {
	if scheme, rest, _ := strings.Cut(id, ":"); scheme == "sip" || scheme == "sips" {
		user, host, _ = splitSIP(rest)
	}
	return user, host
}
