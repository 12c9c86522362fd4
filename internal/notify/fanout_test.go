package notify

import (
	"bytes"
	"context"
	"fmt"
	"log/slog"
	"net"
	"net/netip"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/auth/throttle"
	"github.com/mcx-gms/gms/internal/demo"
	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/groups"
	"github.com/mcx-gms/gms/internal/keys"
	"github.com/mcx-gms/gms/internal/keys/kms"
	"github.com/mcx-gms/gms/internal/notify/sipevent"
	"github.com/mcx-gms/gms/internal/store"
	"github.com/mcx-gms/gms/internal/testenv"
	"github.com/mcx-gms/gms/internal/users"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xdm"
	"github.com/mcx-gms/gms/internal/xdm/configuration"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

func TestMain(m *testing.M) { testenv.Main(m) }

const subscribers = 10_000

func check(b *testing.B, err error) {
	b.Helper()
	if err != nil {
		b.Fatal(err)
	}
}

func member(i int) string { return fmt.Sprintf("sip:member-%d@mcx.example.org", i) }

// radios are all the subscribers, behind a few sockets. They answer each NOTIFY at once.
type radios struct {
	sockets []*net.UDPConn
	// arrivals has the time of each datagram that is no response or retransmission, and granted a token for each 200.
	arrivals chan time.Time
	granted  chan struct{}
	// awaited is what a NOTIFY must hold to count as an arrival.
	awaited []byte

	mu   sync.Mutex
	last []byte
}

func newRadios(b *testing.B, awaited string) *radios {
	r := &radios{awaited: []byte(awaited), arrivals: make(chan time.Time, 4*subscribers), granted: make(chan struct{}, subscribers)}
	var readers sync.WaitGroup
	b.Cleanup(readers.Wait)
	for range 100 {
		socket := listenUDP(b)
		r.sockets = append(r.sockets, socket)
		readers.Go(func() { r.read(socket) })
	}
	return r
}

func listenUDP(b *testing.B) *net.UDPConn {
	socket, err := net.ListenUDP("udp", net.UDPAddrFromAddrPort(netip.MustParseAddrPort("127.0.0.1:0")))
	check(b, err)
	check(b, socket.SetReadBuffer(4<<20))
	b.Cleanup(func() { check(b, socket.Close()) })
	return socket
}

func (r *radios) read(socket *net.UDPConn) {
	buffer, lastCSeq := make([]byte, 1<<16), map[string]string{}
	for {
		n, from, err := socket.ReadFromUDPAddrPort(buffer)
		message, at := buffer[:n], time.Now()
		switch {
		case err != nil:
			return
		case bytes.HasPrefix(message, []byte("SIP/2.0 200")):
			r.granted <- struct{}{}
		case !bytes.HasPrefix(message, []byte("NOTIFY")):
			r.arrivals <- at
		default:
			answer, echoed := "SIP/2.0 200 OK\r\n", map[string]string{}
			for line := range strings.Lines(string(message)) {
				if name, _, _ := strings.Cut(line, ":"); slices.Contains([]string{"Via", "From", "To", "Call-ID", "CSeq"}, name) {
					answer, echoed[name] = answer+line, line
				}
			}
			_, _ = socket.WriteToUDPAddrPort([]byte(answer+"Content-Length: 0\r\n\r\n"), from) // a loss shows as a retransmission
			if lastCSeq[echoed["Call-ID"]] != echoed["CSeq"] && bytes.Contains(message, r.awaited) {
				lastCSeq[strings.Clone(echoed["Call-ID"])] = strings.Clone(echoed["CSeq"])
				r.mu.Lock()
				r.last = append(r.last[:0], message...)
				r.mu.Unlock()
				r.arrivals <- at
			}
		}
	}
}

// await returns the times from start to the first, the median and the last of an arrival for each subscriber.
func (r *radios) await(b *testing.B, start time.Time) [3]time.Duration {
	var after []time.Duration
	for timeout := time.After(2 * time.Minute); len(after) < subscribers; {
		select {
		case at := <-r.arrivals:
			after = append(after, at.Sub(start))
		case <-timeout:
			b.Fatalf("%d of %d arrived", len(after), subscribers)
		}
	}
	slices.Sort(after)
	return [3]time.Duration{after[0], after[subscribers/2], after[subscribers-1]}
}

func (r *radios) subscribe(b *testing.B, to netip.AddrPort, key *auth.Key, m mode, resource string) {
	const window = 32
	list := `<resource-lists xmlns="urn:ietf:params:xml:ns:resource-lists"><list><entry uri="` + resource + `"/></list></resource-lists>`
	for i := range subscribers + window {
		if i >= window {
			<-r.granted
		}
		if i >= subscribers {
			continue
		}
		token, err := key.Sign(member(i), 0, time.Hour)
		check(b, err)
		socket := r.sockets[i%len(r.sockets)]
		_, err = socket.WriteToUDPAddrPort(fmt.Appendf(nil, "SUBSCRIBE sip:gms@mcx.example.org SIP/2.0\r\n"+
			"Via: SIP/2.0/UDP %[1]s;branch=z9hG4bK%[2]d\r\nFrom: <%[3]s>;tag=%[2]d\r\nTo: <sip:gms@mcx.example.org>\r\nCall-ID: call-%[2]d\r\n"+
			"CSeq: 1 SUBSCRIBE\r\nContact: <sip:radio@%[1]s>\r\nEvent: xcap-diff;diff-processing=%[4]s\r\nAuthorization: Bearer %[5]s\r\n"+
			"Content-Type: application/resource-lists+xml\r\nContent-Length: %[6]d\r\n\r\n%[7]s", socket.LocalAddr(), i, member(i), m, token, len(list), list), to)
		check(b, err)
	}
	r.await(b, time.Now())
}

func heapBytes() float64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return float64(stats.HeapInuse + stats.StackInuse)
}

