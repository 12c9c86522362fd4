package canonical

import (
	"fmt"
	"strconv"
	"strings"
)

// Of returns the form in which URIs that name the same user or group are
// equal: they may differ in the case of scheme and host, in percent-escapes, and
// in a tel number's visual separators. The result is printable ASCII.
func Of(s string) string {
	if isPlainSIP(s) {
		return s
	}
	scheme, rest, ok := strings.Cut(strings.Trim(s, " \t\r\n"), ":")
	if !ok {
		return Escape(Unescape(scheme), ":")
	}
	scheme = Escape(lowerASCII(Unescape(scheme)), ":")
	switch scheme {
	case "sip", "sips":
		user, host, parameters := splitSIP(rest)
		if strings.Contains(rest, "@") {
			user = Escape(Unescape(user), "@") + "@"
		}
		return scheme + ":" + user + Escape(lowerASCII(Unescape(host)), "@;?") + Escape(Unescape(parameters), "@")
	case "tel":
		number, parameters := cutBefore(Unescape(rest), ";")
		return "tel:" + Escape(visualSeparators.Replace(number)+parameters, "")
	}
	return scheme + ":" + Escape(Unescape(rest), "")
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

// Unescape decodes the percent-escapes that are well-formed.
func Unescape(s string) string {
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

// Escape percent-escapes the reserved characters, and all that no URI may hold.
func Escape(s, reserved string) string {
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
