package sipevent

import (
	"strings"
	"sync"

	"github.com/emiago/sipgo/sip"
)

type transactionKey [16]byte

// key matches a retransmission (RFC 3261 §17.2.3), also from a peer whose
// branches are not unique. Only the same host gets the same response.
func (r *request) key() transactionKey {
	sent, params := r.topVia()
	branch, _ := param(params, "branch")
	return digest(r.from.addr.Addr().String(), string(r.from.transport), sent, branch,
		r.get("call-id"), r.get("cseq"), r.get("from"), r.get("to"))
}

// serverTransactions holds the SUBSCRIBEs that are being handled or were lately answered.
type serverTransactions struct {
	limit    int
	answered recent[transactionKey, reply]

	mu     sync.Mutex
	active map[transactionKey]struct{}
}

// admit says whether to start a handler. If not, answer is the response to
// send, or zero while the handler of an earlier copy has yet to give one.
func (t *serverTransactions) admit(key transactionKey, room bool) (answer reply, start bool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if answer, ok := t.answered.get(key); ok {
		return answer, false
	}
	if _, ok := t.active[key]; ok {
		return reply{}, false
	}
	if !room || len(t.active) >= t.limit {
		answer = busy()
		t.answered.put(key, answer)
		return answer, false
	}
	t.active[key] = struct{}{}
	return reply{}, true
}

func (t *serverTransactions) finish(key transactionKey) {
	t.mu.Lock()
	defer t.mu.Unlock()
	delete(t.active, key)
}

// begin starts the handler, unless s is a retransmission or one too many.
func (e *Endpoint) begin(s *Subscribe) {
	r, c := s.request, s.request.connection
	s.endpoint, s.key = e, r.key()
	// A peer that reads no responses blocks its handlers, so it may not have them all.
	room := c == nil || c.handlers.Load() < e.limits.connectionHandlers
	if answer, start := e.inbound.admit(s.key, room); !start {
		if answer.status != 0 {
			e.respond(r, answer)
		}
		return
	}
	if c != nil {
		c.handlers.Add(1)
	}
	reserved := r.reserved // passes from the reader to the handler
	r.reserved = 0
	e.running.Go(func() {
		defer func() {
			s.Refuse(sip.StatusInternalServerError, "") // does nothing after an answer
			e.inbound.finish(s.key)
			e.bodyBytes.Add(-reserved)
			if c != nil {
				c.handlers.Add(-1)
			}
		}()
		defer e.survive()
		e.handle(s)
	})
}

// clientTransactions holds the NOTIFYs that await a response, by their branch.
type clientTransactions struct {
	mu      sync.Mutex
	pending map[string]*clientTransaction
}

type clientTransaction struct {
	final      chan Answer
	proceeding bool // guarded by the table's lock
}

func (t *clientTransactions) open(branch string) *clientTransaction {
	tx := &clientTransaction{final: make(chan Answer, 1)}
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.pending == nil {
		t.pending = map[string]*clientTransaction{}
	}
	t.pending[branch] = tx
	return tx
}

func (t *clientTransactions) close(branch string) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if delete(t.pending, branch); len(t.pending) == 0 {
		t.pending = nil // gives back what a burst took
	}
}

func (t *clientTransactions) proceeding(tx *clientTransaction) bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	return tx.proceeding
}

// deliver matches a response (RFC 3261 §17.1.3). Branches are random, so only
// one who saw the request can answer it.
func (t *clientTransactions) deliver(m *message) {
	_, params := m.topVia()
	branch, _ := param(params, "branch")
	if _, method := m.cseq(); method != "NOTIFY" || m.status < 100 || m.status > 699 || !strings.EqualFold(m.version, "SIP/2.0") {
		return
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	switch tx := t.pending[branch]; {
	case tx == nil:
	case m.status < 200:
		tx.proceeding = true
	case len(tx.final) == 0:
		tx.final <- answerOf(m)
	}
}
