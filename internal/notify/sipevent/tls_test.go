package sipevent

import (
	"crypto/tls"
	"fmt"
	"testing"
)

func TestTLSNegotiatesSIPAndNotHTTP(t *testing.T) {
	web := loopbackTLS()
	web.NextProtos = []string{"h2", "http/1.1"}
	f := serve(t, func(s *setup) { s.TLS = web })
	dial := func(offered ...string) (*tls.Conn, error) {
		return tls.Dial("tcp", f.TLSAddr().String(), &tls.Config{RootCAs: web.RootCAs, NextProtos: offered})
	}
	for want, offered := range map[string][]string{"": nil, "sip/2": {"h2", "sip/2"}, "sip": {"sip"}} {
		conn := must(dial(offered...))
		equal(t, "the protocol", conn.ConnectionState().NegotiatedProtocol, want)
		streamPeer(t, conn, TLS).quiet()
	}
	if conn, err := dial("h2", "http/1.1"); err == nil {
		_ = conn.Close()
		t.Error("an HTTP client was admitted")
	}
	equal(t, "the HTTP server's protocols", fmt.Sprint(web.NextProtos), "[h2 http/1.1]")
}
