package sipevent

import (
	"bytes"
	"net"
	"strings"
	"sync"
	"testing"
	"time"
)

// BenchmarkBurst times 10,000 concurrent NOTIFYs to their last 200, beside as
// many bare datagrams. The peers' work is in the same process, and is counted.
func BenchmarkBurst(b *testing.B) {
	const subscribers, sockets = 10000, 50
	f := serve(b)
	var dialogs []Dialog
	var peers sync.WaitGroup
	b.Cleanup(peers.Wait)
	for range sockets {
		p := f.peer(UDP)
		dialogs = append(dialogs, f.subscribe(p))
		udp := p.conn.(*net.UDPConn)
		_ = udp.SetReadDeadline(time.Time{})
		growBuffer(udp.SetReadBuffer)
		peers.Go(func() { answerAll(udp) })
	}
	n := Notification{State: "active;expires=3600", ContentType: "a/b", Body: strings.Repeat("x", 400)}
	datagram := make([]byte, 850)

	var bare, notified time.Duration
	for b.Loop() {
		began := time.Now()
		for i := range subscribers {
			must(f.udp.WriteToUDPAddrPort(datagram, dialogs[i%sockets].Source))
		}
		bare += time.Since(began)

		began = time.Now()
		var calls sync.WaitGroup
		for i := range subscribers {
			calls.Go(func() {
				if answer, err := f.SendNotify(b.Context(), dialogs[i%sockets], n); answer.Status != 200 {
					b.Error(answer.Status, err)
				}
			})
		}
		calls.Wait()
		notified += time.Since(began)
	}
	b.ReportMetric(bare.Seconds()*1000/float64(b.N), "bare-ms")
	b.ReportMetric(notified.Seconds()*1000/float64(b.N), "answered-ms")
}

func answerAll(udp *net.UDPConn) {
	in, out := make([]byte, 2048), []byte(nil)
	for {
		n, from, err := udp.ReadFromUDPAddrPort(in)
		if err != nil {
			return
		}
		if _, rest, ok := bytes.Cut(in[:n], []byte("\r\n")); ok {
			echoed, _, _ := bytes.Cut(rest, []byte("Contact:"))
			out = append(append(append(out[:0], "SIP/2.0 200 OK\r\n"...), echoed...), "\r\n"...)
			_, _ = udp.WriteToUDPAddrPort(out, from)
		}
	}
}
