package sipevent

import (
	"bytes"
	"slices"
	"strconv"
	"strings"

	"github.com/emiago/sipgo/sip"
)

// Header is a header of a SIP message.
type Header struct{ Name, Value string }

// message is an inbound request or response.
type message struct {
	method    string // empty in a response
	status    int
	version   string
	secure    bool     // the Request-URI is sips
	headers   []Header // under their long names, in lower case
	body      []byte
	malformed bool // the Request-URI or a header was unreadable, and is left out
}

func newParser() *sip.Parser {
	return sip.NewParser(sip.WithHeadersParsers(sip.HeadersParser{}))
}

// parseHead returns the message that starts data, and the length of its head; nil if it is not SIP.
func parseHead(parser *sip.Parser, data []byte) (*message, int) {
	if m, n := parsePlainHead(parser, data); m != nil {
		return m, n
	}
	// The parser gives up at a Request-URI that it cannot read, and at a reason that starts with "SIP".
	// Neither should close a proxy's connection, so parse again with a substitute start line.
	line, _, _ := bytes.Cut(data, []byte("\r\n"))
	parts := strings.SplitN(string(line), " ", 3)
	switch {
	case len(parts) < 3:
		return nil, 0
	case strings.EqualFold(parts[0], "SIP/2.0"):
		parts[2] = "-"
	default:
		parts[1] = "sip:-"
	}
	plain := strings.Join(parts, " ")
	m, n := parsePlainHead(parser, slices.Concat([]byte(plain), data[len(line):]))
	if m == nil {
		return nil, 0
	}
	m.malformed = m.malformed || m.method != ""
	return m, n - len(plain) + len(line)
}

// parsePlainHead keeps none of the parser's errors, since they quote the input.
func parsePlainHead(parser *sip.Parser, data []byte) (*message, int) {
	parsed, n, err := parser.ParseHeaders(data, true)
	m := &message{malformed: err != nil}
	var headers []sip.Header
	switch p := parsed.(type) {
	case *sip.Request:
		m.method, m.version, m.secure = string(p.Method), p.SipVersion, p.Recipient.Scheme == "sips"
		headers = p.Headers()
	case *sip.Response:
		m.status, m.version = p.StatusCode, p.SipVersion
		headers = p.Headers()
	default:
		return nil, 0
	}
	m.headers = make([]Header, 0, len(headers))
	for _, h := range headers {
		// The parser lets a bare LF through, which an echo would turn into a new header.
		if !isToken(h.Name()) || strings.ContainsFunc(h.Value(), isControl) {
			m.malformed = true
			continue
		}
		m.headers = append(m.headers, Header{longName(h.Name()), h.Value()})
	}
	return m, n
}

// longName expands those compact forms (RFC 3261 §7.3.3, RFC 6665 §8.2) that this package reads.
func longName(name string) string {
	name = strings.ToLower(name)
	switch name {
	case "c":
		return "content-type"
	case "e":
		return "content-encoding"
	case "f":
		return "from"
	case "i":
		return "call-id"
	case "l":
		return "content-length"
	case "m":
		return "contact"
	case "o":
		return "event"
	case "t":
		return "to"
	case "v":
		return "via"
	}
	return name
}

// get returns the first header of that name, or "".
func (m *message) get(name string) string {
	for _, h := range m.headers {
		if h.Name == name {
			return h.Value
		}
	}
	return ""
}

func (m *message) count(name string) (n int) {
	for _, h := range m.headers {
		if h.Name == name {
			n++
		}
	}
	return n
}

// list returns the comma-separated values of all headers of that name.
func (m *message) list(name string) (values []string) {
	for _, h := range m.headers {
		if h.Name != name {
			continue
		}
		for rest := h.Value; rest != ""; {
			var value string
			value, rest = cut(rest, ',')
			if value != "" {
				values = append(values, value)
			}
		}
	}
	return values
}

// contentLength is not ok unless the message has exactly one that is a number.
func (m *message) contentLength() (n int, ok bool) {
	length, err := strconv.ParseUint(m.get("content-length"), 10, 31)
	return int(length), err == nil && m.count("content-length") == 1
}

// cseq follows RFC 3261 §8.1.1.5. The method is empty if the header is malformed.
func (m *message) cseq() (number uint32, method string) {
	parts := strings.Fields(m.get("cseq"))
	if len(parts) != 2 {
		return 0, ""
	}
	n, err := strconv.ParseUint(parts[0], 10, 31)
	if err != nil {
		return 0, ""
	}
	return uint32(n), strings.ToUpper(parts[1])
}

// topVia returns the first Via's protocol and sender, and its parameters.
func (m *message) topVia() (sent, params string) {
	top, _ := cut(m.get("via"), ',')
	return cut(top, ';')
}
