package sipevent

import (
	"bytes"
	"context"
	"fmt"
	"log/slog"
	"math"
	"strings"
	"testing"
	"time"
)

func TestSubscribeIsReadAndGrantedOnEveryTransport(t *testing.T) {
	for transport, size := range map[Transport]int{UDP: 64000, TCP: 512 << 10, TLS: 512 << 10} {
		t.Run(string(transport), func(t *testing.T) {
			f := serve(t)
			p := f.peer(transport)
			body := strings.Repeat("x", size)
			got := p.ask(p.request("SUBSCRIBE", body,
				`Event: xcap-diff ; Diff-Processing = "a;\"b" ;id=4`, "Expires: 99999999999999999999999",
				"Accept: A/B;q=0.5, no/no;q=0", "+Accept: c/d", `Content-Type: multipart/mixed;boundary="Ab"`,
				`P-Asserted-Identity: "x, y" <sip:a@b>`, "+P-Asserted-Identity: <tel:+1>",
				"Authorization: Digest a=b", "+Authorization: bearer  tok.en",
				"Record-Route: <sip:p1;lr>;x=y, <sip:p2;lr>", "+Record-Route: <sip:p3;lr>"))
			s := await(t, f.seen)

			equal(t, "the status", got.status(), 200)
			equal(t, "To", got.Get("To"), "<sip:gms@example.org>;tag="+s.Dialog.LocalTag)
			equal(t, "Expires", got.Get("Expires"), "3600")
			equal(t, "Record-Route", got.all("Record-Route"), "<sip:p1;lr>;x=y, <sip:p2;lr>, <sip:p3;lr>")
			equal(t, "Contact", got.Get("Contact"), map[Transport]string{
				UDP: "<sip:" + f.Addr().String() + ">",
				TCP: "<sip:" + f.Addr().String() + ";transport=tcp>",
				TLS: "<sip:" + f.TLSAddr().String() + ";transport=tls>",
			}[transport])
			equal(t, "the body is whole", string(s.Body) == body, true)
			equal(t, "the expiry", s.Expires, math.MaxUint32*time.Second)
			equal(t, "the source", s.Source, p.addr)
			equal(t, "Reliable", s.Reliable, transport != UDP)
			equal(t, "the rest", fmt.Sprintln(s.InDialog, s.CSeq, s.EventParams, s.Accept, s.ContentType, s.Asserted, s.Bearer),
				`false 7 map[diff-processing:a;"b id:4] [a/b c/d] multipart/mixed;boundary="Ab" "x, y" <sip:a@b>,<tel:+1> tok.en`+"\n")
		})
	}
}

func TestCompactAndFoldedHeadersAreUnderstood(t *testing.T) {
	f := serve(t)
	p := f.peer(TCP)
	got := p.ask("SUBSCRIBE sip:gms@example.org SIP/2.0\r\nv: SIP / 2.0 / TCP host : 5060 ; branch = z9hG4bK1\r\n" +
		"f: sip:a@example.org\r\n ; TAG = 1\r\nt: tel:+1;tag=2\r\ni: c\r\ncseq: 1   SUBSCRIBE\r\n" +
		"m: sip:a@host;expires=1\r\nO: xcap-diff\r\nc: a/b\r\nl: 2\r\n\r\nhi")
	equal(t, "the status", got.status(), 200)
	s := await(t, f.seen)
	d := s.Dialog
	equal(t, "the request", fmt.Sprintln(s.InDialog, d.RemoteURI, d.RemoteTag, d.LocalURI, d.LocalTag, d.CallID, d.Target, s.ContentType, string(s.Body)),
		"true sip:a@example.org 1 tel:+1 2 c sip:a@host a/b hi\n")
	equal(t, "Expires and Accept are absent", s.Expires < 0 && s.Accept == nil, true)
}

func TestEndpointAnswersWhatIsNotForTheHandler(t *testing.T) {
	f := serve(t)
	p := f.peer(UDP)
	for _, c := range []struct {
		method, change string
		status         int
		header, value  string
	}{
		{"OPTIONS", "Event", 200, "Accept", "a/b, c/d"},
		{"OPTIONS", "Event", 200, "Allow-Events", "xcap-diff"},
		{"INVITE", "Event", 405, "Allow", "SUBSCRIBE, OPTIONS, CANCEL"},
		{"SUBSCRIBE", "Event", 489, "Allow-Events", "xcap-diff"},
		{"SUBSCRIBE", "Event: presence", 489, "Allow-Events", "xcap-diff"},
		{"SUBSCRIBE", "Require: eventlist", 420, "Unsupported", "eventlist"},
		{"SUBSCRIBE", "e: gzip", 415, "Accept-Encoding", "identity"},
		{"SUBSCRIBE", "Subject: a\nInjected: b", 400, "Injected", ""},
		{"SUBSCRIBE", "Expires: -1", 400, "", ""},
		{"SUBSCRIBE", "CSeq: 1 INVITE", 400, "", ""},
		{"SUBSCRIBE", "CSeq: 2147483648 SUBSCRIBE", 400, "", ""},
		{"SUBSCRIBE", "Content-Length: 99", 400, "", ""},
		{"SUBSCRIBE", "+l: 0", 400, "", ""},
		{"SUBSCRIBE", "+Call-ID: another", 400, "", ""},
		{"SUBSCRIBE", "From: <sip:a@example.org>", 400, "", ""},
		{"SUBSCRIBE", "Contact", 400, "", ""},
		{"SUBSCRIBE", "Contact: *", 400, "", ""},
		{"SUBSCRIBE", "Contact: <sip:a>, <sip:b>", 400, "", ""},
		{"SUBSCRIBE", "Contact: <sip:a:70000>", 400, "", ""},
		{"SUBSCRIBE", `Event: xcap-diff;id="a b"`, 400, "", ""},
		{"SUBSCRIBE", "Call-ID: \xff", 400, "", ""},
		{"SUBSCRIBE", "Call-ID: " + strings.Repeat("x", 5000), 400, "", ""},
		{"SUBSCRIBE", "Record-Route: " + strings.Repeat("<sip:p;lr>,", 17), 400, "", ""},
	} {
		request := p.request(c.method, "body", c.change)
		got, again := p.ask(request), p.ask(request)
		if got.status() != c.status || got.Get(c.header) != c.value || again.Get("To") != got.Get("To") {
			t.Errorf("%s with %.40q: got %v, then %v", c.method, c.change, got, again)
		}
	}
	for _, unanswered := range []string{p.request("ACK", ""), p.request("SUBSCRIBE", "", "Via"), "\r\n\r\n", "nonsense"} {
		p.send(unanswered)
		p.quiet()
	}
	equal(t, "the number handled", len(f.seen), 0)
}

