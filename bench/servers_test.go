package bench

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"flag"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/demo"
	"github.com/mcx-gms/gms/internal/testenv"
)

var (
	seconds = flag.Int("seconds", 3, "the length of each run")
	rounds  = flag.Int("rounds", 3, "the runs of each server on each row")
	rowsRun = flag.String("rows", "", "run only the rows that hold this text")
	program = flag.String("program", "../bin/gms", "the `binary` to measure")
	profile = flag.String("profiles", "", "a folder for a CPU profile of gms on each row")
)

// TestMain is also the bare server, so that it has a process of its own as the others do.
func TestMain(m *testing.M) {
	if address := os.Getenv("BARE_LISTEN"); address != "" {
		body, _ := io.ReadAll(os.Stdin) // the benchmark compares it
		fmt.Fprintln(os.Stderr, http.ListenAndServe(address, http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set("Content-Type", groupType)
			w.Header().Set("Content-Length", strconv.Itoa(len(body)))
			_, _ = w.Write(body) // wrk counts what arrives
		})))
		os.Exit(1)
	}
	testenv.Main(m)
}

func must(b *testing.B, err error) {
	b.Helper()
	if err != nil {
		b.Fatal(err)
	}
}

// server is a process that answers XCAP for some documents.
type server struct {
	database, dir string
	name, address string
	// tree is the path of the owner's documents.
	tree, mediaType, token string
	process                *os.Process
	startUp                time.Duration
	// key and debug are gms's alone.
	key   *auth.Key
	debug string
	// witness is another replica, which knows only what reached the database.
	witness *server
}

func freeAddress(b *testing.B) string {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must(b, err)
	must(b, listener.Close())
	return listener.Addr().String()
}

func command(b *testing.B, program string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(b.Context(), program, args...)
	cmd.Cancel = func() error { return cmd.Process.Signal(syscall.SIGTERM) }
	cmd.WaitDelay = 30 * time.Second
	return cmd
}

func (s *server) start(b *testing.B, cmd *exec.Cmd) *server {
	log, err := os.Create(filepath.Join(b.TempDir(), "log"))
	must(b, err)
	cmd.Stderr = log
	began := time.Now()
	must(b, cmd.Start())
	b.Cleanup(func() { _, _ = cmd.Wait(), log.Close() }) // it was told to stop
	for s.process = cmd.Process; ; time.Sleep(5 * time.Millisecond) {
		status, _, err := s.try(b.Context(), "GET", "/healthz", "", "")
		s.startUp = time.Since(began)
		if status != 0 {
			return s
		} else if s.startUp > 30*time.Second {
			said, _ := os.ReadFile(log.Name()) // only for the message
			b.Fatalf("%s did not start: %v\n%s", s.name, err, said)
		}
	}
}

func (s *server) stop(b *testing.B) { must(b, s.process.Signal(syscall.SIGTERM)) }

func durableDatabase(b *testing.B) string {
	cluster := testenv.PrivateCluster(b)
	cluster.Stop(b)
	cluster.Durable = true
	cluster.Start(b)
	return cluster.URL()
}

func startGMS(b *testing.B, database string, flags ...string) *server {
	return startProgram(b, *program, b.TempDir(), database, flags...)
}

// anotherReplica has empty caches, and an administrator's token.
func (s *server) anotherReplica(b *testing.B) *server {
	replica := startGMS(b, s.database)
	return replica.as(replica.tokenOf(b, demo.Owner, auth.Admin))
}

func startProgram(b *testing.B, program, dir, database string, flags ...string) *server {
	s := &server{name: "gms", database: database, dir: dir, address: freeAddress(b), tree: "/xcap-root/org.openmobilealliance.groups/users/" + demo.Owner + "/", mediaType: groupType}
	args := append([]string{"serve", "--listen", s.address, "--data-dir", dir, "--database-url", database}, flags...)
	// One user sends all of the load. Its limits are still counted, but out of reach.
	args = append(args, "--max-requests-per-second", "1000000", "--max-stored-documents", "1000000", "--max-stored-bytes", "10000000000")
	if *profile != "" {
		s.debug = freeAddress(b)
		args = append(args, "--profile-listen", s.debug)
	}
	var err error
	s.key, err = auth.OpenKey(dir)
	must(b, err)
	s.token = s.tokenOf(b, demo.Owner, 0)
	return s.start(b, command(b, program, args...))
}

func (s *server) tokenOf(b *testing.B, user string, roles auth.Roles) string {
	token, err := s.key.Sign(user, roles, time.Hour)
	must(b, err)
	return token
}

