package e2e

import (
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"net"
	"net/http/httptest"
	"strings"
	"syscall"
	"testing"
)

func TestTheLifeOfASubscription(t *testing.T) {
	withServer(t, func(t *testing.T, s *server) {
		other := s.createOpen(t, police)
		for _, network := range []string{"udp", "tcp"} {
			t.Run(network, func(t *testing.T) {
				id, r := groupOf(t), s.as(userA).radio(t, network)
				first := s.createOpen(t, id)

				ok := r.ask(withToken(listOf(byID(id)), r.token), multipartHeader, "Authorization:", "Expires: 600").is(t, 200)
				ok.hasHeader(t, "Expires", "600").hasHeader(t, "To", ";tag=").hasHeader(t, "Contact", s.addressOf(t, "SIP"))
				n := r.next().isActive(t).cameBy(t, network).tells(t, change{byID(id), "", first})
				n.hasHeader(t, "From", r.to).hasHeader(t, "To", ";tag=radio").hasHeader(t, "Contact", "sip:").hasHeader(t, "Max-Forwards", "")
				if root := n.diff.SelectAttrValue("xcap-root", ""); root != s.url+"/xcap-root/" || !strings.HasPrefix(n.line, "NOTIFY sip:radio@"+r.address) {
					t.Errorf("%s has the XCAP root %q", n.line, root)
				}

				second := s.rename(t, id, "Second")
				r.next().isActive(t).tells(t, change{byID(id), first, second}).hasNoPatch(t)

				r.ask("", "Authorization:", "Expires: 300").is(t, 200).hasHeader(t, "Expires", "300")
				r.next().isActive(t).tells(t, change{byID(id), "", second})

				r.subscribe(byID(police)).tells(t, change{byID(police), "", other})
				s.rename(t, id, "No longer listed")
				previous := other
				other = s.rename(t, police, network)
				r.next().tells(t, change{byID(police), previous, other})

				r.ask("", "Expires: 0").is(t, 200).hasHeader(t, "Expires", "0")
				r.next().ends(t, "timeout")
				r.ask("").is(t, 481)

				// A fetch (RFC 6665 §4.4.3).
				r.newDialog()
				r.ask(listOf(byID(police)), "Expires: 0").is(t, 200)
				r.next().ends(t, "timeout").tells(t, change{byID(police), "", other})
				r.ask("").is(t, 481)
			})
		}
	}, "--sip-listen", "127.0.0.1:0", "--notify-interval", "1ms")
}

func TestSubscribeIsRefusedWithTheRightStatus(t *testing.T) {
	t.Parallel()
	s := onSQLite(t).startSIP(t, "--max-resources", "2")
	etag := s.createOpen(t, fire)
	s.create(t, group{id: police})
	list := listOf(byID(fire))
	for name, c := range map[string]struct {
		body, header string
		status       int
		says, part   string
	}{
		"too brief":            {list, "Expires: 59", 423, "Min-Expires", "60"},
		"another package":      {list, "Event: presence", 489, "Allow-Events", "xcap-diff"},
		"no package":           {list, "Event:", 489, "Allow-Events", "xcap-diff"},
		"an entry's bad form":  {listOf("resource-lists/index"), "", 403, "Warning", "{AUID}/users/{XUI}/{name}"},
		"another type":         {list, "Content-Type: text/plain", 415, "Accept", listsType},
		"an unknown dialog":    {body: list, header: "To: <sip:gms@" + domain + ">;tag=unknown", status: 481},
		"nothing acceptable":   {body: list, header: "Accept: application/xcap-diff+xml;q=0", status: 406},
		"no credentials":       {body: list, header: "Authorization:", status: 403},
		"a bad token":          {body: list, header: "Authorization: Bearer x", status: 403},
		"a bad token inside":   {body: withToken(list, "x"), header: multipartHeader, status: 403},
		"all refused":          {body: listOf(listsOf(userB), byID(police)), status: 403},
		"another's document":   {body: listOf(listsOf(userB)), status: 403},
		"a body cut short":     {body: list[:80], status: 400},
		"no body":              {status: 400},
		"no Contact":           {body: list, header: "Contact:", status: 400},
		"an Expires of a word": {body: list, header: "Expires: soon", status: 400},
		"too many resources":   {body: listOf(byID(fire), listsOf(userA), capsAddress), status: 413},
	} {
		t.Run(name, func(t *testing.T) {
			r := s.as(userA).radio(t, "udp")
			headers := []string{"Subject: test"}
			if c.header != "" {
				headers = []string{c.header}
			}
			if c.header == multipartHeader {
				headers = append(headers, "Authorization:")
			}
			if refusal := r.ask(c.body, headers...).is(t, c.status); c.says != "" {
				refusal.hasHeader(t, c.says, c.part)
			}
			// A NOTIFY for the refused dialog would come before this one's.
			r.newDialog()
			r.subscribe(byID(fire)).tells(t, change{byID(fire), "", etag})
		})
	}
}

