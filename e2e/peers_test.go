package e2e

import (
	"bufio"
	"context"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/mcx-gms/gms/internal/testenv"
)

// kamailio also looks where Debian puts it, which is on root's PATH only.
func kamailio(t *testing.T) string {
	t.Helper()
	if path, err := exec.LookPath("/usr/sbin/kamailio"); err == nil {
		return path
	}
	return testenv.Tool(t, "kamailio")
}

func testdata(t *testing.T, name string) string {
	t.Helper()
	path, err := filepath.Abs(filepath.Join("testdata", name))
	must(t, err)
	return path
}

// sipp is one call of a scenario.
type sipp struct {
	*process
	t    *testing.T
	log  string
	read int
}

// sipp subscribes to a resource through a first hop, with the client's token.
func (c client) sipp(t *testing.T, scenario, network, hop, resource string) *sipp {
	t.Helper()
	must(t, c.err)
	dir := t.TempDir()
	host, port, err := net.SplitHostPort(reserveAddress(t))
	must(t, err)
	s := &sipp{t: t, log: filepath.Join(dir, "notifications")}
	s.process = spawn(t, command(t.Context(), dir, testenv.Tool(t, "sipp"), hop,
		"-sf", testdata(t, scenario), "-m", "1", "-t", network[:1]+"1", "-nostdin",
		"-i", host, "-p", port, "-bind_local", "-ci", host, "-mi", host,
		"-key", "token", c.token(), "-key", "resource", relative(resource), "-trace_logs", "-log_file", s.log))
	return s
}

// next returns the next NOTIFY that the scenario has logged.
func (s *sipp) next() notification {
	s.t.Helper()
	var logged []string
	s.await(s.t, "sipp gets a NOTIFY", func() bool {
		log, _ := os.ReadFile(s.log) // it is made with the first
		logged = strings.Split(string(log), "====")
		return len(logged) > s.read+1
	})
	_, text, _ := strings.Cut(logged[s.read], "NOTIFY ")
	s.read++
	m, err := readSIP(bufio.NewReader(strings.NewReader("NOTIFY " + text)))
	must(s.t, err)
	return readNotification(s.t, m)
}

// startKamailio returns the address of a record-routing proxy in front of the server.
func (s *server) startKamailio(t *testing.T, network string) string {
	t.Helper()
	address := reserveAddress(t)
	s.runKamailio(t, address, network)
	return address
}

// runKamailio starts the proxy at an address, and returns a function that stops it.
func (s *server) runKamailio(t *testing.T, address, network string, flags ...string) (stop func()) {
	t.Helper()
	dir := t.TempDir()
	flags = append([]string{
		"-DD", "-E", "-f", testdata(t, "kamailio.cfg"), "-w", dir, "-Y", dir, "-l", "udp:" + address, "-l", "tcp:" + address,
		"-A", `GMS="sip:` + s.addressOf(t, "SIP") + ";transport=" + network + `"`,
	}, flags...)
	ctx, cancel := context.WithCancel(t.Context())
	p := spawn(t, withItsChildren(command(ctx, dir, kamailio(t), flags...)))
	p.await(t, "Kamailio listens", func() bool {
		conn, err := net.Dial("tcp", address)
		return err == nil && conn.Close() == nil
	})
	return func() {
		cancel()
		<-p.exited
	}
}

