package sipevent

import (
	"net"
	"net/netip"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/emiago/sipgo/sip"
)

// cut splits s at the first sep outside quotes and angle brackets, and trims both parts.
func cut(s string, sep byte) (before, after string) {
	var quoted, bracketed bool
	for i := 0; i < len(s); i++ {
		switch c := s[i]; {
		case quoted && c == '\\':
			i++
		case c == '"' && !bracketed:
			quoted = !quoted
		case quoted:
		case c == sep && !bracketed:
			return strings.TrimSpace(s[:i]), strings.TrimSpace(s[i+1:])
		case c == '<':
			bracketed = true
		case c == '>':
			bracketed = false
		}
	}
	return strings.TrimSpace(s), ""
}

// nextParam takes the first of some ";"-separated parameters, with its name in lower case.
func nextParam(params string) (name, value, rest string) {
	first, rest := cut(params, ';')
	name, value = cut(first, '=')
	return strings.ToLower(name), unquote(value), rest
}

func param(params, want string) (string, bool) {
	for params != "" {
		var name, value string
		name, value, params = nextParam(params)
		if name == want {
			return value, true
		}
	}
	return "", false
}

func unquote(s string) string {
	if len(s) < 2 || s[0] != '"' || s[len(s)-1] != '"' {
		return s
	}
	var b strings.Builder
	for i := 1; i < len(s)-1; i++ {
		if s[i] == '\\' && i < len(s)-2 {
			i++
		}
		b.WriteByte(s[i])
	}
	return b.String()
}

// address splits a From, To, Contact or Record-Route value (RFC 3261 §20.10).
// The URI is empty if it is malformed.
func address(value string) (uri, params string) {
	uri, params = cut(value, ';')
	if inner, ok := strings.CutSuffix(uri, ">"); ok {
		_, uri = cut(inner, '<')
	}
	if !isWord(uri) || strings.ContainsAny(uri, `<>"`) || sip.ParseUri(uri, new(sip.Uri)) != nil || uri == "*" {
		return "", params
	}
	return uri, params
}

// sipURI parses a sip or sips URI. The library also takes * for a host, to which no request can go.
func sipURI(s string) (u sip.Uri, ok bool) {
	err := sip.ParseUri(s, &u)
	return u, err == nil && (u.Scheme == "sip" || u.Scheme == "sips") && u.Host != "" && u.Host != "*" && u.Port >= 0 && u.Port <= 65535
}

func uriParam(u *sip.Uri, name string) (string, bool) {
	for _, p := range u.UriParams {
		if strings.EqualFold(p.K, name) {
			return p.V, true
		}
	}
	return "", false
}

// requestURI drops the headers, which a Request-URI may not have (RFC 3261 §19.1.1).
func requestURI(uri string) string {
	host := strings.IndexByte(uri, '@') + 1
	if i := strings.IndexByte(uri[host:], '?'); i >= 0 {
		return uri[:host+i]
	}
	return uri
}

// splitHostPort reads HOST or HOST:PORT. The host has no brackets; an absent port is 0.
func splitHostPort(s string) (host string, port uint16, ok bool) {
	host, digits, err := net.SplitHostPort(s)
	if err != nil {
		host = strings.TrimSuffix(strings.TrimPrefix(s, "["), "]")
	} else {
		n, err := strconv.ParseUint(digits, 10, 16)
		if err != nil {
			return "", 0, false
		}
		port = uint16(n)
	}
	if isToken(host) {
		return host, port, true
	}
	_, err = netip.ParseAddr(host)
	return host, port, err == nil
}

func isControl(r rune) bool { return r < ' ' && r != '\t' || r == 0x7f }

// isWord reports whether s has no space and survives both a header and JSON unchanged.
func isWord(s string) bool {
	return s != "" && utf8.ValidString(s) && !strings.ContainsFunc(s, func(r rune) bool { return r <= ' ' || r == 0x7f })
}

// isToken follows RFC 3261 §25.1.
func isToken(s string) bool {
	return s != "" && !strings.ContainsFunc(s, func(r rune) bool {
		alphanumeric := 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z' || '0' <= r && r <= '9'
		return !alphanumeric && !strings.ContainsRune("-.!%*_+`'~", r)
	})
}

// oneLine keeps a caller's text from starting a header of its own.
func oneLine(s string) string {
	return strings.Map(func(r rune) rune {
		if isControl(r) {
			return ' '
		}
		return r
	}, s)
}

// warning makes a Warning value (RFC 3261 §20.43) whose text needs no escapes.
func warning(text string) string {
	text = strings.Map(func(r rune) rune {
		switch {
		case r == '"':
			return '\''
		case r < ' ':
			return ' '
		case r == '\\' || r > '~':
			return '?'
		}
		return r
	}, text)
	return `399 gms "` + text[:min(len(text), maxWarning)] + `"`
}

// appendLine appends the parts and a line end.
func appendLine(b []byte, parts ...string) []byte {
	for _, p := range parts {
		b = append(b, p...)
	}
	return append(b, "\r\n"...)
}
