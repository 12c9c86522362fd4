package sipevent

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"strings"
	"testing"
	"time"
)

// patient keeps retransmissions out of tests that count messages.
func patient(s *setup) { s.t1 = time.Minute }

func TestNotifyFollowsTheDialogOnItsOwnConnection(t *testing.T) {
	for _, transport := range []Transport{UDP, TCP, TLS} {
		t.Run(string(transport), func(t *testing.T) {
			f := serve(t)
			p := f.peer(transport)
			d := f.subscribe(p, "Call-ID: c", "Event: xcap-diff;id=4", "Contact: <sip:a@ue.invalid;ob?h=v>")
			result := f.notify(d, Notification{CSeq: 9, State: "active;expires=5", ContentType: "a/b", Body: "hi", Warning: "why"})
			got := p.read()
			equal(t, "the request line", got.start, "NOTIFY sip:a@ue.invalid;ob SIP/2.0")
			for name, want := range map[string]string{
				"From": "<sip:gms@example.org>;tag=" + d.LocalTag, "To": "<sip:a@example.org>;tag=theirs",
				"Call-ID": "c", "CSeq": "9 NOTIFY", "Event": "xcap-diff;id=4", "Max-Forwards": "70",
				"Subscription-State": "active;expires=5", "Content-Type": "a/b", "Warning": `399 gms "why"`,
			} {
				equal(t, name, got.Get(name), want)
			}
			equal(t, "Via's protocol", strings.Fields(got.Get("Via"))[0], "SIP/2.0/"+string(transport))
			equal(t, "the body", got.body, "hi")
			p.answer(got, 100)
			p.answer(got, 481)
			equal(t, "the outcome", await(t, result), outcome{status: 481})
		})
	}
}

func TestLooseAndStrictRoutes(t *testing.T) {
	f := serve(t, patient)
	p := f.peer(UDP)
	for _, c := range []struct{ recorded, uri, route string }{
		{"<sip:p1.invalid;LR>, <sip:p2.invalid>", "sip:ue.invalid", "<sip:p1.invalid;LR>, <sip:p2.invalid>"},
		{"<sip:p1.invalid>, <sip:p2.invalid;lr>", "sip:p1.invalid", "<sip:p2.invalid;lr>, <sip:ue.invalid>"},
	} {
		got := f.deliver(f.subscribe(p, "Record-Route: "+c.recorded, "Contact: <sip:ue.invalid>"), Notification{}, p)
		equal(t, "the request line", got.start, "NOTIFY "+c.uri+" SIP/2.0")
		equal(t, "Route", got.all("Route"), c.route)
	}
}

func TestFirstHopIsTheSourceHostOrATrustedProxy(t *testing.T) {
	f := serve(t, patient, func(s *setup) {
		s.TrustsProxy = func(a netip.Addr) bool { return a.String() == "127.0.0.3" }
	})
	source, sameHost, third, proxy := f.peer(UDP), f.peer(UDP), f.udpPeer("127.0.0.2"), f.udpPeer("127.0.0.3")
	for _, c := range []struct{ named, reached *peer }{{sameHost, sameHost}, {third, source}, {proxy, proxy}} {
		for _, header := range []string{"Contact", "Record-Route"} {
			f.deliver(f.subscribe(source, header+": <sip:"+c.named.addr.String()+";lr>"), Notification{}, c.reached)
		}
	}
	third.quiet()
}

func TestNotifyIsRetransmittedOverUDPUntilItTimesOut(t *testing.T) {
	f := serve(t, func(s *setup) { s.t1, s.transaction = 5*time.Millisecond, 300*time.Millisecond })
	p := f.peer(UDP)
	result := f.notify(f.subscribe(p), Notification{})
	first := p.read()
	equal(t, "the retransmission", fmt.Sprint(p.read()), fmt.Sprint(first))
	first.Set("Via", "SIP/2.0/UDP host;branch=z9hG4bKother")
	p.answer(first, 200)
	equal(t, "the outcome", await(t, result), outcome{err: ErrTimeout})
}

func TestUnansweredNotifyTimesOutOverTCP(t *testing.T) {
	f := serve(t, func(s *setup) { s.transaction = 200 * time.Millisecond })
	equal(t, "the outcome", await(t, f.notify(f.subscribe(f.peer(TCP)), Notification{})), outcome{err: ErrTimeout})
}

