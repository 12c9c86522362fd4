package sipevent

import (
	"context"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/emiago/sipgo/sip"
)

// healthChecks shares the calls of Config.Ready among all OPTIONS requests.
type healthChecks struct {
	waiting atomic.Int32

	mu     sync.Mutex
	latest *healthCheck
}

// healthCheck is one call of Config.Ready.
type healthCheck struct {
	// previous is the answer of the check before this one.
	previous reply
	done     chan struct{}
	// answer and ended are set before done is closed.
	answer reply
	ended  time.Time
}

func (c *healthCheck) isDone() bool {
	select {
	case <-c.done:
		return true
	default:
		return false
	}
}

// answerOptions says whether a SUBSCRIBE would be served (RFC 3261 §11.2). It never waits for the check,
// since its caller reads every other message too.
func (e *Endpoint) answerOptions(r *request) {
	if e.config.Ready == nil {
		e.respond(r, e.capabilities())
		return
	}
	check := e.currentCheck()
	if check.isDone() {
		e.respond(r, check.answer)
		return
	}
	if e.health.waiting.Add(1) > e.limits.waitingOptions {
		// Not "busy": a flood of OPTIONS must not turn a proxy away from a healthy server.
		e.health.waiting.Add(-1)
		e.respond(r, check.previous)
		return
	}
	r.body = nil // it is no longer counted in limits.bodyBytes
	e.running.Go(func() {
		defer e.health.waiting.Add(-1)
		defer e.recoverPanic()
		<-check.done
		e.respond(r, check.answer)
	})
}

// currentCheck returns the check that is running or has just ended, or else starts one.
func (e *Endpoint) currentCheck() *healthCheck {
	e.health.mu.Lock()
	defer e.health.mu.Unlock()
	last := e.health.latest
	if last != nil && (!last.isDone() || time.Since(last.ended) < e.limits.healthMemory) {
		return last
	}
	check := &healthCheck{previous: busy(), done: make(chan struct{})}
	if last != nil {
		check.previous = last.answer
	}
	e.health.latest = check
	e.running.Go(func() {
		ctx, cancel := context.WithTimeout(e.life, e.limits.healthCheck)
		defer cancel()
		check.answer = e.capabilities()
		if err := e.config.Ready(ctx); err != nil {
			check.answer = refusal(sip.StatusServiceUnavailable, err.Error(), Header{"Retry-After", "5"})
		}
		check.ended = time.Now()
		close(check.done)
	})
	return check
}

func (e *Endpoint) capabilities() reply {
	return newReply(sip.StatusOK, allow(), e.allowEvents(), Header{"Accept", strings.Join(e.config.Accepts, ", ")})
}
