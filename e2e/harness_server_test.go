package e2e

import (
	"fmt"
	"net/http"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"sync"
	"testing"

	"github.com/mcx-gms/gms/internal/testenv"
)

// deployment is a data directory and a database. Its servers, whether replicas
// or restarts, share documents and tokens.
type deployment struct {
	dir         string
	databaseURL string // "" for SQLite
	program     string // the gms that serves
	tokenFlags  []string

	mu     sync.Mutex
	tokens map[string]string
}

func deploy(t *testing.T, databaseURL string) *deployment {
	return &deployment{dir: t.TempDir(), databaseURL: databaseURL, program: binary, tokens: map[string]string{}}
}

// onSQLite runs without the race detector, under which SQLite's engine, written in Go, takes most of the time.
// The servers on PostgreSQL have it, and so do the soak and the unit tests on SQLite.
func onSQLite(t *testing.T) *deployment {
	d := deploy(t, "")
	d.program = plainBinary
	return d
}

func onPostgres(t *testing.T) *deployment { return deploy(t, testenv.Postgres(t)) }

// onBothStores runs a test once for each store, empty and in parallel.
func onBothStores(t *testing.T, test func(*testing.T, *deployment)) {
	t.Parallel()
	t.Run("sqlite", func(t *testing.T) { t.Parallel(); test(t, onSQLite(t)) })
	t.Run("postgres", func(t *testing.T) { t.Parallel(); test(t, onPostgres(t)) })
}

// withServer is onBothStores for a test that needs one server with these flags.
func withServer(t *testing.T, test func(*testing.T, *server), flags ...string) {
	onBothStores(t, func(t *testing.T, d *deployment) { test(t, d.start(t, flags...)) })
}

// token returns what gms token prints for a user with some roles.
func (d *deployment) token(user string, roles ...string) (string, error) {
	args := append([]string{"token", "--user", user}, d.tokenFlags...)
	for _, role := range roles {
		args = append(args, "--role", role)
	}
	key := strings.Join(args, " ")
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.tokens[key] == "" {
		out := gms(d.dir, args...)
		if out.code != 0 {
			return "", fmt.Errorf("gms %s: exit %d: %s", key, out.code, out.stderr)
		}
		d.tokens[key] = strings.TrimSpace(out.stdout)
	}
	return d.tokens[key], nil
}

// server is one process of gms serve. It is killed when its test ends.
type server struct {
	*deployment
	url            string
	transport      *http.Transport
	cmd            *exec.Cmd
	stdout, stderr output
	exited         chan struct{}
}

// start runs a server on a free port, and waits until it serves.
func (d *deployment) start(t *testing.T, flags ...string) *server {
	t.Helper()
	return d.launch(t, flags...).serving(t)
}

// launch is start without the wait.
func (d *deployment) launch(t *testing.T, flags ...string) *server {
	t.Helper()
	args := append([]string{"serve", "--listen", "127.0.0.1:0"}, flags...)
	if d.databaseURL != "" {
		args = append(args, "--database-url", d.databaseURL)
	}
	s := &server{
		deployment: d,
		transport:  &http.Transport{MaxIdleConnsPerHost: 32},
		cmd:        command(t.Context(), d.dir, d.program, args...),
		exited:     make(chan struct{}),
	}
	s.cmd.Stdout, s.cmd.Stderr = &s.stdout, &s.stderr
	if err := s.cmd.Start(); err != nil {
		t.Fatal(err)
	}
	go func() {
		defer close(s.exited)
		_ = s.cmd.Wait() // ProcessState has the outcome
	}()
	t.Cleanup(func() {
		<-s.exited // the test's context has ended
		s.transport.CloseIdleConnections()
		log := s.stderr.String()
		if strings.Contains(log, "WARNING: DATA RACE") || strings.Contains(log, "panic") {
			t.Errorf("the server raced or panicked:\n%s", log)
		} else if t.Failed() {
			t.Logf("the end of the server's log:\n%s", log[max(0, len(log)-1500):])
		}
	})
	return s
}

var greeting = regexp.MustCompile(`^gms is serving at (https?://127\.0\.0\.1:\d+) \(process \d+\)\n`)

func (s *server) serving(t *testing.T) *server {
	t.Helper()
	eventually(t, "the server prints a line", func() bool { return s.gone() || strings.Contains(s.stdout.String(), "\n") })
	match := greeting.FindStringSubmatch(s.stdout.String())
	if match == nil {
		t.Fatalf("the server did not print its address: %q", s.stdout.String())
	}
	s.url = match[1]
	return s
}

func (s *server) gone() bool {
	select {
	case <-s.exited:
		return true
	default:
		return false
	}
}

func (s *server) signal(t *testing.T, signal os.Signal) {
	t.Helper()
	if err := s.cmd.Process.Signal(signal); err != nil {
		t.Fatal(err)
	}
}

// exitCode waits for the process to end.
func (s *server) exitCode(t *testing.T) int {
	t.Helper()
	eventually(t, "the server exits", s.gone)
	return s.cmd.ProcessState.ExitCode()
}

// kill is kill -9.
func (s *server) kill(t *testing.T) {
	t.Helper()
	s.signal(t, os.Kill)
	s.exitCode(t)
}

// output is a stream of a process, which may be read while it is written.
type output struct {
	mu   sync.Mutex
	text strings.Builder
}

func (o *output) Write(p []byte) (int, error) {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.text.Write(p)
}

func (o *output) String() string {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.text.String()
}
