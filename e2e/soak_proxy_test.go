//go:build unix

package e2e

import (
	"bytes"
	"context"
	"net"
	"sync"
	"testing"
)

// faultyProxy relays TCP on the loopback address, and cuts or stalls it on demand.
type faultyProxy struct {
	address string
	relays  sync.WaitGroup

	mu      sync.Mutex
	resumed sync.Cond
	target  string // "" turns callers away
	links   map[*proxyLink]bool
	stalled bool
	trap    *proxyTrap
}

// proxyLink is a caller's connection, and the one to the target that goes with it.
type proxyLink struct {
	caller, target net.Conn
	// answerTrap springs when the target next speaks.
	answerTrap *proxyTrap
}

// proxyMoment is a point in a conversation: just before a request that holds
// some bytes is passed on, or just before its answer is.
type proxyMoment struct {
	request  string
	answered bool
}

type proxyTrap struct {
	proxyMoment
	sprung chan struct{}
}

func startFaultyProxy(t *testing.T, target string) *faultyProxy {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	p := &faultyProxy{address: listener.Addr().String(), target: target, links: map[*proxyLink]bool{}}
	p.resumed.L = &p.mu
	context.AfterFunc(t.Context(), func() { _ = listener.Close() })
	p.relays.Go(func() {
		for caller, err := listener.Accept(); err == nil; caller, err = listener.Accept() {
			p.connect(caller)
		}
		p.cut()
	})
	t.Cleanup(p.relays.Wait)
	return p
}

func (p *faultyProxy) connect(caller net.Conn) {
	p.mu.Lock()
	defer p.mu.Unlock()
	target, err := net.DialTimeout("tcp", p.target, patience)
	if err != nil {
		_ = caller.Close()
		return
	}
	link := &proxyLink{caller: caller, target: target}
	p.links[link] = true
	p.relays.Go(func() { p.relay(link, caller, target) })
	p.relays.Go(func() { p.relay(link, target, caller) })
}

func (p *faultyProxy) relay(link *proxyLink, from, to net.Conn) {
	buffer := make([]byte, 32<<10)
	for {
		n, readErr := from.Read(buffer)
		p.admit(link, from, buffer[:n])
		if _, err := to.Write(buffer[:n]); err != nil || readErr != nil {
			break
		}
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	p.drop(link)
}

// admit returns when some bytes, or the end of a stream, may pass.
func (p *faultyProxy) admit(link *proxyLink, from net.Conn, chunk []byte) {
	p.mu.Lock()
	defer p.mu.Unlock()
	switch trap := p.trap; {
	case trap == nil:
	case from == link.caller && bytes.Contains(chunk, []byte(trap.request)):
		link.answerTrap = trap
		if !trap.answered {
			p.spring()
		}
	case from == link.target && link.answerTrap == trap && len(chunk) > 0:
		p.spring()
	}
	for p.stalled && p.links[link] {
		p.resumed.Wait()
	}
}

func (p *faultyProxy) spring() {
	close(p.trap.sprung)
	p.stalled, p.trap = true, nil
}

func (p *faultyProxy) drop(link *proxyLink) {
	_, _ = link.caller.Close(), link.target.Close()
	delete(p.links, link)
	p.resumed.Broadcast()
}

// leadTo changes the target of new connections.
func (p *faultyProxy) leadTo(target string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.target = target
}

// stall holds back all that is sent either way, on old connections and new.
func (p *faultyProxy) stall() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.stalled = true
}

// stallAt waits for a moment to come on any connection, and stalls there.
func (p *faultyProxy) stallAt(t *testing.T, moment proxyMoment) {
	t.Helper()
	trap := &proxyTrap{moment, make(chan struct{})}
	p.mu.Lock()
	p.trap = trap
	p.mu.Unlock()
	receive(t, "a request with "+moment.request, trap.sprung)
}

// resume ends a stall, and delivers what it held back.
func (p *faultyProxy) resume() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.stalled = false
	p.resumed.Broadcast()
}

// cut closes every connection. It ends a stall, and what that held back is lost.
func (p *faultyProxy) cut() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.stalled, p.trap = false, nil
	for link := range p.links {
		p.drop(link)
	}
}

// turnAway closes every connection, and each new one until leadTo.
func (p *faultyProxy) turnAway() {
	p.leadTo("")
	p.cut()
}