func TestLargeNotifyMovesToTCPAndKeepsTheConnection(t *testing.T) {
	f := serve(t, patient)
	p := f.peer(UDP)
	d, n := f.subscribe(p), Notification{Body: strings.Repeat("x", 1200)}
	result := f.notify(d, n)
	stream := streamPeer(t, p.accept(), TCP)
	got := stream.take(result)
	equal(t, "the body", got.body, n.Body)
	equal(t, "Via's protocol", strings.Fields(got.Get("Via"))[0], "SIP/2.0/TCP")
	equal(t, "Contact", got.Get("Contact"), "<sip:"+f.Addr().String()+">")
	f.deliver(d, n, stream)
	f.deliver(d, Notification{Body: "small"}, p)
}

func TestLargeNotifyWithoutTCPIsOneDatagramOrTooLarge(t *testing.T) {
	f := serve(t, patient)
	p := f.peer(UDP)
	d, large, huge := f.subscribe(p), strings.Repeat("x", 60000), strings.Repeat("x", 65400)
	result := f.notify(d, Notification{Body: huge, Brief: func() string { return "brief" }})
	_ = p.accept().Close()
	equal(t, "the body", p.take(result).body, "brief")
	// A second try of TCP would now connect and hang, so these show that the failure is remembered.
	equal(t, "the body's size", len(f.deliver(d, Notification{Body: large}, p).body), len(large))
	equal(t, "the outcome", await(t, f.notify(d, Notification{Body: huge})), outcome{err: ErrTooLarge})

	refusing := f.peer(UDP)
	_ = refusing.listener.Close()
	equal(t, "the body's size", len(f.deliver(f.subscribe(refusing), Notification{Body: large}, refusing).body), len(large))
}

func TestAnotherEndpointDialsAndGivesItsOwnContact(t *testing.T) {
	first := serve(t)
	second := serve(t, func(s *setup) { s.PublicAddress = "gms.example.org:5070" })
	home := first.peer(UDP)

	d := first.subscribe(first.peer(TCP), "Contact: <sip:"+home.addr.String()+">")
	result := second.notify(d, Notification{})
	equal(t, "Contact", streamPeer(t, home.accept(), TCP).take(result).Get("Contact"), "<sip:gms.example.org:5070;transport=tcp>")
	equal(t, "the local host", second.LocalHost(d), "gms.example.org")

	d = first.subscribe(first.peer(TLS), "Contact: <sips:"+home.addr.String()+";transport=tcp>")
	result = second.notify(d, Notification{})
	got := streamPeer(t, tls.Server(home.accept(), first.config.TLS), TLS).take(result)
	equal(t, "Contact", got.Get("Contact"), fmt.Sprintf("<sips:gms.example.org:%d>", second.TLSAddr().Port()))

	wary := serve(t, func(s *setup) { s.TLS.RootCAs = nil })
	result = wary.notify(d, Notification{})
	_ = streamPeer(t, tls.Server(home.accept(), first.config.TLS), TLS).conn.(*tls.Conn).Handshake()
	if _, ok := errors.AsType[*tls.CertificateVerificationError](await(t, result).err); !ok {
		t.Error("an unknown certificate was not the error")
	}
}

func TestWildcardListenerAdvertisesTheAddressThatReachesThePeer(t *testing.T) {
	f := serve(t, func(s *setup) { s.Listen, s.TLSListen = ":0", "" })
	p := f.peer(UDP)
	p.server = netip.AddrPortFrom(p.addr.Addr(), f.Addr().Port())
	d := f.subscribe(p)
	equal(t, "Contact", f.deliver(d, Notification{}, p).Get("Contact"), "<sip:"+p.server.String()+">")
	equal(t, "the local host", f.LocalHost(d), "127.0.0.1")
	equal(t, "the TLS address", f.TLSAddr(), netip.AddrPort{})
}

func TestNotifyEndsWithItsContextOrTheEndpoint(t *testing.T) {
	for _, transport := range []Transport{UDP, TCP} {
		f := serve(t, patient)
		p := f.peer(transport)
		d := f.subscribe(p)
		result := f.notify(d, Notification{})
		p.read()
		ctx, cancel := context.WithTimeout(t.Context(), 10*time.Millisecond)
		_, err := f.SendNotify(ctx, d, Notification{})
		cancel()
		equal(t, "the context ended it", errors.Is(err, context.DeadlineExceeded), true)
		f.shutdown()
		equal(t, "the shutdown ended it", errors.Is(await(t, result).err, net.ErrClosed), true)
	}
}
