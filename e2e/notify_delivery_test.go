package e2e

import (
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

func TestTheFirstChangeDoesNotWaitForTheInterval(t *testing.T) {
	t.Parallel()
	s := onSQLite(t).startSIP(t, "--notify-interval", "10m")
	first, r := s.createOpen(t, fire), s.as(userA).radio(t, "udp")
	r.subscribe(byID(fire))
	second := s.rename(t, fire, "Second")
	r.next().tells(t, change{byID(fire), first, second})

	// Nor does the answer to a refresh (RFC 6665 §4.2.1.2).
	third := s.rename(t, fire, "Third")
	r.ask("").is(t, 200)
	r.next().tells(t, change{byID(fire), second, third})
}

func TestSubscriptionsPerIdentityAreLimited(t *testing.T) {
	withServer(t, func(t *testing.T, s *server) {
		s.createOpen(t, fire)
		one, two := s.as(userA).radio(t, "udp"), s.as(userA).radio(t, "udp")
		one.subscribe(byID(fire))
		two.ask(listOf(byID(fire))).is(t, 403)
		one.subscribe(byID(fire), capsAddress).isActive(t)
		for _, c := range []client{s.as(userB), s.asAdmin(), s.asAdmin(), s.as(callServer, "server"), s.as(callServer, "server")} {
			c.radio(t, "udp").subscribe(byID(fire)).isActive(t)
		}
		one.ask("", "Expires: 0").is(t, 200)
		one.next().ends(t, "timeout")
		eventually(t, "the place is free", func() bool { two.newDialog(); return two.ask(listOf(byID(fire))).hasStatus(200) })
	}, "--sip-listen", "127.0.0.1:0", "--max-subscriptions", "1")
}

// nextAfter passes over a repeat of the NOTIFY that gave an ETag, which a crash allows.
func (r *radio) nextAfter(etag string) notification {
	r.t.Helper()
	n := r.next()
	if told := n.changes(); len(told) == 1 && told[0].next == etag {
		return r.next()
	}
	return n
}

func TestASubscriptionOutlivesARestart(t *testing.T) {
	onBothStores(t, func(t *testing.T, d *deployment) {
		address := reserveAddress(t)
		s := d.startSIP(t, "--sip-listen", address)
		s.createOpen(t, fire)
		r, first := s.as(userA).radio(t, "udp"), s.as(userA).etagOf(t, byID(fire))
		r.subscribe(byID(fire))
		// The answer comes after the server has read the 200 to its NOTIFY.
		r.exchange(r.compose("OPTIONS", "")).is(t, 200)

		s.signal(t, syscall.SIGTERM)
		s.exitCode(t)
		withoutSIP := d.start(t)
		missed := withoutSIP.rename(t, fire, "Missed")
		withoutSIP.kill(t)
		s = d.startSIP(t, "--sip-listen", address)
		r.nextAfter(first).isActive(t).tells(t, change{byID(fire), first, missed})

		s.kill(t)
		s = d.startSIP(t, "--sip-listen", address)
		latest := s.rename(t, fire, "After the crash")
		if told := r.nextAfter(missed).isActive(t).changes(); len(told) != 1 || told[0].next != latest {
			t.Fatalf("got %+v, want the change to %s", told, latest)
		}
		r.ask("", "Authorization:").is(t, 200)
		r.next().tells(t, change{byID(fire), "", latest})
	})
}

func TestAGroupThatCameJustBeforeACrashIsReportedWhenItGoes(t *testing.T) {
	t.Parallel()
	d, address := onSQLite(t), reserveAddress(t)
	s := d.startSIP(t, "--sip-listen", address)
	s.createOpen(t, police)
	r := s.as(userA).radio(t, "udp")
	r.subscribe(byID(police), byID(fire)).tells(t, change{byID(police), "", s.as(userA).etagOf(t, byID(police))})

	s.createOpen(t, fire)
	etag := s.as(userA).etagOf(t, byID(fire))
	r.hold().tells(t, change{byID(fire), "", etag}) // unanswered, so that the server cannot save it as heard
	s.kill(t)
	withoutSIP := d.start(t)
	withoutSIP.as(owner).delete(byID(fire)).is(t, 200)
	withoutSIP.kill(t)

	d.startSIP(t, "--sip-listen", address)
	r.next().isActive(t).tells(t, change{byID(fire), etag, ""})
}

func TestTheStoreHoldsNoToken(t *testing.T) {
	t.Parallel()
	s := onSQLite(t).startSIP(t)
	s.createOpen(t, fire)
	r := s.as(userA).radio(t, "udp")
	r.ask(withToken(listOf(byID(fire)), r.token), multipartHeader).is(t, 200)
	r.next()
	s.signal(t, syscall.SIGTERM)
	s.exitCode(t)

	files, err := filepath.Glob(filepath.Join(s.dataDir(), "*"))
	must(t, err)
	var stored strings.Builder
	for _, file := range files {
		content, err := os.ReadFile(file)
		must(t, err)
		stored.Write(content)
	}
	if dialog, token := strings.Contains(stored.String(), r.callID), strings.Contains(stored.String(), signatureOf(r.token)); !dialog || token {
		t.Errorf("the store holds the dialog: %v, and its token: %v", dialog, token)
	}
}

func TestReplicasShareSubscriptions(t *testing.T) {
	t.Parallel()
	d := onPostgres(t)
	a, b := d.startSIP(t), d.startSIP(t)
	first, r, other := a.createOpen(t, fire), a.as(userA).radio(t, "udp"), b.as(userB).radio(t, "tcp")
	r.subscribe(byID(fire))
	other.subscribe(byID(fire))
	second := b.rename(t, fire, "At another replica")
	r.next().tells(t, change{byID(fire), first, second}).hasHeader(t, "Via", a.addressOf(t, "SIP"))
	other.next().tells(t, change{byID(fire), first, second})

	r.turnTo(b)
	r.ask("", "Authorization:").is(t, 200)
	r.next().isActive(t).hasHeader(t, "Via", b.addressOf(t, "SIP"))
	third := a.rename(t, fire, "After the refresh")
	r.next().tells(t, change{byID(fire), second, third}).hasHeader(t, "Via", b.addressOf(t, "SIP"))
	other.next()
	r.exchange(r.compose("OPTIONS", "")).is(t, 200)

	b.signal(t, syscall.SIGTERM)
	b.exitCode(t)
	fourth := a.rename(t, fire, "After the handover")
	r.nextAfter(third).tells(t, change{byID(fire), third, fourth}).hasHeader(t, "Via", a.addressOf(t, "SIP"))
}
