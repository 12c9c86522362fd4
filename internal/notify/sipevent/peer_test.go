package sipevent

import (
	"bufio"
	"bytes"
	"context"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"io"
	"net"
	"net/http/httptest"
	"net/netip"
	"net/textproto"
	"strconv"
	"strings"
	"testing"
	"time"
)

const patience = 10 * time.Second

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func equal[T comparable](t testing.TB, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Fatalf("%s is %v, want %v", what, got, want)
	}
}

func await[T any](t testing.TB, c <-chan T) (value T) {
	t.Helper()
	select {
	case value = <-c:
	case <-time.After(patience):
		t.Fatal("nothing came")
	}
	return value
}

// fixture is a served endpoint. Its default handler grants, and passes each request to seen.
type fixture struct {
	*Endpoint
	t        testing.TB
	seen     chan *Subscribe
	shutdown func()
}

type setup struct {
	Config
	limits
	handle func(context.Context, *Subscribe)
}

func serve(t testing.TB, adjust ...func(*setup)) *fixture {
	f := &fixture{t: t, seen: make(chan *Subscribe, 16)}
	s := setup{
		Config: Config{Listen: "127.0.0.1:0", TLSListen: "127.0.0.1:0", TLS: loopbackTLS(), Event: "xcap-diff", Accepts: []string{"a/b", "c/d"}},
		limits: defaultLimits(),
		handle: func(_ context.Context, s *Subscribe) {
			s.Grant(time.Hour, s.Bearer)
			f.seen <- s
		},
	}
	for _, a := range adjust {
		a(&s)
	}
	f.Endpoint = must(listen(s.Config, s.limits))
	ctx, cancel := context.WithCancel(context.Background())
	done := make(chan struct{})
	go func() {
		defer close(done)
		f.Serve(ctx, s.handle)
	}()
	f.shutdown = func() {
		cancel()
		await(t, done)
	}
	t.Cleanup(f.shutdown)
	return f
}

// loopbackTLS both presents and trusts a certificate for 127.0.0.1.
func loopbackTLS() *tls.Config {
	s := httptest.NewTLSServer(nil)
	defer s.Close()
	roots := x509.NewCertPool()
	roots.AddCert(s.Certificate())
	return &tls.Config{Certificates: s.TLS.Certificates, RootCAs: roots}
}

type outcome struct {
	status     int
	retryAfter time.Duration
	err        error
}

func (f *fixture) notify(d Dialog, n Notification) <-chan outcome {
	result := make(chan outcome, 1)
	go func() {
		answer, err := f.SendNotify(f.t.Context(), d, n)
		result <- outcome{answer.Status, answer.RetryAfter, err}
	}()
	return result
}

// peer is a subscriber or a proxy. It reads messages with none of the package's code.
type peer struct {
	t         testing.TB
	conn      net.Conn
	in        *bufio.Reader
	transport Transport
	addr      netip.AddrPort
	server    netip.AddrPort
	heardFrom netip.AddrPort // the source of the last datagram
	listener  net.Listener   // TCP on the port of a UDP peer
}

func (f *fixture) udpPeer(host string) *peer {
	tcp, udp, err := listenOnBoth(host + ":0")
	if err != nil {
		f.t.Skipf("cannot listen on %s: %v", host, err)
	}
	f.t.Cleanup(func() { _, _ = tcp.Close(), udp.Close() })
	return &peer{t: f.t, conn: udp, transport: UDP, addr: addrPort(udp.LocalAddr()), server: f.Addr(), listener: tcp}
}

func (f *fixture) peer(transport Transport) *peer {
	switch transport {
	case TCP:
		return streamPeer(f.t, must(net.Dial("tcp", f.Addr().String())), TCP)
	case TLS:
		return streamPeer(f.t, must(tls.Dial("tcp", f.TLSAddr().String(), f.config.TLS)), TLS)
	}
	return f.udpPeer("127.0.0.1")
}

func streamPeer(t testing.TB, conn net.Conn, transport Transport) *peer {
	t.Cleanup(func() { _ = conn.Close() })
	return &peer{t: t, conn: conn, in: bufio.NewReader(conn), transport: transport, addr: addrPort(conn.LocalAddr())}
}

func (p *peer) accept() net.Conn {
	_ = p.listener.(*net.TCPListener).SetDeadline(time.Now().Add(patience))
	return must(p.listener.Accept())
}