// BenchmarkFanOut makes one change to the conformance group, grown to 10,000
// members who each subscribe over UDP, and sends as many bare datagrams beside it.
func BenchmarkFanOut(b *testing.B) {
	for _, view := range []string{"whole", "cut-down"} {
		for _, m := range []mode{noPatching, aggregate} {
			b.Run(view+"/"+string(m), func(b *testing.B) { fanOut(b, view == "whole", m) })
		}
	}
}

func fanOut(b *testing.B, listRight bool, m mode) {
	var entries strings.Builder
	for i := range subscribers {
		entries.WriteString(`<entry uri="` + member(i) + `"/>`)
	}
	text := demo.Groups()[slices.IndexFunc(demo.Groups(), func(text string) bool { return strings.Contains(text, demo.GroupA) })]
	text = strings.Replace(text, "</list>", entries.String()+"</list>", 1)
	text = strings.Replace(text, "getting-member-list>true", fmt.Sprint("getting-member-list>", listRight), 1)
	n, key := startNotifier(b)
	owner := xcap.Caller{Identity: auth.Identity{IDs: []string{demo.Owner}, Scopes: auth.AllScopes}}
	ref := xcap.Ref{AUID: groupdoc.AUID, XUI: demo.Owner, Name: "a"}
	_, err := n.Documents.Write(b.Context(), owner, ref, func(*xcap.Version) (*xmldoc.Document, error) { return xmldoc.Parse(text, xmldoc.Limits{}) })
	check(b, err)

	r, bare := newRadios(b, ""), listenUDP(b)
	before := heapBytes()
	r.subscribe(b, n.Endpoint.Addr(), key, m, groups.Ref(demo.GroupA).Path())
	idle := (heapBytes() - before) / subscribers

	var notified, sent [3][]time.Duration
	for change := 0; b.Loop(); change++ {
		time.Sleep(time.Second) // for the last round's progress to be saved
		start := time.Now()
		_, err := n.Documents.Write(b.Context(), owner, ref, func(current *xcap.Version) (*xmldoc.Document, error) {
			return current.Doc.Apply(current.Doc.Root().Child(0).Child(0).SetContent(fmt.Sprint("Name ", change)), xmldoc.Limits{})
		})
		check(b, err)
		for i, d := range r.await(b, start) {
			notified[i] = append(notified[i], d)
		}

		time.Sleep(time.Second)
		r.mu.Lock()
		datagram := append([]byte("X"), r.last[1:]...)
		r.mu.Unlock()
		start = time.Now()
		for i := range subscribers {
			_, err := bare.WriteTo(datagram, r.sockets[i%len(r.sockets)].LocalAddr())
			check(b, err)
		}
		for i, d := range r.await(b, start) {
			sent[i] = append(sent[i], d)
		}
	}
	median := func(all []time.Duration) float64 { slices.Sort(all); return all[len(all)/2].Seconds() * 1000 }
	for i, name := range []string{"first", "median", "last"} {
		b.ReportMetric(median(notified[i]), name+"-ms")
		b.ReportMetric(median(sent[i]), "bare-"+name+"-ms")
	}
	b.ReportMetric(median(notified[2])/median(sent[2]), "x-bare")
	b.ReportMetric(idle, "B/subscription")
	b.ReportMetric(0, "ns/op")
}

func startNotifier(b *testing.B) (*Notifier, *auth.Key) {
	log := slog.New(slog.DiscardHandler)
	st, err := store.OpenPostgres(b.Context(), testenv.Postgres(b))
	check(b, err)
	policy := groups.Policy{StartUp: configuration.NewStartUp(), Users: users.NewPolicy(0)}
	documents, err := xdm.New(b.Context(), st, xdm.Config{MaxBytes: 1 << 24, CacheBytes: 1 << 28, Log: log}, policy.Usages())
	check(b, err)
	secret := keys.NewSecret(b.TempDir(), st)
	groupKeys := keys.NewService(documents, groups.NewService(documents, st, policy), st, keys.Config{
		KMS: kms.NewEmbedded(kms.EmbeddedConfig{URI: "kms.example.org", Signer: "sip:gms@example.org", Seed: secret.KMSSeed}), Secret: secret, Lifetime: time.Hour,
	})
	key, err := auth.OpenKey(b.TempDir())
	check(b, err)
	authenticator, err := auth.New(auth.Config{Key: key, Log: log})
	check(b, err)
	endpoint, err := sipevent.Listen(sipevent.Config{Listen: "127.0.0.1:0", TrustsProxy: authenticator.TrustsProxy, Event: Event, Log: log})
	check(b, err)
	n, err := New(b.Context(), Config{
		Throttle: throttle.New(0, 0),
		Endpoint: endpoint, Documents: documents, Keys: groupKeys, Store: st, Authenticator: authenticator, Log: log, MaxResources: 1000, MaxSubscriptions: 1,
		Root: func(host string) string { return "http://" + host + xcap.RootPath },
	})
	check(b, err)
	ctx, stop := context.WithCancel(b.Context())
	var running sync.WaitGroup
	running.Go(func() { n.Run(ctx) })
	b.Cleanup(func() {
		stop()
		running.Wait()
		documents.Close()
		check(b, st.Close())
	})
	return n, key
}
