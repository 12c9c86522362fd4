package sipevent

import (
	"context"
	"errors"
	"sync/atomic"
	"testing"
	"time"
)

func TestOptionsShareOneCheckAndHoldUpNoOtherRequest(t *testing.T) {
	var checks atomic.Int32
	verdict := make(chan error, 1)
	f := serve(t, func(s *setup) {
		s.healthMemory = time.Hour
		s.Ready = func(context.Context) error {
			checks.Add(1)
			return <-verdict
		}
	})
	p := f.peer(UDP)
	for range 20 {
		p.send(p.request("OPTIONS", ""))
	}
	f.subscribe(p)
	verdict <- errors.New("no database")
	p.send(p.request("OPTIONS", ""))
	for range 21 {
		got := p.read()
		equal(t, "the status", got.status(), 503)
		equal(t, "Retry-After", got.Get("Retry-After"), "5")
	}
	equal(t, "the number of checks", checks.Load(), 1)
}

func TestAFloodOfOptionsGetsThePreviousAnswer(t *testing.T) {
	verdict := make(chan error, 1)
	verdict <- nil
	f := serve(t, func(s *setup) {
		s.healthMemory, s.waitingOptions = 0, 2
		s.Ready = func(ctx context.Context) error {
			select {
			case err := <-verdict:
				return err
			case <-ctx.Done():
				return ctx.Err()
			}
		}
	})
	p := f.peer(UDP)
	equal(t, "the first status", p.ask(p.request("OPTIONS", "")).status(), 200)
	p.send(p.request("OPTIONS", ""))
	p.send(p.request("OPTIONS", ""))
	equal(t, "the status past the limit", p.ask(p.request("OPTIONS", "")).status(), 200)
}

func TestWhoNeedsItsConnection(t *testing.T) {
	f := serve(t)
	source := f.Addr() // nothing is sent
	for name, c := range map[string]struct {
		dialog Dialog
		want   bool
	}{
		"UDP behind NAT":             {Dialog{Transport: UDP, Target: "sip:r@10.0.0.1"}, false},
		"TCP behind NAT":             {Dialog{Transport: TCP, Target: "sip:r@10.0.0.1"}, true},
		"TLS behind NAT":             {Dialog{Transport: TLS, Target: "sips:r@10.0.0.1"}, true},
		"the connection's own port":  {Dialog{Transport: TCP, Target: "sip:r@" + source.String()}, true},
		"an outbound flow":           {Dialog{Transport: TCP, Target: "sip:r@127.0.0.1:5062;ob"}, true},
		"a name that is not for use": {Dialog{Transport: TCP, Target: "sip:r@x.invalid"}, true},
		"a port that it listens on":  {Dialog{Transport: TCP, Target: "sip:r@127.0.0.1:5062"}, false},
		"a proxy in Via":             {Dialog{Transport: TCP, Target: "sip:r@10.0.0.1", ProxyPort: 5060}, false},
		"a proxy in the route":       {Dialog{Transport: TCP, Target: "sip:r@10.0.0.1", Routes: []string{"sip:proxy.example.org;lr"}}, false},
	} {
		c.dialog.Source = source
		equal(t, name, f.NeedsItsConnection(c.dialog), c.want)
	}
}