func TestSIPDetails(t *testing.T) {
	t.Parallel()
	s := onSQLite(t).startSIP(t)
	run := func(name string, test func(t *testing.T, r *radio, id, etag string)) {
		t.Run(name, func(t *testing.T) { test(t, s.as(userA).radio(t, "udp"), groupOf(t), s.createOpen(t, groupOf(t))) })
	}

	run("OPTIONS needs no credentials", func(t *testing.T, _ *radio, _, _ string) {
		for _, network := range []string{"udp", "tcp"} {
			r := s.anonymous().radio(t, network)
			r.exchange(r.compose("OPTIONS", "", "Event:", "Accept:")).is(t, 200).hasHeader(t, "Allow", "SUBSCRIBE").hasHeader(t, "Allow-Events", "xcap-diff")
			r.exchange(r.compose("MESSAGE", "")).is(t, 405).hasHeader(t, "Allow", "SUBSCRIBE")
		}
	})
	run("Expires is at most an hour", func(t *testing.T, r *radio, id, _ string) {
		r.token = s.tokenFor(t, userA, "2h")
		r.ask(listOf(byID(id))).is(t, 200).hasHeader(t, "Expires", "3600")
		r.next().isActive(t)
		r.ask("", "Expires: 4294967295").is(t, 200).hasHeader(t, "Expires", "3600")
	})
	run("compact headers", func(t *testing.T, r *radio, id, etag string) {
		compact := strings.NewReplacer("\nVia:", "\nv:", "\nFrom:", "\nf:", "\nTo:", "\nt:", "\nCall-ID:", "\ni:",
			"\nContact:", "\nm:", "\nEvent:", "\no:", "\nContent-Type:", "\nc:", "\nContent-Length:", "\nl:")
		r.exchange(compact.Replace(r.compose("SUBSCRIBE", listOf(byID(id))))).is(t, 200)
		r.next().tells(t, change{byID(id), "", etag})
	})
	run("the id of Event is repeated", func(t *testing.T, r *radio, id, _ string) {
		r.event = "xcap-diff;id=7"
		r.subscribe(byID(id)).hasHeader(t, "Event", "id=7") // RFC 6665 §8.2.1
	})
	run("a retransmitted SUBSCRIBE makes one subscription", func(t *testing.T, r *radio, id, etag string) {
		request := r.compose("SUBSCRIBE", listOf(byID(id)))
		to := r.exchange(request).is(t, 200).header.Get("To")
		r.next()
		r.exchange(request).is(t, 200).hasHeader(t, "To", to)
		renamed := s.rename(t, id, "Renamed")
		r.next().tells(t, change{byID(id), etag, renamed})
	})
	run("a SUBSCRIBE out of order is refused", func(t *testing.T, r *radio, id, _ string) {
		r.cseq = 10
		r.subscribe(byID(id))
		r.cseq = 5
		r.ask("", "Expires: 0").is(t, 500) // RFC 3261 §12.2.2
	})
	run("a NOTIFY is retransmitted and alone in flight", func(t *testing.T, r *radio, id, etag string) {
		r.ask(listOf(byID(id))).is(t, 200)
		first := r.hold()
		renamed := s.rename(t, id, "Renamed")
		for range 2 {
			again := receive(t, "a retransmission", r.requests)
			if again.hasHeader(t, "Via", first.header.Get("Via")); again.body != first.body {
				t.Fatalf("while one NOTIFY had no answer, another came:\n%s", again.body)
			}
		}
		first.respond(t, "200 OK")
		r.next().tells(t, change{byID(id), etag, renamed})
	})
	run("481 to a NOTIFY ends the subscription", func(t *testing.T, r *radio, id, _ string) {
		r.ask(listOf(byID(id))).is(t, 200)
		r.hold().respond(t, "481 Subscription Does Not Exist")
		// While the dialog lasts, this is refused and changes nothing.
		eventually(t, "the dialog is gone", func() bool { return r.ask(listOf(listsOf(userB)), "Authorization:").hasStatus(481) })
	})
	run("a route set is kept in order", func(t *testing.T, proxy *radio, id, _ string) {
		behind := reserveAddress(t)
		routes := []string{"<sip:" + proxy.address + ";lr>", "<sip:" + behind + ";lr;hop=2>"}
		ok := proxy.ask(listOf(byID(id)), "Record-Route: "+routes[0], "Record-Route: "+routes[1], "Contact: <sip:radio@"+behind+">").is(t, 200)
		ok.hasHeader(t, "Record-Route", strings.Join(routes, ", "))
		if n := proxy.next().hasHeader(t, "Route", strings.Join(routes, ", ")); n.line != "NOTIFY sip:radio@"+behind+" SIP/2.0" {
			t.Errorf("the request line is %s", n.line)
		}
	})
	run("Contact cannot name another host", func(t *testing.T, r *radio, id, etag string) {
		third, err := net.ListenPacket("udp", strings.Replace(r.address, "127.0.0.1", "127.0.0.2", 1))
		if err != nil {
			t.Skipf("there is no second loopback address: %v", err)
		}
		closeAtEnd(t, third)
		r.ask(listOf(byID(id)), "Contact: <sip:radio@"+third.LocalAddr().String()+">").is(t, 200)
		r.next().tells(t, change{byID(id), "", etag})
	})
	run("another identity changes nothing, and a new target needs credentials", func(t *testing.T, r *radio, id, etag string) {
		r.subscribe(byID(id))
		asUserB := "Authorization: Bearer " + s.as(userB).token()
		r.ask(listOf(capsAddress), asUserB).is(t, 403)
		r.ask("", "Authorization:", "Contact: <sip:radio@"+reserveAddress(t)+">").is(t, 403)
		renamed := s.rename(t, id, "Renamed")
		r.next().tells(t, change{byID(id), etag, renamed})
	})
}