// startKamailio keeps the groups as resource lists, since it has no usage for groups and validates neither.
func startKamailio(b *testing.B, database string) *server {
	s := &server{name: "Kamailio", address: freeAddress(b), tree: "/xcap-root/resource-lists/users/" + demo.Owner + "/", mediaType: "application/resource-lists+xml"}
	const scripts = "/usr/share/kamailio/postgres/"
	if out, err := command(b, testenv.Tool(b, "psql"), "-q", "-v", "ON_ERROR_STOP=1", "-f", scripts+"standard-create.sql", "-f", scripts+"presence-create.sql", database).CombinedOutput(); err != nil {
		b.Fatalf("creating Kamailio's tables: %v\n%s", err, out)
	}
	// The same compression as gms has.
	must(b, command(b, testenv.Tool(b, "psql"), "-c", "ALTER TABLE xcap ALTER COLUMN doc SET COMPRESSION lz4", database).Run())
	template, err := os.ReadFile("kamailio.cfg")
	must(b, err)
	plain, err := url.Parse(database)
	must(b, err)
	plain.RawQuery = ""
	dir := b.TempDir()
	config := strings.NewReplacer("{address}", s.address, "{database}", plain.String(), "{owner}", demo.Owner).Replace(string(template))
	must(b, os.WriteFile(dir+"/kamailio.cfg", []byte(config), 0o600))
	program, _ := exec.LookPath("kamailio") // Debian keeps it off a user's path
	return s.start(b, command(b, cmp.Or(program, "/usr/sbin/kamailio"), "-DD", "-E", "-m", "256", "-M", "64", "-Y", dir, "-f", dir+"/kamailio.cfg"))
}

func startBare(b *testing.B, body string) *server {
	s := &server{name: "bare Go", address: freeAddress(b), tree: "/"}
	cmd := command(b, os.Args[0])
	cmd.Env, cmd.Stdin = append(cmd.Environ(), "BARE_LISTEN="+s.address), strings.NewReader(body)
	return s.start(b, cmd)
}

func (s *server) try(ctx context.Context, method, path, mediaType, body string) (int, string, error) {
	ctx, cancel := context.WithTimeout(ctx, time.Minute)
	defer cancel()
	request, err := http.NewRequestWithContext(ctx, method, "http://"+s.address+path, strings.NewReader(body))
	if err != nil {
		return 0, "", err
	}
	request.Header = http.Header{"Authorization": {"Bearer " + s.token}, "Content-Type": {mediaType}}
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return 0, "", err
	}
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	return response.StatusCode, string(text), err
}

func (s *server) do(b *testing.B, method, path, mediaType, body string) string {
	b.Helper()
	status, text, err := s.try(b.Context(), method, path, mediaType, body)
	if err != nil || status > 299 {
		b.Fatalf("%s: %s %s gave %d, %v: %.300s", s.name, method, path, status, err, text)
	}
	return text
}

func (s server) as(token string) *server {
	s.token = token
	return &s
}

func numberIn(text, pattern string) float64 {
	var n float64
	if match := regexp.MustCompile(pattern).FindStringSubmatch(text); match != nil {
		n, _ = strconv.ParseFloat(match[1], 64) // 0 is plainly wrong in the table
	}
	return n
}

func (s *server) revision(b *testing.B) int {
	s.do(b, "GET", "/readyz", "", "")
	return int(numberIn(s.do(b, "GET", "/metrics", "", ""), `\ngms_log_revision (\S+)`))
}

// megabytes is the proportional set size of a process and its children, so shared memory counts once.
func megabytes(pid int) float64 {
	// A process that has gone counts for nothing.
	rollup, _ := os.ReadFile(fmt.Sprintf("/proc/%d/smaps_rollup", pid))
	total := numberIn(string(rollup), `\nPss: +(\d+)`) / 1024
	stats, _ := filepath.Glob("/proc/[0-9]*/stat")
	for _, path := range stats {
		if stat, _ := os.ReadFile(path); int(numberIn(string(stat), `\) \S (\d+)`)) == pid {
			total += megabytes(int(numberIn(string(stat), `^(\d+)`)))
		}
	}
	return total
}

// peakMegabytes is the most resident memory that the process has had.
func (s *server) peakMegabytes(b *testing.B) float64 {
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", s.process.Pid))
	must(b, err)
	return numberIn(string(status), `VmHWM:\s+(\d+)`) / 1024
}

// profiled saves a profile of the start of some work, if profiles are wanted.
func (s *server) profiled(b *testing.B, name string, work func()) {
	var profiler sync.WaitGroup
	defer profiler.Wait()
	if s.debug != "" {
		profiler.Go(func() { s.saveProfile(b, name) })
	}
	work()
}

// runSQL runs a script in a database.
func runSQL(b *testing.B, database, script string, args ...any) {
	db, err := sql.Open("pgx", database)
	must(b, err)
	_, err = db.ExecContext(b.Context(), script, args...)
	must(b, errors.Join(err, db.Close()))
}