func (p *peer) send(text string) {
	if udp, ok := p.conn.(*net.UDPConn); ok {
		must(udp.WriteToUDPAddrPort([]byte(text), p.server))
		return
	}
	must(io.WriteString(p.conn, text))
}

// request makes a request in a new dialog. Each change replaces the header of
// its name, adds one if it starts with "+", or removes it if it is only a name.
func (p *peer) request(method, body string, changes ...string) string {
	lines := []string{
		"Via: SIP/2.0/" + string(p.transport) + " " + p.addr.String() + ";branch=z9hG4bK" + rand.Text(),
		`From: "A; <b>" <sip:a@example.org>;tag=theirs`,
		"To: <sip:gms@example.org>",
		"Call-ID: " + rand.Text(),
		"CSeq: 7 " + method,
		"Contact: <sip:a@" + p.addr.String() + ">",
		"Event: xcap-diff",
		"Content-Length: " + strconv.Itoa(len(body)),
	}
	for _, change := range changes {
		name, _, hasValue := strings.Cut(change, ":")
		var kept []string
		for _, line := range lines {
			if !strings.HasPrefix(line, name+":") {
				kept = append(kept, line)
			}
		}
		lines = kept
		if hasValue {
			lines = append(lines, strings.TrimPrefix(change, "+"))
		}
	}
	return method + " sip:gms@example.org SIP/2.0\r\n" + strings.Join(lines, "\r\n") + "\r\n\r\n" + body
}

type received struct {
	textproto.MIMEHeader
	start, body string
}

func (r received) status() int { return must(strconv.Atoi(strings.Fields(r.start)[1])) }

func (r received) all(name string) string { return strings.Join(r.Values(name), ", ") }

func (p *peer) read() received {
	p.t.Helper()
	_ = p.conn.SetReadDeadline(time.Now().Add(patience))
	in := p.in
	if p.transport == UDP {
		datagram := make([]byte, 64<<10)
		n, from, err := p.conn.(*net.UDPConn).ReadFromUDPAddrPort(datagram)
		p.heardFrom = from
		equal(p.t, "the read's error", err, nil)
		in = bufio.NewReader(bytes.NewReader(datagram[:n]))
	}
	text := textproto.NewReader(in)
	start, err := text.ReadLine()
	equal(p.t, "the read's error", err, nil)
	headers := must(text.ReadMIMEHeader())
	body := make([]byte, must(strconv.Atoi(headers.Get("Content-Length"))))
	must(io.ReadFull(in, body))
	return received{headers, start, string(body)}
}

func (p *peer) ask(text string) received {
	p.t.Helper()
	p.send(text)
	return p.read()
}

func (p *peer) answer(r received, status int, headers ...string) {
	text := "SIP/2.0 " + strconv.Itoa(status) + " Whatever\r\n"
	for _, name := range []string{"Via", "From", "To", "Call-ID", "CSeq"} {
		text += name + ": " + r.Get(name) + "\r\n"
	}
	for _, header := range headers {
		text += header + "\r\n"
	}
	p.send(text + "Content-Length: 0\r\n\r\n")
}

// quiet checks that the answer to an OPTIONS is the next message.
func (p *peer) quiet() {
	p.t.Helper()
	equal(p.t, "the next message", p.ask(p.request("OPTIONS", "")).Get("CSeq"), "7 OPTIONS")
}

func (p *peer) awaitClose() {
	p.t.Helper()
	_ = p.conn.SetReadDeadline(time.Now().Add(patience))
	_, err := p.in.ReadByte()
	if timeout, ok := err.(net.Error); err == nil || ok && timeout.Timeout() { //nolint:errorlint // a read's own error
		p.t.Fatalf("the connection is still open: %v", err)
	}
}

func (f *fixture) subscribe(p *peer, changes ...string) Dialog {
	f.t.Helper()
	equal(f.t, "the status", p.ask(p.request("SUBSCRIBE", "", changes...)).status(), 200)
	return await(f.t, f.seen).Dialog
}

// deliver sends a NOTIFY, which must reach p, and answers it.
func (f *fixture) deliver(d Dialog, n Notification, p *peer) received {
	f.t.Helper()
	return p.take(f.notify(d, n))
}

func (p *peer) take(result <-chan outcome) received {
	p.t.Helper()
	got := p.read()
	p.answer(got, 200)
	equal(p.t, "the outcome", await(p.t, result), outcome{status: 200})
	return got
}
