package uri

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// MaxBytes is the longest canonical form that Check accepts: IDs are index keys.
const MaxBytes = 512

// Canonical returns the form in which URIs that name the same user or group are
// equal: they may differ in the case of scheme and host, in percent-escapes, and
// in a tel number's visual separators. The result is printable ASCII.
func Canonical(s string) string {
	if isPlainSIP(s) {
		return s
	}
	scheme, rest, ok := strings.Cut(strings.Trim(s, " \t\r\n"), ":")
	if !ok {
		return escape(unescape(scheme), ":")
	}
	scheme = escape(lowerASCII(unescape(scheme)), ":")
	switch scheme {
	case "sip", "sips":
		user, host, parameters := splitSIP(rest)
		if strings.Contains(rest, "@") {
			user = escape(unescape(user), "@") + "@"
		}
		return scheme + ":" + user + escape(lowerASCII(unescape(host)), "@;?") + escape(unescape(parameters), "@")
	case "tel":
		number, parameters := cutBefore(unescape(rest), ";")
		return "tel:" + escape(visualSeparators.Replace(number)+parameters, "")
	}
	return scheme + ":" + escape(unescape(rest), "")
}

// visualSeparators are those of RFC 3966 §3.
var visualSeparators = strings.NewReplacer("-", "", ".", "", "(", "", ")", "")

// isPlainSIP recognises the usual sip:user@host, which is valid and canonical as it is.
func isPlainSIP(s string) bool {
	rest, ok := strings.CutPrefix(s, "sip:")
	user, host, _ := strings.Cut(rest, "@")
	return ok && isPlain(user) && isPlain(host)
}

func isPlain(s string) bool {
	for i := range len(s) {
		if c := s[i]; (c < 'a' || c > 'z') && (c < '0' || c > '9') && c != '-' && c != '.' {
			return false
		}
	}
	return s != ""
}

// splitSIP splits what follows the scheme. The host includes its port.
func splitSIP(s string) (user, host, parameters string) {
	if at := strings.IndexByte(s, '@'); at >= 0 {
		user, s = s[:at], s[at+1:]
	}
	host, parameters = cutBefore(s, ";?")
	return user, host, parameters
}

func cutBefore(s, separators string) (before, rest string) {
	if i := strings.IndexAny(s, separators); i >= 0 {
		return s[:i], s[i:]
	}
	return s, ""
}

// lowerASCII folds no other letter: strings.ToLower makes a k of the Kelvin sign.
func lowerASCII(s string) string {
	lower := []byte(s)
	for i, c := range lower {
		if 'A' <= c && c <= 'Z' {
			lower[i] = c - 'A' + 'a'
		}
	}
	return string(lower)
}

func unescape(s string) string {
	var out strings.Builder
	for i := 0; i < len(s); i++ {
		c := s[i]
		if c == '%' && i+2 < len(s) {
			if code, err := strconv.ParseUint(s[i+1:i+3], 16, 8); err == nil {
				c, i = byte(code), i+2
			}
		}
		out.WriteByte(c)
	}
	return out.String()
}

func escape(s, reserved string) string {
	var out strings.Builder
	for i := range len(s) {
		if c := s[i]; c <= ' ' || c > '~' || strings.IndexByte(`%"<>\^{|}`+"`"+reserved, c) >= 0 {
			fmt.Fprintf(&out, "%%%02X", c)
		} else {
			out.WriteByte(c)
		}
	}
	return out.String()
}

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
	if len(s) > 3*MaxBytes || len(Canonical(s)) > MaxBytes {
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
		return telSyntax.MatchString("tel:" + unescape(rest))
	}
	// An escape that is left in the canonical host stands for what no host may hold.
	return sipSyntax.MatchString(scheme+":"+rest) && !strings.Contains(Domain(Canonical(s)), "%")
}

// Domain returns the host of a canonical SIP URI, or "" for another kind.
func Domain(canonical string) string {
	_, host := userAndHost(canonical)
	if port := strings.LastIndexByte(host, ':'); port > strings.LastIndexByte(host, ']') {
		return host[:port]
	}
	return host
}

// User returns the user part of a canonical SIP URI, or "".
func User(canonical string) string {
	user, _ := userAndHost(canonical)
	return user
}

func userAndHost(canonical string) (user, host string) {
	if scheme, rest, _ := strings.Cut(canonical, ":"); scheme == "sip" || scheme == "sips" {
		user, host, _ = splitSIP(rest)
	}
	return user, host
}
