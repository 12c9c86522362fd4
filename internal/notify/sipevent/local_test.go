package sipevent

import (
	"encoding/json"
	"net"
	"net/netip"
	"strings"
	"testing"
)

func wildcard(s *setup) { s.Listen, s.TLSListen = ":0", "" }

func TestWildcardListenerSpeaksFromTheAddressThatWasAsked(t *testing.T) {
	f := serve(t, patient, wildcard)
	for _, host := range []string{"127.0.0.5", "127.0.0.6"} {
		p, asked := f.peer(UDP), netip.AddrPortFrom(netip.MustParseAddr(host), f.Addr().Port())
		p.server = asked
		p.quiet()
		equal(t, "the source of the answer to OPTIONS", p.heardFrom, asked)
		equal(t, "Contact", p.ask(p.request("SUBSCRIBE", "")).Get("Contact"), "<sip:"+asked.String()+">")
		equal(t, "the source of the answer to SUBSCRIBE", p.heardFrom, asked)

		var d Dialog
		equal(t, "the error", json.Unmarshal(must(json.Marshal(await(t, f.seen).Dialog)), &d), nil)
		got := f.deliver(d, Notification{}, p)
		equal(t, "the source of the NOTIFY", p.heardFrom, asked)
		equal(t, "Via names it", strings.HasPrefix(got.Get("Via"), "SIP/2.0/UDP "+asked.String()+";"), true)
		equal(t, "the local host", f.LocalHost(d), host)

		result := f.notify(d, Notification{Body: strings.Repeat("x", 2000)})
		conn := p.accept()
		equal(t, "the source of a large NOTIFY", addrPort(conn.RemoteAddr()).Addr(), asked.Addr())
		streamPeer(t, conn, TCP).take(result)

		stream := streamPeer(t, must(net.Dial("tcp", asked.String())), TCP)
		equal(t, "the local host over TCP", f.LocalHost(f.subscribe(stream)), host)
	}
}

func TestReplicaDoesNotClaimTheAddressOfAnother(t *testing.T) {
	f := serve(t, patient, wildcard)
	p := f.peer(UDP)
	p.server = netip.AddrPortFrom(p.addr.Addr(), f.Addr().Port())
	d := f.subscribe(p)
	for _, asked := range []netip.Addr{netip.MustParseAddr("192.0.2.77"), netip.MustParseAddr("2001:db8::77"), {}} {
		d.Asked = asked
		equal(t, "Contact", f.deliver(d, Notification{}, p).Get("Contact"), "<sip:"+p.server.String()+">")
		equal(t, "the source", p.heardFrom, p.server)
	}
}
