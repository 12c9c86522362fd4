package deploy

import (
	"io"
	"net/http"
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"
)

const (
	userA  = "sip:user-a@mcx.example.org"
	groupA = "sip:mcptt-group-a@mcx.example.org"
	groups = "/xcap-root/org.openmobilealliance.groups"
	byID   = groups + "/global/byGroupID/" + groupA
)

// run returns the standard output of a command that must succeed.
func run(t *testing.T, dir string, env []string, name string, args ...string) string {
	t.Helper()
	var stderr strings.Builder
	cmd := exec.Command(name, args...)
	cmd.Dir, cmd.Stderr = dir, &stderr
	cmd.Env = append(cmd.Environ(), env...)
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s %q: %v\n%s%s", name, args, err, out, &stderr)
	}
	return strings.TrimSpace(string(out))
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func read(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	must(t, err)
	return string(text)
}

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(90 * time.Second); !holds(); time.Sleep(100 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting for %s", what)
		}
	}
}

// caller sends requests to one server with one set of headers.
type caller struct {
	url    string
	header http.Header
}

func bearer(url, token string) caller {
	return caller{url, http.Header{"Authorization": {"Bearer " + token}, "Content-Type": {"application/xcap-el+xml"}}}
}

func (c caller) send(method, path, body string) (*http.Response, error) {
	request, err := http.NewRequest(method, c.url+path, strings.NewReader(body))
	if err != nil {
		return nil, err
	}
	request.Header = c.header
	return (&http.Client{Timeout: 30 * time.Second}).Do(request)
}

func (c caller) ready() bool {
	response, err := c.send(http.MethodGet, "/readyz", "")
	return err == nil && response.Body.Close() == nil && response.StatusCode == http.StatusOK
}

func (c caller) expect(t *testing.T, status int, method, path, body string) string {
	t.Helper()
	response, err := c.send(method, path, body)
	must(t, err)
	defer response.Body.Close()
	answer, err := io.ReadAll(response.Body)
	must(t, err)
	if response.StatusCode != status {
		t.Fatalf("%s %s gave %d, want %d: %s", method, path, response.StatusCode, status, answer)
	}
	return string(answer)
}
