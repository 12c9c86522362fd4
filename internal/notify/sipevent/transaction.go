package sipevent

import (
	"fmt"
	"strings"
	"sync"

	"github.com/emiago/sipgo/sip"
)

type transactionKey [16]byte

// key matches a retransmission (RFC 3261 §17.2.3), also from a peer whose
// branches are not unique. Only the same host gets the same response. It leaves
// out the method, so a CANCEL has the key of the request that it is for (§9.2).
func (r *request) key() transactionKey {
	sent, params := r.topVia()
	branch, _ := param(params, "branch")
	number, _ := r.cseq()
	return digest(r.from.addr.Addr().String(), string(r.from.transport), sent, branch,
		r.get("call-id"), fmt.Sprint(number), r.get("from"), r.get("to"))
}

// forkKey is shared by the copies of a request that a proxy forked (RFC 3261 §8.2.2.2).
// It includes the transport, so a subscriber that hears nothing over one may try another.
func (s *Subscribe) forkKey() transactionKey {
	return digest(s.Dialog.CallID, s.Dialog.RemoteTag, fmt.Sprint(s.CSeq), string(s.Dialog.Transport))
}

// serverTransactions holds the SUBSCRIBEs that are being handled or were lately answered.
type serverTransactions struct {
	limit       int
	answered    recent[transactionKey, reply]
	firstCopies recent[transactionKey, transactionKey] // of requests for new dialogs, by forkKey

	mu     sync.Mutex
	active map[transactionKey]string // the tag that each response will have
}

// admit says whether to start a handler. If not, answer is the response to
// send, or zero while the handler of an earlier copy has yet to give one.
func (t *serverTransactions) admit(s *Subscribe, room bool) (answer reply, start bool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if answer, ok := t.answered.get(s.key); ok {
		return answer, false
	}
	if _, ok := t.active[s.key]; ok {
		return reply{}, false
	}
	switch {
	case !s.InDialog && t.isSecondCopy(s):
		answer = refusal(sip.StatusLoopDetected, "this request has already come by another path")
	case !room || len(t.active) >= t.limit:
		answer = busy()
	default:
		t.active[s.key] = s.Dialog.LocalTag
		if !s.InDialog {
			t.firstCopies.put(s.forkKey(), s.key)
		}
		return reply{}, true
	}
	t.answered.put(s.key, answer)
	return answer, false
}

// isSecondCopy reports whether another copy of s was granted or may yet be.
func (t *serverTransactions) isSecondCopy(s *Subscribe) bool {
	first, ok := t.firstCopies.get(s.forkKey())
	if !ok {
		return false
	}
	if answer, ok := t.answered.get(first); ok {
		return answer.status == sip.StatusOK
	}
	_, active := t.active[first]
	return active
}

// answerCancel changes nothing: a SUBSCRIBE cannot be canceled (RFC 6665 §4.6).
func (t *serverTransactions) answerCancel(key transactionKey) reply {
	t.mu.Lock()
	defer t.mu.Unlock()
	if tag, ok := t.active[key]; ok {
		return reply{status: sip.StatusOK, tag: tag}
	}
	if answer, ok := t.answered.get(key); ok {
		return reply{status: sip.StatusOK, tag: answer.tag}
	}
	return refusal(sip.StatusCallTransactionDoesNotExists, "no request matches the CANCEL")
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
	if answer, start := e.inbound.admit(s, room); !start {
		if answer == busy() {
			e.reportOverload("the server has its limit of SUBSCRIBE requests in progress")
		}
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
		defer e.recoverPanic()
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
		t.pending = nil // frees the memory that the map grew to during a burst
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
