package sipevent

import (
	"cmp"
	"encoding/hex"
	"net/netip"
	"strconv"
	"strings"

	"github.com/emiago/sipgo/sip"
)

const statusBadEvent = 489

// reply is what a response adds to the headers that it echoes from its request. A finished transaction
// keeps only this, since a retransmitted request supplies those headers again.
type reply struct {
	status  int
	tag     string // for To; derived from the request if empty
	headers string // whole lines
}

func newReply(status int, headers ...Header) reply {
	var lines []byte
	for _, h := range headers {
		lines = appendLine(lines, oneLine(h.Name), ": ", oneLine(h.Value))
	}
	return reply{status: status, headers: string(lines)}
}

func refusal(status int, why string, headers ...Header) reply {
	if why != "" {
		headers = append([]Header{{"Warning", warning(why)}}, headers...)
	}
	return newReply(status, headers...)
}

func busy() reply {
	return refusal(sip.StatusServiceUnavailable, "too many requests at once", Header{"Retry-After", "2"})
}

// respond writes a response. A failure needs no remedy: the peer asks again or gives up.
func (e *Endpoint) respond(r *request, answer reply) {
	data := r.response(answer)
	var err error
	if c := r.connection; c != nil {
		err = e.write(c.life, c, data)
	} else {
		err = e.writeDatagram(data, r.asked, r.replyAddr())
	}
	if err != nil {
		e.log.Debug("a SIP response was not sent", "peer", r.from.addr, "status", answer.status)
	}
}

// sender reads the sent-by of the top Via, which may have spaces around its separators.
func (r *request) sender() (host string, port uint16, ok bool) {
	sent, _ := r.topVia()
	words := strings.Fields(sent[strings.LastIndexByte(sent, '/')+1:])
	if len(words) < 2 {
		return "", 0, false
	}
	return splitHostPort(strings.Join(words[1:], ""))
}

// replyAddr follows RFC 3261 §18.2.2 and RFC 3581, but never leaves the source host.
func (r *request) replyAddr() netip.AddrPort {
	_, params := r.topVia()
	if _, symmetric := param(params, "rport"); symmetric {
		return r.from.addr
	}
	_, port, _ := r.sender()
	return netip.AddrPortFrom(r.from.addr.Addr(), cmp.Or(port, defaultPort))
}

// stampedVia is the top Via with the address that it came from (RFC 3261 §18.2.1, RFC 3581 §4).
func (r *request) stampedVia() string {
	sent, params := r.topVia()
	host, _, _ := r.sender()
	source := r.from.addr.Addr().WithZone("").String()
	parts, stamp := []string{sent}, host != source
	for params != "" {
		var p string
		p, params = cut(params, ';')
		switch name, _ := cut(p, '='); strings.ToLower(name) {
		case "rport":
			parts, stamp = append(parts, "rport="+strconv.Itoa(int(r.from.addr.Port()))), true
		case "received", "":
		default:
			parts = append(parts, p)
		}
	}
	if stamp {
		parts = append(parts, "received="+source)
	}
	return strings.Join(parts, ";")
}

func (r *request) response(answer reply) []byte {
	b := appendLine(make([]byte, 0, 512), "SIP/2.0 ", strconv.Itoa(answer.status), " ", reason(answer.status))
	b = appendLine(b, "Via: ", r.stampedVia())
	// Lists are echoed whole: a line for each value would let a request draw a far larger response.
	top := true
	for _, h := range r.headers {
		switch {
		case h.Name == "via" && top:
			top = false
			if _, rest := cut(h.Value, ','); rest != "" {
				b = appendLine(b, "Via: ", rest)
			}
		case h.Name == "via":
			b = appendLine(b, "Via: ", h.Value)
		case h.Name == "record-route" && answer.status == sip.StatusOK && r.method == "SUBSCRIBE":
			b = appendLine(b, "Record-Route: ", h.Value)
		}
	}
	to := r.get("to")
	_, params := cut(to, ';')
	if _, tagged := param(params, "tag"); !tagged {
		key := r.key()
		to += ";tag=" + cmp.Or(answer.tag, hex.EncodeToString(key[:8]))
	}
	b = appendLine(b, "From: ", r.get("from"))
	b = appendLine(b, "To: ", to)
	b = appendLine(b, "Call-ID: ", r.get("call-id"))
	b = appendLine(b, "CSeq: ", r.get("cseq"))
	return appendLine(b, answer.headers, "Content-Length: 0\r\n")
}

func reason(status int) string {
	switch status {
	case 200:
		return "OK"
	case 400:
		return "Bad Request"
	case 401:
		return "Unauthorized"
	case 403:
		return "Forbidden"
	case 404:
		return "Not Found"
	case 405:
		return "Method Not Allowed"
	case 406:
		return "Not Acceptable"
	case 413:
		return "Request Entity Too Large"
	case 415:
		return "Unsupported Media Type"
	case 420:
		return "Bad Extension"
	case 423:
		return "Interval Too Brief"
	case 481:
		return "Subscription Does Not Exist"
	case 482:
		return "Loop Detected"
	case 488:
		return "Not Acceptable Here"
	case 489:
		return "Bad Event"
	case 493:
		return "Undecipherable"
	case 500:
		return "Server Internal Error"
	case 503:
		return "Service Unavailable"
	case 505:
		return "Version Not Supported"
	}
	return "Refused"
}
