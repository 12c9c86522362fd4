package sipevent

import (
	"crypto/tls"
	"crypto/x509"
	"encoding/json"
	"errors"
	"fmt"
	"net/netip"
	"strings"
	"testing"
)

func TestNotifyRedialsThePortThatTheSourceListensOn(t *testing.T) {
	for _, transport := range []Transport{TCP, TLS} {
		// The test certificate is good for example.com. PORT is where the peer listens.
		for name, header := range map[string]string{
			"a route by name":               "Record-Route: <sip:example.com:PORT;lr>",
			"a strict route by name":        "Record-Route: <sip:example.com:PORT>",
			"a route by another address":    "Record-Route: <sip:127.0.0.2:PORT;lr>",
			"a Contact by name":             "Contact: <sip:a@example.com:PORT>",
			"a proxy that records no route": "Via: SIP/2.0/TCP proxy.test:PORT;branch=z9hG4bK1, SIP/2.0/UDP ue.test",
		} {
			t.Run(string(transport)+" "+name, func(t *testing.T) {
				f := serve(t)
				source, home := f.peer(transport), f.peer(UDP)
				header = strings.Replace(header, "PORT", fmt.Sprint(home.addr.Port()), 1)
				d := f.subscribe(source, "Contact: <sip:a@127.0.0.2:9>", header)
				_ = source.conn.Close()
				result := f.notify(d, Notification{})
				conn := home.accept()
				if transport == TLS {
					conn = tls.Server(conn, f.config.TLS)
				}
				streamPeer(t, conn, transport).take(result)
			})
		}
	}
}

func TestNotifyFallsBackOnTheSourcePort(t *testing.T) {
	f := serve(t)
	home, closed := f.peer(UDP), f.peer(UDP)
	_ = closed.listener.Close()
	d := f.subscribe(home, fmt.Sprintf("Record-Route: <sip:proxy.test:%d;lr>", closed.addr.Port()))
	d.Transport = TCP // as from a peer that dials from the port that it listens on
	result := f.notify(d, Notification{})
	streamPeer(t, home.accept(), TCP).take(result)
}

func TestRedialedProxyMustHoldTheCertificateOfItsName(t *testing.T) {
	f := serve(t)
	source, home := f.peer(TLS), f.peer(UDP)
	d := f.subscribe(source, fmt.Sprintf("Record-Route: <sip:other.test:%d;lr>", home.addr.Port()))
	_ = source.conn.Close()
	result := f.notify(d, Notification{})
	_ = streamPeer(t, tls.Server(home.accept(), f.config.TLS), TLS).conn.(*tls.Conn).Handshake()
	if _, ok := errors.AsType[x509.HostnameError](await(t, result).err); !ok {
		t.Error("the certificate's name was not the error")
	}
}

// Nothing is sent here. The dialogs are in their stored form, all from port 40000 of 192.0.2.1.
func TestFirstHopsNeverLeaveTheSourceHost(t *testing.T) {
	for _, c := range []struct{ stored, want string }{
		{`"transport":"TCP","routes":["sip:p.test;lr"]`, "TCP 5060, TCP 40000"},
		{`"transport":"TLS","routes":["sip:p.test;lr;transport=udp"]`, "TLS 5061, TLS 40000"},
		{`"transport":"TCP","routes":["sip:p.test:7;lr;maddr=192.0.2.9"]`, "TCP 7, TCP 40000"},
		{`"transport":"TCP","routes":["sip:p.test:7;lr;transport=udp"]`, "TCP 40000, UDP 7"},
		{`"transport":"TCP","routes":["sip:192.0.2.9:7;lr"]`, "TCP 7, TCP 40000"},
		{`"transport":"TCP","routes":["sip:p.test;lr"],"proxyPort":8`, "TCP 5060, TCP 8, TCP 40000"},
		{`"transport":"TCP","routes":["sip:p.test:8;lr"],"proxyPort":8`, "TCP 8, TCP 40000"},
		{`"transport":"TCP","target":"sip:ue.test:7"`, "TCP 7, TCP 40000"},
		{`"transport":"TCP","target":"sip:ue.test:7","proxyPort":8`, "TCP 8, TCP 40000"},
		{`"transport":"TCP","target":"sip:10.0.0.5:7"`, "TCP 40000"},
		{`"transport":"UDP","routes":["sip:p.test:7;lr"]`, "UDP 40000"},
	} {
		var d Dialog
		equal(t, "the error", json.Unmarshal([]byte(`{"source":"192.0.2.1:40000",`+c.stored+`}`), &d), nil)
		var got []string
		for _, h := range new(Endpoint).firstHops(&d) {
			equal(t, "the host for "+c.stored, h.addr.Addr(), netip.MustParseAddr("192.0.2.1"))
			got = append(got, fmt.Sprint(h.transport, " ", h.addr.Port()))
		}
		equal(t, "the hops for "+c.stored, strings.Join(got, ", "), c.want)
	}
}
