package sipevent

import (
	"bufio"
	"bytes"
	"encoding/json"
	"log/slog"
	"net"
	"net/netip"
	"reflect"
	"strings"
	"testing"
	"time"
)

// recorder is a stream that keeps what is written to it.
type recorder struct {
	net.Conn
	written chan []byte
}

func (r recorder) SetWriteDeadline(time.Time) error { return nil }

func (r recorder) Write(b []byte) (int, error) {
	r.written <- b
	return len(b), nil
}

// FuzzInbound checks that no input panics, that what we send in return is well
// formed, and that a dialog survives the store.
func FuzzInbound(f *testing.F) {
	p := &peer{transport: TCP, addr: netip.MustParseAddrPort("127.0.0.1:5060")}
	f.Add([]byte(p.request("SUBSCRIBE", "body", "Record-Route: <sip:[::1]:1;lr>,<sips:p?a=b>", `o: xcap-diff;id="1"`, "Event", "Expires: 1")))
	f.Add([]byte(p.request("OPTIONS", "", "Via: SIP/2.0/UDP [::1];rport,SIP/2.0/TCP a", "Require: a,\r\n b")))
	f.Add([]byte("SIP/2.0 200 OK\r\nv: SIP/2.0/UDP a;branch=b\r\nCSeq: 1 NOTIFY\r\nl: 0\r\n\r\n"))

	f.Fuzz(func(t *testing.T, data []byte) {
		if len(data) > 16<<10 {
			t.Skip("a response would take several writes")
		}
		var logged bytes.Buffer
		// Its zero socket fails every write, so nothing leaves the process.
		e := &Endpoint{
			config: Config{Event: "xcap-diff"}, limits: defaultLimits(), parser: newParser(), publicHost: "gms",
			log: slog.New(slog.NewTextHandler(&logged, nil)), udp: new(net.UDPConn),
			inbound: serverTransactions{limit: 2, active: map[transactionKey]string{}},
		}
		written := make(chan []byte, 3)
		e.handle = func(s *Subscribe) {
			s.Grant(time.Minute, "")
			var back Dialog
			if err := json.Unmarshal(must(json.Marshal(s.Dialog)), &back); err != nil || !reflect.DeepEqual(back, s.Dialog) {
				t.Errorf("%+v was stored as %+v: %v", s.Dialog, back, err)
			}
			n := &notify{endpoint: e, dialog: back, branch: "z9hG4bK1"}
			hops := e.firstHops(&back)
			for _, to := range hops {
				if to.addr.Addr() != p.addr.Addr() {
					t.Errorf("a first hop is %v", to)
				}
			}
			written <- n.render(hops[0], "")
		}
		c := newConnection(hop{p.addr, TCP}, false)
		c.stream = recorder{written: written}
		c.turn <- struct{}{}

		e.receiveDatagram(data, p.addr, netip.Addr{})
		_ = e.readMessage(c, bufio.NewReader(bytes.NewReader(data)))
		e.running.Wait()
		close(written)
		equal(t, "the log", logged.String(), "")
		for sent := range written {
			m, n := parseHead(e.parser, sent)
			if m == nil || m.malformed || n != len(sent) || m.count("call-id") != 1 ||
				strings.Count(string(sent), "\n") != strings.Count(string(sent), "\r\n") {
				t.Errorf("sent %q", sent)
			}
		}
	})
}
