//go:build unix

package e2e

import (
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/mcx-gms/gms/internal/testenv"
)

// soakSite is a deployment whose every connection passes through a proxy.
type soakSite struct {
	*deployment
	cluster  *testenv.Cluster // nil for SQLite
	replicas []*soakReplica
}

// soakReplica keeps its address while its process comes and goes.
type soakReplica struct {
	process *server
	flags   []string
	// front stands between it and its clients, and back between it and PostgreSQL.
	front, back *faultyProxy
}

func soakSiteOnSQLite(t *testing.T) *soakSite {
	site := &soakSite{deployment: deploy(t, "")}
	site.add(t, &soakReplica{})
	return site
}

func soakSiteOnPostgres(t *testing.T, replicas int) *soakSite {
	// The deployment names no database, because each replica has its own way to it.
	site := &soakSite{deployment: deploy(t, ""), cluster: testenv.PrivateCluster(t)}
	for range replicas {
		address, err := url.Parse(site.cluster.URL())
		must(t, err)
		back := startFaultyProxy(t, address.Host)
		address.Host = back.address
		site.add(t, &soakReplica{back: back, flags: []string{"--database-url", address.String()}})
	}
	return site
}

func (site *soakSite) add(t *testing.T, r *soakReplica) {
	r.front = startFaultyProxy(t, "")
	site.revive(t, r)
	site.replicas = append(site.replicas, r)
}

func (site *soakSite) revive(t *testing.T, r *soakReplica) {
	t.Helper()
	r.process = site.start(t, r.flags...)
	r.front.leadTo(strings.TrimPrefix(r.process.url, "http://"))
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
