package sipevent

import (
	"errors"
	"net/netip"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/emiago/sipgo/sip"
)

// Subscribe is a SUBSCRIBE that awaits its answer. If its handler gives none, or panics, the answer is
// 500.
type Subscribe struct {
	Responder

	Dialog      Dialog // with our new tag if not InDialog
	InDialog    bool
	CSeq        uint32
	Expires     time.Duration     // negative if absent
	EventParams map[string]string // lower-case keys, unquoted values
	Accept      []string          // media ranges in lower case; nil if absent
	ContentType string            // as sent, with its parameters
	Body        []byte
	Source      netip.AddrPort
	Reliable    bool   // it came over TCP or TLS
	Asserted    string // all P-Asserted-Identity values, joined by commas
	Bearer      string // the token of an Authorization: Bearer header

	endpoint *Endpoint
	request  *request
	key      transactionKey
}

// Responder answers one SUBSCRIBE. Only the first call of Grant or Refuse counts.
type Responder interface {
	// Grant answers 200. The response is written when it returns, so a NOTIFY sent
	// afterwards follows it. The connection counts as the subscriber's, unless that is "".
	Grant(expires time.Duration, subscriber string)
	// Refuse answers with a failure, and gives why in a Warning header.
	Refuse(status int, why string, headers ...Header)
}

// networkResponder answers a SUBSCRIBE that an [Endpoint] received.
type networkResponder struct {
	subscribe *Subscribe
	answered  sync.Once
}

// Grant keeps the request's connection open for as long as the subscription lasts.
func (r *networkResponder) Grant(expires time.Duration, subscriber string) {
	r.answered.Do(func() {
		s := r.subscribe
		if c := s.request.connection; c != nil && expires > 0 {
			s.endpoint.hold(c, expires, subscriber)
		}
		answer := newReply(sip.StatusOK,
			s.endpoint.allowEvents(), // RFC 6665 §4.4.4
			Header{"Contact", s.endpoint.contact(&s.Dialog)},
			Header{"Expires", strconv.FormatInt(int64(max(expires, 0)/time.Second), 10)})
		s.send(answer)
	})
}

func (r *networkResponder) Refuse(status int, why string, headers ...Header) {
	r.answered.Do(func() { r.subscribe.send(refusal(status, why, headers...)) })
}

func (s *Subscribe) send(answer reply) {
	answer.tag = s.Dialog.LocalTag
	s.endpoint.inbound.answered.put(s.key, answer)
	s.endpoint.respond(s.request, answer)
}

// subscribeOf reads a screened request. Its errors are for the peer, and quote nothing.
func subscribeOf(r *request) (s *Subscribe, err error) {
	s = &Subscribe{
		EventParams: map[string]string{},
		Accept:      accepted(r.message),
		ContentType: r.get("content-type"),
		Body:        r.body,
		Source:      r.from.addr,
		Reliable:    r.from.transport != UDP,
		Asserted:    strings.Join(r.list("p-asserted-identity"), ","),
		Bearer:      bearer(r.message),
		request:     r,
	}
	s.Responder = &networkResponder{subscribe: s}
	s.CSeq, _ = r.cseq()
	for _, params := cut(r.get("event"), ';'); params != ""; {
		var name, value string
		name, value, params = nextParam(params)
		if name != "" {
			s.EventParams[name] = value
		}
	}
	if s.Expires, err = expires(r.message); err != nil {
		return nil, err
	}
	if s.Dialog, s.InDialog, err = dialogOf(r, s.EventParams["id"]); err != nil {
		return nil, err
	}
	return s, nil
}

// expires is negative if the header is absent.
func expires(m *message) (time.Duration, error) {
	if m.count("expires") == 0 {
		return -1, nil
	}
	lifetime, ok := deltaSeconds(m.get("expires"))
	if !ok {
		return 0, errors.New("the Expires header must be a number of seconds")
	}
	return lifetime, nil
}

// accepted tells an absent Accept from an empty one, which accepts nothing (RFC 3261 §20.1).
func accepted(m *message) []string {
	if m.count("accept") == 0 {
		return nil
	}
	types := []string{}
	for _, value := range m.list("accept") {
		mediaType, params := cut(value, ';')
		q, _ := param(params, "q")
		if weight, err := strconv.ParseFloat(q, 64); err != nil || weight > 0 {
			types = append(types, strings.ToLower(mediaType))
		}
	}
	return types
}

func bearer(m *message) string {
	for _, h := range m.headers {
		if h.Name != "authorization" {
			continue
		}
		if words := strings.Fields(h.Value); len(words) == 2 && strings.EqualFold(words[0], "bearer") {
			return words[1]
		}
	}
	return ""
}