func (s *server) tokenFor(t *testing.T, user, ttl string) string {
	t.Helper()
	out := gms(s.dir, "token", "--user", user, "--ttl", ttl)
	if out.code != 0 {
		t.Fatalf("gms token: %+v", out)
	}
	return strings.TrimSpace(out.stdout)
}

func TestAnAssertedIdentityCountsOnlyFromAProxyOverTCP(t *testing.T) {
	t.Parallel()
	asserted, list := "P-Asserted-Identity: <"+callServer+">", listOf(byID(demoA))
	s := onSQLite(t).startSIP(t, "--demo", "--server", callServer, "--trusted-proxy", "127.0.0.1/32")
	s.anonymous().radio(t, "udp").ask(list, asserted).is(t, 403)
	r := s.anonymous().radio(t, "tcp")
	r.ask(list, asserted).is(t, 200)
	r.next().tells(t, change{byID(demoA), "", s.asAdmin().etagOf(t, byID(demoA))})

	s = onSQLite(t).startSIP(t, "--demo", "--server", callServer)
	s.anonymous().radio(t, "tcp").ask(list, asserted).is(t, 403)
}

func TestSubscribesOverTLS(t *testing.T) {
	t.Parallel()
	donor := httptest.NewTLSServer(nil)
	donor.Close()
	key, err := x509.MarshalPKCS8PrivateKey(donor.TLS.Certificates[0].PrivateKey)
	must(t, err)
	d := onSQLite(t)
	s := d.startSIP(t, "--sip-tls-listen", "127.0.0.1:0",
		"--tls-cert", writeFile(t, d.dir, "cert.pem", string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: donor.Certificate().Raw}))),
		"--tls-key", writeFile(t, d.dir, "key.pem", string(pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: key}))))
	roots := x509.NewCertPool()
	roots.AddCert(donor.Certificate())
	s.transport.TLSClientConfig = &tls.Config{RootCAs: roots}
	first := s.createOpen(t, fire)

	r := s.as(userA).unconnectedRadio(t, "tls")
	conn, err := tls.Dial("tcp", s.addressOf(t, "SIP over TLS"), &tls.Config{RootCAs: roots})
	must(t, err)
	r.use(conn)
	r.subscribe(byID(fire)).tells(t, change{byID(fire), "", first}).hasHeader(t, "Via", "SIP/2.0/TLS")
	second := s.rename(t, fire, "Second")
	r.next().cameBy(t, "tcp").tells(t, change{byID(fire), first, second})
}

