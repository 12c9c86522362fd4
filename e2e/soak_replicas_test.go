//go:build unix

package e2e

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/mcx-gms/gms/internal/testenv"
)

// soakSite is a deployment whose every connection, except those of SIP, passes through a proxy.
type soakSite struct {
	*deployment
	// cluster is the primary, and nil for SQLite. standby may be nil too.
	cluster, standby *testenv.Cluster
	replicas         []*soakReplica
}

// soakReplica keeps its addresses while its process comes and goes.
type soakReplica struct {
	process *server
	program string
	flags   []string
	// front stands between it and its clients, back between it and the primary, and spare between it and the standby.
	front, back, spare *faultyProxy
}

func soakSiteOnSQLite(t *testing.T, flags ...string) *soakSite {
	site := &soakSite{deployment: deploy(t, "")}
	site.add(t, &soakReplica{program: binary, flags: flags})
	return site
}

// soakSiteOnPostgres has a replica for each program. Its URL names two hosts, the primary first.
func soakSiteOnPostgres(t *testing.T, programs []string, flags ...string) *soakSite {
	// The deployment names no database, because each replica has its own way to it.
	site := &soakSite{deployment: deploy(t, ""), cluster: testenv.PrivateCluster(t)}
	for _, program := range programs {
		r := &soakReplica{program: program, back: startFaultyProxy(t, site.cluster.Address()), spare: startFaultyProxy(t, "")}
		address := strings.Replace(site.cluster.URL(), site.cluster.Address(), r.back.address+","+r.spare.address, 1)
		r.flags = append([]string{"--database-url", address}, flags...)
		site.add(t, r)
	}
	return site
}

func (site *soakSite) add(t *testing.T, r *soakReplica) {
	r.front = startFaultyProxy(t, "")
	r.flags = append(r.flags, "--sip-listen", reserveAddress(t))
	site.revive(t, r)
	site.replicas = append(site.replicas, r)
}

func (site *soakSite) revive(t *testing.T, r *soakReplica) {
	t.Helper()
	site.program = r.program
	r.process = site.start(t, r.flags...)
	r.front.leadTo(strings.TrimPrefix(r.process.url, "http://"))
}

// addStandby gives the primary a new synchronous standby, at the other host of each URL.
func (site *soakSite) addStandby(t *testing.T) {
	t.Helper()
	site.standby = site.cluster.AddStandby(t)
	for _, r := range site.replicas {
		r.spare.leadTo(site.standby.Address())
	}
}

// promote makes the standby the primary. The old primary takes the standby's place, in whatever state it is.
func (site *soakSite) promote(t *testing.T) {
	t.Helper()
	site.standby.Promote(t)
	site.cluster, site.standby = site.standby, site.cluster
	for _, r := range site.replicas {
		r.back, r.spare = r.spare, r.back
	}
}

// replaceOldPrimary follows promote.
func (site *soakSite) replaceOldPrimary(t *testing.T) {
	t.Helper()
	for _, r := range site.replicas {
		r.spare.turnAway()
	}
	site.standby.Remove(t)
	site.addStandby(t)
}

func (r *soakReplica) kill(t *testing.T) {
	t.Helper()
	r.front.leadTo("") // its port is about to be anybody's
	r.process.kill(t)
}

// entrance returns a replica as seen through its proxy, by one who waits so long for an answer.
func (site *soakSite) entrance(r *soakReplica, timeout time.Duration) *server {
	return &server{deployment: site.deployment, url: "http://" + r.front.address, transport: &http.Transport{ResponseHeaderTimeout: timeout}}
}

// insist repeats a request until it succeeds, since a pool may still hold a connection that a fault broke.
func insist(t *testing.T, send func() answer) (a answer) {
	t.Helper()
	eventually(t, "a request is served", func() bool {
		a = send()
		return a.err == nil && a.status != http.StatusServiceUnavailable
	})
	if a.status >= 300 {
		t.Fatalf("%s: status %d\n%.1000s", a.request, a.status, a.body)
	}
	return a
}
