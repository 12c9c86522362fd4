//go:build unix

package e2e

import (
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/mcx-gms/gms/internal/testenv"
)

const staleHeader = "Gms-Stale"

// isStale expects a status, marked with the seconds since the database last answered.
func (a answer) isStale(t *testing.T, status int) answer {
	t.Helper()
	if _, err := strconv.ParseUint(a.is(t, status).header.Get(staleHeader), 10, 32); err != nil {
		t.Errorf("%s: %s is %q, want seconds", a.request, staleHeader, a.header.Get(staleHeader))
	}
	return a
}

func (a answer) isFresh() bool { return a.status == http.StatusOK && a.header.Get(staleHeader) == "" }

// outage is a replica whose way to the database can fail, beside another that keeps its own.
type outage struct {
	other, cutOff *server
	way           *faultyProxy
	database      string
}

// prepareOutage starts only the other replica.
func prepareOutage(t *testing.T) *outage {
	d := deploy(t, "")
	d.program = plainBinary
	databaseURL := testenv.Postgres(t)
	address, err := url.Parse(databaseURL)
	must(t, err)
	return &outage{other: d.startSIP(t, "--kms-embedded", "--database-url", databaseURL), way: startFaultyProxy(t, address.Host), database: databaseURL}
}

func (o *outage) start(t *testing.T, duration string) *server {
	address, err := url.Parse(o.database)
	must(t, err)
	address.Host = o.way.address
	o.cutOff = o.other.startSIP(t, "--kms-embedded", "--database-url", address.String(), "--serve-stale", duration)
	return o.cutOff
}

func (o *outage) end(t *testing.T) {
	t.Helper()
	address, err := url.Parse(o.database)
	must(t, err)
	o.way.leadTo(address.Host)
	o.way.resume()
	eventually(t, "answers are fresh again", func() bool { return o.cutOff.asAdmin().get(byID(police)).isFresh() })
}

// beginOnceLoaded cuts the replica off, and tries again until it has loaded enough by itself.
// While it has the database, it is asked only for the police's group.
func (o *outage) beginOnceLoaded(t *testing.T, isLoaded func() bool) {
	t.Helper()
	eventually(t, "the replica has loaded everything", func() bool {
		time.Sleep(300 * time.Millisecond) // for the loading, which nothing but an outage shows
		o.way.turnAway()
		if isLoaded() {
			return true
		}
		o.end(t)
		return false
	})
}

func TestAReplicaThatWasAskedNothingServesRadiosThroughAnOutage(t *testing.T) {
	t.Parallel()
	o := prepareOutage(t)
	other := o.other
	other.createOpen(t, police)
	etag := other.createOpen(t, fire)
	other.withCrew(t).asAdmin().sendJSON("PUT", suspensionOf(userB), "").is(t, 200)
	profile, document := other.as(ann).get(profileOf(ann)).is(t, 200), other.as(userA).get(byID(fire)).is(t, 200)
	ring, fetcher := other.keyRingOf(t, userA), other.as(userA).radio(t, "tcp")
	fetcher.ask(listOf(keysOf(fire))).is(t, 200)
	key := ring.opens(t, fetcher.nextKey())

	s := o.start(t, "1h")
	member, calls := s.as(userA), s.as(callServer, "server")
	object := func() answer { return member.with("Accept", "application/json").get(managed(byID(fire))) }
	o.beginOnceLoaded(t, func() bool {
		return s.as(ann).get(profileOf(ann)).status == 200 && userKeyID.MatchString(object().body)
	})

	member.get(byID(fire)).isStale(t, 200).equals(t, document.body).hasETag(t, document.etag())
	s.as(ann).get(profileOf(ann)).isStale(t, 200).equals(t, profile.body)
	object().isStale(t, 200)
	calls.get(permissionsOf(fire, userA)).isStale(t, 200)
	calls.permissions(t, fire, userA).grants(t, join, "all")
	calls.permissions(t, fire, userB).denies(t, join, "suspended", 0)
	s.as(stranger).get(byID(fire)).is(t, 403)
	s.as(userB).get(byID(fire)).is(t, 403)
	s.as(bob).get(profileOf(ann)).is(t, 403)
	s.anonymous().get(byID(fire)).is(t, 403)
	s.asAdmin().get("/api/v1/groups/"+fire+"/history").is(t, 503)
	s.as(owner).put(byID(fire)+entryOf(userC), entries(userC)).is(t, 503)
	s.as(owner).put(inTree(owner, fire), document.body).is(t, 503) // although it changes nothing
	s.anonymous().get("/readyz").is(t, 200)
	s.anonymous().get("/metrics").contains(t, "gms_stale_answers_total").lacks(t, "gms_stale_answers_total 0\n")

	keyed := member.radio(t, "tcp")
	keyed.ask(listOf(keysOf(fire))).is(t, 200)
	if ring.opens(t, keyed.nextKey()) != key {
		t.Error("the replica hands out another key than the current one")
	}
	for _, refused := range []string{stranger, userB} {
		s.as(refused).radio(t, "tcp").ask(listOf(keysOf(fire))).is(t, 403)
	}

	other.as(owner).delete(byID(fire)+entryOf(userA)).is(t, 200)
	member.get(byID(fire)).isStale(t, 200).hasETag(t, etag)
	o.end(t)
	member.get(byID(fire)).is(t, 403)
}

