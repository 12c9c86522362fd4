package sipevent

import (
	"context"
	"strings"
	"testing"
	"time"
)

func TestStreamIsFramedWhereverItIsCut(t *testing.T) {
	f := serve(t)
	p := f.peer(TCP)
	for _, b := range []byte("\r\n" + p.request("OPTIONS", "\r\n\r\n")) {
		p.send(string(b))
	}
	p.send(p.request("INFO", "x") + p.request("OPTIONS", "", "Subject: "+strings.Repeat("x", 20000)))
	for _, want := range []int{200, 405, 200} {
		equal(t, "the status", p.read().status(), want)
	}
	p.send("\r\n\r\n")
	equal(t, "the answer to a keep-alive", must(p.in.ReadString('\n')), "\r\n")
	p.quiet()
}

func TestOversizedBodyIsRefusedBeforeItIsSent(t *testing.T) {
	f := serve(t)
	p := f.peer(TCP)
	equal(t, "the status", p.ask(p.request("SUBSCRIBE", "", "Content-Length: 524289")).status(), 413)
	p.send(strings.Repeat("x", 524289))
	p.quiet()
}

func TestUnframedStreamIsClosed(t *testing.T) {
	f := serve(t)
	p := f.peer(TCP)
	equal(t, "the status", p.ask(p.request("SUBSCRIBE", "", "Content-Length")).status(), 400)
	p.awaitClose()
	p = f.peer(TCP)
	p.send(strings.Repeat("x", 34<<10))
	p.awaitClose()
}

func TestAnOddStartLineDoesNotEndAStream(t *testing.T) {
	f := serve(t)
	p := f.peer(TCP)
	for _, target := range []string{"sip:gms:port", "<sip:gms>", "soap.beep://gms.example.org:3002"} {
		_, rest, _ := strings.Cut(p.request("OPTIONS", "body"), "\r\n")
		equal(t, "the status for "+target, p.ask("OPTIONS "+target+" SIP/2.0\r\n"+rest).status(), 400)
	}
	p.send("SIP/2.0 503 SIP-trunk-down\r\nContent-Length: 0\r\n\r\n")
	equal(t, "the status", p.ask(p.request("OPTIONS", "")).status(), 200)
}

func TestLargeBodiesShareABudgetThatSmallOnesIgnore(t *testing.T) {
	f := serve(t, func(s *setup) {
		s.bodyBytes = 50000
		s.handle = func(ctx context.Context, _ *Subscribe) { <-ctx.Done() }
	})
	p, large := f.peer(TCP), strings.Repeat("x", 50000)
	equal(t, "the status", p.ask(p.request("OPTIONS", large)).status(), 200)
	p.send(p.request("SUBSCRIBE", large))
	equal(t, "the status", p.ask(p.request("OPTIONS", large)).status(), 503)
	equal(t, "the status", p.ask(p.request("OPTIONS", "small")).status(), 200)
	f.shutdown()
	equal(t, "the bytes still charged", f.bodyBytes.Load(), 0)
}

func TestSlowSendersAreDropped(t *testing.T) {
	f := serve(t, func(s *setup) { s.read = 30 * time.Millisecond })
	p := f.peer(TCP)
	p.send("SUBSCRIBE sip:")
	p.awaitClose()
	f.addr = f.tlsAddr // connect there, and begin no handshake
	f.peer(TCP).awaitClose()
}

func TestOnlyASubscriptionKeepsAnIdleConnection(t *testing.T) {
	f := serve(t, func(s *setup) { s.idle = 200 * time.Millisecond })
	subscriber := f.peer(TLS)
	f.subscribe(subscriber)
	f.peer(TCP).awaitClose()
	subscriber.quiet()
}

func TestStrangersMakeWayWhenConnectionsRunOut(t *testing.T) {
	f := serve(t, func(s *setup) { s.connections = 2 })
	first := f.peer(TCP)
	f.subscribe(first)
	stranger := f.peer(TCP)
	stranger.quiet()
	f.subscribe(f.peer(TCP))
	stranger.awaitClose()
	f.peer(TCP).awaitClose()
	first.quiet()
}

func TestOneSubscriberCannotKeepEveryConnection(t *testing.T) {
	f := serve(t, func(s *setup) { s.connections, s.KeptConnections = 3, 1 })
	bobs, oldest, newest := f.peer(TCP), f.peer(TCP), f.peer(TCP)
	f.subscribe(bobs, "Authorization: Bearer bob")
	f.subscribe(oldest, "Authorization: Bearer ann")
	f.subscribe(newest, "Authorization: Bearer ann")
	f.subscribe(f.peer(TCP), "Authorization: Bearer eve")
	oldest.awaitClose()
	bobs.quiet()
	newest.quiet()
}

func TestStalledPeerIsDroppedAndDelaysNoOther(t *testing.T) {
	f := serve(t, func(s *setup) { s.write = 300 * time.Millisecond })
	stalled, live, gone := f.peer(TCP), f.peer(TCP), f.peer(UDP)
	_ = gone.listener.Close()
	result := f.notify(f.subscribe(stalled, "Contact: <sip:"+gone.addr.String()+">"), Notification{Body: strings.Repeat("x", 24<<20)})
	f.deliver(f.subscribe(live), Notification{}, live)
	if got := await(t, result); got.err == nil {
		t.Fatalf("a peer that reads nothing answered %d", got.status)
	}
}
