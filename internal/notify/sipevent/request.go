package sipevent

import (
	"net/netip"
	"slices"
	"strings"

	"github.com/emiago/sipgo/sip"
)

// request is an inbound message and the way back to its sender.
type request struct {
	*message
	from       hop
	asked      netip.Addr  // the address of ours that it was sent to, if known
	connection *connection // nil over UDP
	reserved   int64       // its share of limits.bodyBytes
}

// answerable reports whether a response is due and has all that it must echo (RFC 3261 §8.2.6.2).
func (r *request) answerable() bool {
	_, _, ok := r.sender()
	return ok && r.method != "" && r.method != "ACK" &&
		r.get("from") != "" && r.get("to") != "" && r.get("call-id") != "" && r.get("cseq") != ""
}

func (e *Endpoint) receive(r *request) {
	if r.method == "" {
		e.outbound.deliver(r.message)
		return
	}
	if !r.answerable() {
		return
	}
	if answer, done := e.screen(r); done {
		e.respond(r, answer)
		return
	}
	if r.method == "OPTIONS" {
		e.answerOptions(r)
		return
	}
	s, err := subscribeOf(r)
	if err != nil {
		e.respond(r, refusal(sip.StatusBadRequest, err.Error()))
		return
	}
	if s.Dialog.madeForAnotherEvent() { // RFC 6665 §4.5.2
		e.respond(r, refusal(sip.StatusForbidden, "dialog sharing is not supported; subscribe in a new dialog"))
		return
	}
	e.begin(s)
}

// reject answers a message whose body will not be read.
func (e *Endpoint) reject(r *request, answer reply) {
	if r.answerable() {
		e.respond(r, answer)
	}
}

func allow() Header { return Header{"Allow", "SUBSCRIBE, OPTIONS, CANCEL"} }

func (e *Endpoint) allowEvents() Header { return Header{"Allow-Events", e.config.Event} }

// screen answers the requests that must not reach the handler, checking in the order of RFC 3261 §8.2. A
// retransmission gets the same answer again, so no answer needs to be remembered.
func (e *Endpoint) screen(r *request) (answer reply, done bool) {
	_, method := r.cseq()
	event, _ := cut(r.get("event"), ';')
	required := r.list("require")
	repeated := slices.ContainsFunc(
		[]string{"from", "to", "call-id", "cseq", "event", "expires", "content-type"},
		func(name string) bool { return r.count(name) > 1 })
	encoded := slices.ContainsFunc(r.list("content-encoding"),
		func(coding string) bool { return !strings.EqualFold(coding, "identity") })

	switch {
	case r.malformed || repeated:
		return refusal(sip.StatusBadRequest, "the Request-URI or a header is malformed, a header is repeated, or the body is cut short"), true
	case !strings.EqualFold(r.version, "SIP/2.0"):
		return refusal(sip.StatusVersionNotSupported, ""), true
	case method != r.method:
		return refusal(sip.StatusBadRequest, "CSeq must be a number and the request's method"), true
	case method == "CANCEL":
		return e.inbound.answerCancel(r.key()), true
	case method != "SUBSCRIBE" && method != "OPTIONS":
		return refusal(sip.StatusMethodNotAllowed, "", allow()), true
	case len(required) > 0:
		return refusal(sip.StatusBadExtension, "", Header{"Unsupported", strings.Join(required, ",")}), true
	case method == "OPTIONS":
		return reply{}, false
	case event != e.config.Event:
		return refusal(statusBadEvent, "", e.allowEvents()), true
	case encoded && len(r.body) > 0:
		return refusal(sip.StatusUnsupportedMediaType, "", Header{"Accept-Encoding", "identity"}), true
	}
	return reply{}, false
}