func TestSubscriptionsOfAnOutageAreStoredAndHearWhatTheyMissed(t *testing.T) {
	t.Parallel()
	o := prepareOutage(t)
	o.other.createOpen(t, police)
	before := o.other.createOpen(t, fire)
	s := o.start(t, "1h")
	old, started := s.as(userA).radio(t, "udp"), s.as(userB).radio(t, "udp")
	old.subscribe(byID(fire)).tells(t, change{byID(fire), "", before})
	o.beginOnceLoaded(t, func() bool { return s.as(userB).get(byID(fire)).status == 200 })

	started.subscribe(byID(fire)).isActive(t).tells(t, change{byID(fire), "", before})
	for _, r := range []*radio{old, started} {
		r.ask("").is(t, 200)
		r.next().isActive(t).hasHeader(t, staleHeader, "")
	}
	after := o.other.rename(t, fire, "Renamed")
	o.end(t)
	for _, r := range []*radio{old, started} {
		r.hearsOf(after)
	}

	// Only a stored subscription can be refreshed at another replica.
	for _, r := range []*radio{old, started} {
		r.turnTo(o.other)
		eventually(t, "the other replica knows the subscription", func() bool { return r.ask("").hasStatus(200) })
	}
	last := o.other.rename(t, fire, "Again")
	for _, r := range []*radio{old, started} {
		r.hearsOf(last)
	}
}

// hearsOf answers NOTIFYs until one names an ETag as new.
func (r *radio) hearsOf(etag string) {
	r.t.Helper()
	for !slices.ContainsFunc(r.next().isActive(r.t).changes(), func(c change) bool { return c.next == etag }) {
	}
}

func TestAccessEndsOnTimeInAnOutageAndSoDoesStaleServing(t *testing.T) {
	t.Parallel()
	const duration = 8 * time.Second
	o := prepareOutage(t)
	o.other.createOpen(t, police)
	s := o.start(t, duration.String())
	member, guest, radio := s.as(userA), s.as(userC), s.as(userA).radio(t, "tcp")
	o.beginOnceLoaded(t, func() bool { return member.get(byID(police)).status == 200 })
	o.end(t)
	end := time.Now().Add(4 * time.Second).Truncate(time.Second)
	s.as(owner).sendJSON("PUT", "/api/v1/groups/"+police+"/members/"+userC, `{"until": "`+end.Format(time.RFC3339)+`"}`).is(t, 201)
	member.get(byID(police)).is(t, 200)

	o.way.stall()
	began := time.Now()
	member.get(byID(police)).isStale(t, 200)
	first := time.Since(began)
	// Had each of these to wait as the first did, stale serving would be over before the last.
	for range 10 {
		member.get(byID(police)).isStale(t, 200)
	}
	t.Logf("the first request waited %v, and the next ten %v", first, time.Since(began)-first)
	eventually(t, "the guest's end comes", func() bool { return time.Now().After(end) })
	guest.get(byID(police)).is(t, 403)

	o.way.turnAway() // so that no refusal waits for a timeout
	eventually(t, "the duration is over", func() bool { return time.Since(began) > duration })
	for _, address := range []string{byID(police), permissionsOf(police, userA), managed(byID(police)), "/readyz"} {
		member.get(address).is(t, 503)
	}
	radio.ask(listOf(byID(police))).is(t, 503)
	o.end(t)
}

func TestWithStaleServingEveryUnmarkedAnswerIsLinearizable(t *testing.T) {
	t.Parallel()
	const clients = 4
	s := &soakRun{soakSite: soakSiteOnPostgres(t, []string{plainBinary, plainBinary}, "--serve-stale", "1h")}
	founder, victim := s.client(t, clients, s.replicas[0], &s.history), s.replicas[1]
	reader := s.client(t, clients, victim, &s.history)
	s.beginRound(t, founder, 0)
	stop := inBackground(t, s.load(t, clients, 24481)...)
	for i, fault := range []struct{ begin, end func() }{
		{victim.back.turnAway, func() { victim.back.leadTo(s.cluster.Address()) }},
		{victim.back.stall, victim.back.resume},
		{func() { s.cluster.Stop(t) }, func() { s.cluster.Start(t) }},
	} {
		s.awaitService(t, s.replicas)
		before := s.history.stale.Load()
		fault.begin()
		// Clients whose writes wait send no reads.
		eventually(t, "reads are marked as stale", func() bool {
			reader.perform(reader.patient, soakRequest{verb: soakRead, cell: cellsOfRound(i)[0]})
			return s.history.stale.Load() > before+20
		})
		fault.end()
		s.awaitService(t, s.replicas)
		s.beginRound(t, founder, i+1)
	}
	stop()
	s.checkHistory(t, clients)
	t.Logf("%d operations were checked, and %d marked reads left out", len(s.history.all()), s.history.stale.Load())
}