func TestSubscriptionOutlivesTheConnectionOfAProxyThatRoutesByName(t *testing.T) {
	t.Parallel()
	s, address := onSQLite(t).startSIP(t), reserveAddress(t)
	proxy, err := net.ResolveUDPAddr("udp", address)
	must(t, err)
	name := "core.test:" + strconv.Itoa(proxy.Port)
	byName := []string{"-A", `PROXY_NAME="core.test"`}
	stop := s.runKamailio(t, address, "tcp", byName...)

	first, r := s.createOpen(t, fire), s.as(userA).unconnectedRadio(t, "udp")
	r.send = r.packetsTo(proxy)
	r.ask(listOf(byID(fire))).is(t, 200).hasHeader(t, "Record-Route", name)
	r.next().tells(t, change{byID(fire), "", first}).hasHeader(t, "Record-Route", name)
	// This is answered after the proxy has passed on the radio's 200.
	r.target, r.to = "sip:gms@"+domain, "<sip:gms@"+domain+">"
	r.exchange(r.compose("OPTIONS", "")).is(t, 200)

	stop()
	s.runKamailio(t, address, "tcp", byName...)
	second := s.rename(t, fire, "Second")
	r.next().tells(t, change{byID(fire), first, second}).hasHeader(t, "X-Proxy", "kamailio")
}

func TestSippLivesOutASubscription(t *testing.T) {
	t.Parallel()
	s := onSQLite(t).startSIP(t)
	for _, route := range []string{"udp", "tcp", "udp-kamailio", "tcp-kamailio"} {
		t.Run(route, func(t *testing.T) {
			network, _, proxied := strings.Cut(route, "-")
			hop := s.addressOf(t, "SIP")
			if proxied {
				hop = s.startKamailio(t, network)
			}
			id, c := groupOf(t), s.as(userA)
			address, first := byID(id), s.createOpen(t, id)
			local, peer := c.copyOf(t, address), c.sipp(t, "life.xml", network, hop, address)
			peer.next().tells(t, change{address, "", first})
			second := s.rename(t, id, "Second")
			n := peer.next()
			local.apply(t, n).equals(t, c.copyOf(t, address))
			if proxied {
				n.hasHeader(t, "X-Proxy", "kamailio")
			}
			peer.next().tells(t, change{address, "", second})
			peer.next().ends(t, "timeout")
			peer.succeeds(t)
		})
	}
}

func TestSippSubscribesAsMCOPDoes(t *testing.T) {
	t.Parallel()
	s := onSQLite(t).startSIP(t)
	c, address, first := s.as(userA), groupsRoot+"/global/byGroup/"+fire, s.createOpen(t, fire)
	peer := c.sipp(t, "mcop.xml", "udp", s.addressOf(t, "SIP"), address)
	peer.next().tells(t, change{address, "", first})
	s.rename(t, fire, "Second")
	peer.next().tells(t, change{address, first, c.etagOf(t, address)}).hasNoPatch(t)
	peer.succeeds(t)
}

func sippOutlivesItsReplica(t *testing.T) {
	d := onPostgres(t)
	// Nobody else may take the port, since sipp's last answer can still go there.
	a, b := d.startSIP(t, "--sip-listen", reserveAddress(t)), d.startSIP(t)
	first, c := b.createOpen(t, fire), b.as(userA)
	local, peer := c.copyOf(t, byID(fire)), c.sipp(t, "follow.xml", "udp", a.addressOf(t, "SIP"), byID(fire))
	peer.next().tells(t, change{byID(fire), "", first})
	b.rename(t, fire, "At another replica")
	last := peer.next()
	local.apply(t, last).equals(t, c.copyOf(t, byID(fire)))

	a.kill(t)
	killed := time.Now()
	for _, name := range []string{"After the kill", "Farewell"} {
		for etag := b.rename(t, fire, name); local.etag != etag; {
			n := peer.next()
			if n.number("CSeq") <= last.number("CSeq") {
				t.Errorf("CSeq %d came after %d", n.number("CSeq"), last.number("CSeq"))
			}
			// The last NOTIFY before a crash may be told again.
			last = n
			for _, document := range n.diff.SelectElements("document") {
				if changeIn(document).next == local.etag {
					n.diff.RemoveChild(document)
				}
			}
			local.apply(t, n)
		}
		local.equals(t, c.copyOf(t, byID(fire)))
	}
	if waited := time.Since(killed); waited > 30*time.Second {
		t.Errorf("the takeover took %v", waited)
	}
	peer.succeeds(t)
}