func TestResponseFollowsRportOrElseVia(t *testing.T) {
	f := serve(t)
	p, other := f.peer(UDP), f.peer(UDP)
	via := fmt.Sprintf("SIP/2.0/UDP ue.invalid:%d;branch=z9hG4bK1", other.addr.Port())
	got := p.ask(p.request("OPTIONS", "", "Via: "+via+";rport, SIP/2.0/UDP b", "+Via: SIP/2.0/UDP c"))
	equal(t, "Via", got.all("Via"), fmt.Sprintf("%s;rport=%d;received=127.0.0.1, SIP/2.0/UDP b, SIP/2.0/UDP c", via, p.addr.Port()))
	p.send(p.request("OPTIONS", "", "Via: "+via))
	equal(t, "Via", other.read().Get("Via"), via+";received=127.0.0.1")
}

func TestRetransmissionIsHandledOnceAndAnsweredAlike(t *testing.T) {
	release, calls := make(chan struct{}), make(chan struct{}, 3)
	f := serve(t, func(s *setup) {
		s.handle = func(_ context.Context, s *Subscribe) {
			calls <- struct{}{}
			<-release
			s.Grant(time.Minute, "")
		}
	})
	p := f.peer(UDP)
	request := p.request("SUBSCRIBE", "")
	p.send(request)
	p.send(request)
	p.quiet()
	close(release)
	first := p.read()
	equal(t, "the second response", fmt.Sprint(p.ask(request)), fmt.Sprint(first))
	f.shutdown()
	equal(t, "the number handled", len(calls), 1)
}

func TestOnlyTheFirstAnswerCountsAndItsTextIsSafe(t *testing.T) {
	f := serve(t, func(s *setup) {
		s.handle = func(_ context.Context, s *Subscribe) {
			s.Refuse(423, "too \"brief\"\r\nX: é\\", Header{"Min-Expires", "60"})
			s.Grant(time.Minute, "")
		}
	})
	p := f.peer(UDP)
	got := p.ask(p.request("SUBSCRIBE", ""))
	equal(t, "the status line", got.start, "SIP/2.0 423 Interval Too Brief")
	equal(t, "Warning", got.Get("Warning"), `399 gms "too 'brief'  X: ??"`)
	equal(t, "Min-Expires", got.Get("Min-Expires"), "60")
	p.quiet()
}

func TestPanicIs500AndNoMessageReachesTheLog(t *testing.T) {
	var logged bytes.Buffer
	log := slog.New(slog.NewTextHandler(&logged, &slog.HandlerOptions{Level: slog.LevelDebug}))
	defer slog.SetDefault(slog.Default())
	slog.SetDefault(log) // sipgo's logger
	f := serve(t, func(s *setup) {
		s.Log = log
		s.handle = func(_ context.Context, s *Subscribe) { panic(s.Bearer) }
	})
	for _, p := range []*peer{f.peer(UDP), f.peer(TCP)} {
		equal(t, "the status", p.ask(p.request("SUBSCRIBE", "", "Authorization: Bearer s3cret")).status(), 500)
		equal(t, "the status", p.ask(p.request("SUBSCRIBE", "s3cret", "Contact: <s3cret")).status(), 400)
		p.send("s3cret\r\n\r\n")
	}
	f.shutdown()
	if text := logged.String(); !strings.Contains(text, "panic") || strings.Contains(text, "s3cret") {
		t.Errorf("the log must have the panic and no token:\n%s", text)
	}
}

func TestHandlersAreBoundedInAllAndForEachConnection(t *testing.T) {
	f := serve(t, func(s *setup) {
		s.handlers, s.connectionHandlers = 2, 1
		s.handle = func(ctx context.Context, _ *Subscribe) { <-ctx.Done() }
	})
	for _, p := range []*peer{f.peer(TCP), f.peer(UDP)} {
		p.send(p.request("SUBSCRIBE", ""))
		got := p.ask(p.request("SUBSCRIBE", "", "Call-ID: second"))
		equal(t, "the answer", fmt.Sprintln(got.status(), got.Get("Call-ID"), got.Get("Retry-After")), "503 second 2\n")
	}
}