func TestAMalformedMessageGets400OrSilenceAndLeaksNoToken(t *testing.T) {
	t.Parallel()
	s := onSQLite(t).startSIP(t)
	etag, c := s.createOpen(t, fire), s.as(userA)
	body := withToken(listOf(byID(fire)), c.token())
	for _, network := range []string{"udp", "tcp"} {
		for _, damage := range [][2]string{
			{" SIP/2.0\r\n", "\r\n"},
			{"SUBSCRIBE sip:", "SUBSCRIBE \x00<"},
			{"\nVia: ", "\nX-Via: "},
			{"\nFrom: ", "\nX-From: "},
			{"\nTo: ", "\nX-To: "},
			{"\nCall-ID: ", "\nX-Call-ID: "},
			{"\nCSeq: ", "\nX-CSeq: "},
			{"\nCSeq: ", "\nCSeq: x"},
			{"\nContact: <", "\nContact: <<\r\nX: "},
			{"\nAuthorization: ", "\nAuthorization "},
			{"\nContent-Length: ", "\nContent-Length: -"},
			{"\nContent-Length: ", "\nContent-Length: 99999999999"},
			{"boundary=part", "boundary="},
			{"</mcpttString>", "</mcpttStrinG>"},
		} {
			r := c.radio(t, network)
			must(t, r.send(strings.Replace(r.compose("SUBSCRIBE", body, multipartHeader), damage[0], damage[1], 1)))
			// Whatever has come back by the end of the test counts.
			defer func() {
				for len(r.responses) > 0 {
					if m := <-r.responses; !m.hasStatus(400) && !m.hasStatus(100) && !m.hasStatus(413) && !m.hasStatus(513) {
						t.Errorf("%q for %q over %s: %s", damage[1], damage[0], network, m.line)
					}
				}
			}()
		}
		c.radio(t, network).subscribe(byID(fire)).tells(t, change{byID(fire), "", etag})
	}
	s.signal(t, syscall.SIGTERM)
	if code := s.exitCode(t); code != 0 {
		t.Errorf("the server's exit code is %d", code)
	}
	if log := s.stdout.String() + s.stderr.String(); strings.Contains(log, signatureOf(c.token())) {
		t.Errorf("the token is in the log:\n%s", log)
	}
}

func signatureOf(token string) string { return token[strings.LastIndexByte(token, '.')+1:] }

func TestOfTwoRefreshesThatOverlapTheLaterIsGranted(t *testing.T) {
	t.Parallel()
	s := onSQLite(t).startSIP(t)
	s.createOpen(t, fire)
	r := s.as(userA).radio(t, "tcp")
	r.subscribe(byID(fire))
	for range 20 {
		r.exchange(r.compose("SUBSCRIBE", "")+r.compose("SUBSCRIBE", "")).is(t, 200)
	}
}
