//go:build unix

package e2e

import (
	"database/sql"
	"net/http"
	"testing"
	"time"
)

// withStandby returns a replica with default settings and a group, on a primary with a synchronous standby.
func withStandby(t *testing.T) (*soakSite, *soakReplica) {
	site := soakSiteOnPostgres(t, []string{plainBinary})
	site.addStandby(t)
	r := site.replicas[0]
	r.process.create(t, group{id: fire, name: "Fire", list: entries(userA, userB)})
	return site, r
}

func TestAReplicaFindsThePromotedStandbyPastASilentHost(t *testing.T) {
	t.Parallel()
	site, r := withStandby(t)
	c := r.process.as(owner)
	r.back.stall()
	site.promote(t)
	promoted := time.Now()
	insist(t, func() answer { return c.get(byID(fire)) }).hasMembers(t, userA, userB)
	reading := time.Since(promoted)
	insist(t, func() answer { return c.put(byID(fire)+entryOf(userC), entries(userC)) })
	t.Logf("reads were served %v after the promotion, and writes %v", reading, time.Since(promoted))
	c.get(byID(fire)).hasMembers(t, userA, userB, userC)
}

func TestAReplicaLeavesAnOldPrimaryThatIsStillUp(t *testing.T) {
	t.Parallel()
	site, r := withStandby(t)
	removed := r.process.as(userB)
	removed.get(byID(fire)).is(t, 200)
	site.promote(t)
	promoted := time.Now()
	site.start(t, "--database-url", site.cluster.URL()).as(owner).delete(byID(fire)+entryOf(userB)).is(t, 200)
	eventually(t, "the replica knows of the removal", func() bool { return removed.get(byID(fire)).status == http.StatusForbidden })
	t.Logf("the old primary was left within %v of the promotion", time.Since(promoted))
	c := r.process.as(owner)
	insist(t, func() answer { return c.put(byID(fire)+entryOf(userC), entries(userC)) })

	// Now the old primary alone answers, and a restart of the new one must not lead back to it.
	r.back.turnAway()
	removed.get(byID(fire)).is(t, 503)
	r.back.leadTo(site.cluster.Address())
	insist(t, func() answer { return c.get(byID(fire)) }).hasMembers(t, userA, userC)
}

func TestWhileTheStandbyIsAwayNoWriteIsAcknowledged(t *testing.T) {
	t.Parallel()
	site, r := withStandby(t)
	c := r.process.as(owner)
	primary, err := sql.Open("pgx", site.cluster.URL())
	must(t, err)
	closeAtEnd(t, primary)
	add := func(user string) answer { return c.put(byID(fire)+entryOf(user), entries(user)) }
	// A commit whose wait is cancelled stays made on the primary, and PostgreSQL reports success, with a warning.
	cancelled := func(send func() answer) (a answer) {
		t.Helper()
		answered := make(chan answer, 1)
		go func() { answered <- send() }()
		eventually(t, "the write is answered", func() bool {
			_, err := primary.ExecContext(t.Context(), "SELECT pg_cancel_backend(pid) FROM pg_stat_activity WHERE wait_event = 'SyncRep'")
			must(t, err)
			return len(answered) > 0
		})
		return <-answered
	}

	site.standby.Stop(t)
	cancelled(func() answer { return add(userC) }).is(t, 503).contains(t, "did not confirm")
	cancelled(func() answer { return add(userC) }).is(t, 503)
	cancelled(func() answer { return c.sendJSON("PUT", "/api/v1/groups/"+fire+"/members/"+userC, "{}") }).is(t, 503)
	site.standby.Start(t)
	insist(t, func() answer { return add(userC) })

	site.standby.Stop(t)
	cancelled(func() answer { return add(stranger) }).is(t, 503)
	site.cluster.Stop(t)
	site.standby.Start(t)
	site.promote(t)
	insist(t, func() answer { return c.get(byID(fire)) }).hasMembers(t, userA, userB, userC)
	insist(t, func() answer { return add(stranger) }).is(t, 201)
}
