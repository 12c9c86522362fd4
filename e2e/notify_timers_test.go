package e2e

import (
	"fmt"
	"sync"
	"testing"
	"time"
)

// These wait on the server's clock. They run all at once, where t.Parallel
// would let only one for each processor wait.
func TestWhatTakesTime(t *testing.T) {
	t.Parallel()
	var tests sync.WaitGroup
	for name, test := range map[string]func(*testing.T){
		"a subscription expires":                     aSubscriptionExpires,
		"a subscription ends with its token":         aSubscriptionEndsWithItsToken,
		"a rule's validity ends":                     aRulesValidityEnds,
		"changes within the interval are merged":     changesWithinTheIntervalAreMerged,
		"a dead subscriber delays nobody and goes":   aDeadSubscriberIsDropped,
		"sipp gets patches after its replica's kill": sippOutlivesItsReplica,
		"a busy subscriber is waited for":            aBusySubscriberIsWaitedFor,
		"Retry-After does not put off the end":       retryAfterDoesNotPutOffTheEnd,
		"a watch has heartbeats":                     aWatchHasHeartbeats,
		"a watch ends with its token":                aWatchEndsWithItsToken,
	} {
		tests.Go(func() { t.Run(name, test) })
	}
	tests.Wait()
}

func aSubscriptionExpires(t *testing.T) {
	s := onSQLite(t).startSIP(t, "--sip-min-expires", "1s")
	r, start := s.as(userA).radio(t, "udp"), time.Now()
	r.ask(listOf(capsAddress), "Expires: 3").is(t, 200).hasHeader(t, "Expires", "3")
	r.next()
	r.next().ends(t, "timeout")
	if lasted := time.Since(start); lasted < 2*time.Second {
		t.Errorf("a subscription for 3 s lasted %v", lasted)
	}
	r.ask("").is(t, 481)
}

func aSubscriptionEndsWithItsToken(t *testing.T) {
	s := onSQLite(t).startSIP(t, "--sip-min-expires", "1s")
	r := s.bearer(s.tokenFor(t, userA, "15s")).radio(t, "udp")
	for _, headers := range [][]string{{"Expires: 600"}, {"Expires: 600", "Authorization:"}} {
		if granted := r.ask(listOf(capsAddress), headers...).is(t, 200).number("Expires"); granted > 15 {
			t.Fatalf("a token for 15 s got a subscription for %d s", granted)
		}
		r.next().isActive(t)
	}
	r.next().ends(t, "timeout")
}

func aRulesValidityEnds(t *testing.T) {
	s := onSQLite(t).startSIP(t)
	c := s.as(userA)
	r := c.radio(t, "tcp").inMode("aggregate")
	must(t, s.as(owner).err)
	until := time.Now().Add(10 * time.Second).UTC().Format(time.RFC3339)
	s.create(t, group{id: fire, list: entries(userA, userB), rules: rule("shift",
		"<cp:validity><cp:from>2000-01-01T00:00:00Z</cp:from><cp:until>"+until+"</cp:until></cp:validity>", seeMembers)})
	local := c.copyOf(t, byID(fire))
	r.subscribe(byID(fire)).tells(t, change{byID(fire), "", local.etag})
	local.apply(t, r.next()).equals(t, c.copyOf(t, byID(fire)))
	c.get(byID(fire)).hasMembers(t, userA)
}

func changesWithinTheIntervalAreMerged(t *testing.T) {
	const interval = 5 * time.Second // the default, and that of RFC 5875 §4.10
	s := onSQLite(t).start(t, "--sip-listen", "127.0.0.1:0")
	s.createOpen(t, fire)
	r := s.as(userA).radio(t, "udp")
	r.subscribe(byID(fire))
	start, second := time.Now(), s.rename(t, fire, "Second")
	r.next()
	s.rename(t, fire, "Third")
	fourth := s.rename(t, fire, "Fourth")
	r.next().tells(t, change{byID(fire), second, fourth})
	if waited := time.Since(start); waited < interval {
		t.Errorf("two NOTIFYs came within %v", waited)
	}
}

func aBusySubscriberIsWaitedFor(t *testing.T) {
	s := onSQLite(t).startSIP(t)
	etag, r := s.createOpen(t, fire), s.as(userA).radio(t, "tcp")
	r.ask(listOf(byID(fire))).is(t, 200)
	n := r.hold()
	// Without Retry-After the first wait is one second, and the fourth error ends the subscription.
	for _, seconds := range []int{2, 1, 1, 1} {
		start := time.Now()
		n.respond(t, fmt.Sprint("503 Service Unavailable\r\nRetry-After: ", seconds))
		n = r.hold().isActive(t).tells(t, change{byID(fire), "", etag})
		if waited := time.Since(start); waited < time.Duration(seconds)*time.Second {
			t.Errorf("after Retry-After: %d the NOTIFY came in %v", seconds, waited)
		}
	}

	// Some statuses end it whatever else they say (RFC 6665 §4.2.2).
	n.respond(t, "480 Temporarily Unavailable\r\nRetry-After: 1")
	eventually(t, "the dialog is gone", func() bool { return r.ask(listOf(listsOf(userB))).hasStatus(481) })
}

func retryAfterDoesNotPutOffTheEnd(t *testing.T) {
	s := onSQLite(t).startSIP(t, "--sip-min-expires", "1s")
	r := s.as(userA).radio(t, "tcp")
	r.ask(listOf(capsAddress), "Expires: 3").is(t, 200)
	r.hold().respond(t, "503 Service Unavailable\r\nRetry-After: 86400")
	r.next().ends(t, "timeout")
}

func aDeadSubscriberIsDropped(t *testing.T) {
	s := onSQLite(t).startSIP(t, "--max-subscriptions", "1")
	etag, dead, alive := s.createOpen(t, fire), s.as(userA).radio(t, "udp"), s.as(userB).radio(t, "udp")
	dead.subscribe(byID(fire))
	alive.subscribe(byID(fire))
	for i := range 5 {
		previous := etag
		etag = s.rename(t, fire, fmt.Sprint("Name ", i))
		alive.next().tells(t, change{byID(fire), previous, etag})
	}
	successor := s.as(userA).radio(t, "udp")
	successor.ask(listOf(byID(fire))).is(t, 403)

	// Timer E allows eleven copies before timer F (RFC 3261 §17.1.2.2).
	first := dead.hold()
	for range 9 {
		receive(t, "a retransmission", dead.requests).hasHeader(t, "Via", first.header.Get("Via"))
	}
	eventually(t, "its place is free", func() bool {
		successor.newDialog()
		return successor.ask(listOf(byID(fire))).hasStatus(200)
	})
	dead.ask("").is(t, 481)
}
