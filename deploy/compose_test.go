package deploy

import (
	"bufio"
	"crypto/rand"
	"fmt"
	"net/http"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/mcx-gms/gms/internal/testenv"
)

type stack struct{ command, env []string }

func (s stack) compose(t *testing.T, args ...string) string {
	t.Helper()
	return run(t, ".", s.env, s.command[0], slices.Concat(s.command[1:], args)...)
}

func (s stack) url(t *testing.T, service string) string {
	t.Helper()
	return "http://" + s.compose(t, "port", service, "8080")
}

func startStack(t *testing.T) stack {
	t.Helper()
	testenv.Docker(t)
	s := stack{command: []string{"docker", "compose"}}
	if exec.Command("docker", "compose", "version").Run() != nil {
		s.command = []string{testenv.Tool(t, "docker-compose")}
	}
	s.command = append(s.command, "-p", "gms-test-"+strings.ToLower(rand.Text()), "-f", "compose/compose.yaml", "-f", "testdata/exposed.yaml")
	s.env = []string{
		"HAPROXY_IMAGE=" + proxyImage(t), "GMS_IMAGE=" + testenv.Image(t), "POSTGRES_IMAGE=" + testenv.PostgresImage(t),
		"POSTGRES_PASSWORD=/@" + rand.Text(), "GMS_PUBLISH=127.0.0.1:", "GMS_DEMO=true", "GMS_PUBLIC_URL=",
	}
	t.Cleanup(func() {
		defer s.compose(t, "down", "--volumes", "--timeout", "0")
		if t.Failed() {
			t.Log(s.compose(t, "logs", "--no-color", "--tail", "20"))
		}
	})
	s.compose(t, "up", "-d")
	return s
}

// addMember writes an entry, and reads it back by the same selector.
func addMember(t *testing.T, admin caller, user string) {
	t.Helper()
	path := groups + "/users/sip:admin@mcx.example.org/" + groupA + "/~~/group/list-service/list/entry%5B@uri=%22" + user + "%22%5D"
	entry := `<entry uri="` + user + `"/>`
	admin.expect(t, http.StatusCreated, http.MethodPut, path, entry)
	if got := admin.expect(t, http.StatusOK, http.MethodGet, path, ""); got != entry {
		t.Fatalf("read %s, want %s", got, entry)
	}
}

func TestComposeStackServesWhileOneReplicaIsStopped(t *testing.T) {
	t.Parallel()
	s := startStack(t)
	proxy := caller{url: s.url(t, "proxy")}
	eventually(t, "the proxy", proxy.ready)
	for _, service := range []string{"gms1", "gms2"} {
		eventually(t, service, func() bool {
			return exec.Command("docker", "exec", s.compose(t, "ps", "-q", service), "gms", "health").Run() == nil
		})
	}
	// Signed by the replica that will be stopped.
	admin := bearer(proxy.url, s.compose(t, "exec", "-T", "gms1", "gms", "token", "--user", "sip:admin@mcx.example.org", "--role", "admin"))
	direct := caller{url: s.url(t, "gms2")}

	t.Run("a selector passes untouched", func(t *testing.T) {
		addMember(t, admin, "sip:a//b/../c@mcx.example.org")
	})

	t.Run("metrics are hidden", func(t *testing.T) {
		for _, path := range []string{"/metrics", "/%6detrics", "/metrics?x"} {
			direct.expect(t, http.StatusOK, http.MethodGet, path, "")
			proxy.expect(t, http.StatusNotFound, http.MethodGet, path, "")
		}
	})

	t.Run("an asserted identity is stripped", func(t *testing.T) {
		asserted := http.Header{"X-3gpp-Asserted-Identity": {`"` + userA + `"`}}
		caller{direct.url, asserted}.expect(t, http.StatusOK, http.MethodGet, "/api/v1/groups", "")
		for range 2 {
			caller{proxy.url, asserted}.expect(t, http.StatusUnauthorized, http.MethodGet, "/api/v1/groups", "")
		}
	})

	t.Run("events are streamed", func(t *testing.T) {
		stream, err := admin.send(http.MethodGet, "/api/v1/watch", "")
		must(t, err)
		defer stream.Body.Close()
		addMember(t, admin, "sip:watched@mcx.example.org")
		for lines := bufio.NewScanner(stream.Body); !strings.Contains(lines.Text(), groupA); {
			if !lines.Scan() {
				t.Fatalf("the stream ended with no event: %v", lines.Err())
			}
		}
	})

	t.Run("no request fails during or after a stop", func(t *testing.T) {
		stop := exec.Command("docker", "stop", s.compose(t, "ps", "-q", "gms1"))
		stopped := make(chan error, 1)
		go func() { stopped <- stop.Run() }()
		defer func() { must(t, <-stopped) }()
		for i, after := 0, 0; after < 10; i++ {
			after += len(stopped)
			addMember(t, admin, fmt.Sprintf("sip:member-%d@mcx.example.org", i))
		}
	})
}
