package testenv

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	mathrand "math/rand/v2"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"syscall"
	"testing"
)

// Cluster is a throwaway PostgreSQL server on the loopback address.
type Cluster struct {
	// Durable turns fsync on from the next Start.
	Durable bool

	bin, dir string
	password string
	port     int
	process  *syscall.SysProcAttr

	// The watchdog removes the cluster when its input closes, which the
	// kernel sees to however the test process ends.
	watchdog *exec.Cmd
	lifeline io.Closer
}

// PrivateCluster starts a server that this test alone uses, and so may stop
// and start again. It needs installed binaries, and skips the test without.
func PrivateCluster(t testing.TB) *Cluster {
	t.Helper()
	bin, found := postgresBinaries()
	if !found {
		skip(t, "PostgreSQL's server binaries (initdb, pg_ctl)")
	}
	c, err := startCluster(bin)
	if err != nil {
		t.Fatalf("starting PostgreSQL: %v", err)
	}
	t.Cleanup(func() { c.Remove(t) })
	return c
}

// URL names the cluster's database, which starts empty. It holds across Stop and Start.
func (c *Cluster) URL() string { return c.urlOf("postgres") }

func (c *Cluster) urlOf(database string) string {
	return fmt.Sprintf("postgres://postgres:%s@127.0.0.1:%d/%s?sslmode=disable", c.password, c.port, database)
}

// DatabaseOn returns the URL of an empty database whose tables are on a disk. Its write-ahead log is not.
func (c *Cluster) DatabaseOn(t testing.TB, disk *Disk) string {
	t.Helper()
	dir := filepath.Join(disk.Dir, "tablespace")
	err := os.Mkdir(dir, 0o700)
	if err == nil {
		_, err = unprivileged(dir)
	}
	for _, statement := range []string{"CREATE TABLESPACE small LOCATION '" + dir + "'", "CREATE DATABASE small TABLESPACE small"} {
		if err == nil {
			err = execute(c.URL(), statement)
		}
	}
	if err != nil {
		t.Fatal(err)
	}
	return c.urlOf("small")
}

// Stop ends the server as a crash would, and returns once it is gone.
func (c *Cluster) Stop(t testing.TB) {
	t.Helper()
	if err := c.run("pg_ctl", "stop", "-D", "data", "-w", "-m", "immediate"); err != nil {
		t.Fatal(err)
	}
}

// Start brings a stopped server back, and returns once it accepts connections.
func (c *Cluster) Start(t testing.TB) {
	t.Helper()
	if err := c.start(); err != nil {
		t.Fatal(err)
	}
}

// StartAsStandby brings a stopped server back as a failover leaves a former primary: it answers reads, and hears of no write.
func (c *Cluster) StartAsStandby(t testing.TB) {
	t.Helper()
	if err := os.WriteFile(filepath.Join(c.dir, "data", "standby.signal"), nil, 0o644); err != nil {
		t.Fatal(err)
	}
	c.Start(t)
}

// postgresBinaries finds the directory of initdb. Debian keeps it off the PATH.
func postgresBinaries() (dir string, found bool) {
	if runtime.GOOS == "windows" {
		return "", false // the watchdog is a shell script
	}
	debian, _ := filepath.Glob("/usr/lib/postgresql/*/bin/initdb")
	slices.Reverse(debian)
	for _, name := range append(debian, "initdb") {
		if path, err := exec.LookPath(name); err == nil {
			return filepath.Dir(path), true
		}
	}
	return "", false
}

func startCluster(bin string) (*Cluster, error) {
	return newCluster(bin, rand.Text(), (*Cluster).initialize)
}

// newCluster starts a server on the folder "data", which fill creates.
func newCluster(bin, password string, fill func(*Cluster) error) (*Cluster, error) {
	dir, err := os.MkdirTemp("", "gms-postgres-")
	if err != nil {
		return nil, err
	}
	c := &Cluster{bin: bin, dir: dir, password: password}
	if err := c.watch(); err != nil {
		return nil, errors.Join(err, os.RemoveAll(dir))
	}
	if err = fill(c); err == nil {
		c.port, err = freePort()
	}
	if err == nil {
		err = c.start()
	}
	if err != nil {
		return nil, errors.Join(err, c.destroy())
	}
	return c, nil
}

func (c *Cluster) watch() (err error) {
	if c.process, err = unprivileged(c.dir); err != nil {
		return err
	}
	const script = `read -r _; "$1/pg_ctl" stop -D data -w -m immediate; cd / && rm -rf "$2"; exit 0`
	c.watchdog = c.command("/bin/sh", "-c", script, "watchdog", c.bin, c.dir)
	if c.lifeline, err = c.watchdog.StdinPipe(); err != nil {
		return err
	}
	return c.watchdog.Start()
}

func (c *Cluster) initialize() error {
	// The server's user must read the file; the directory keeps others out.
	if err := os.WriteFile(filepath.Join(c.dir, "password"), []byte(c.password), 0o644); err != nil {
		return err
	}
	return c.run("initdb", "-D", "data", "-U", "postgres", "--pwfile=password", "--auth=scram-sha-256",
		"--encoding=UTF8", "--locale=C", "--no-sync")
}

func (c *Cluster) start() error {
	// Without fsync a commit still outlives a crash of the server, though not of the machine.
	options := fmt.Sprintf("-h 127.0.0.1 -p %d -k '' -c fsync=%t -c max_connections=300", c.port, c.Durable)
	if err := c.run("pg_ctl", "start", "-D", "data", "-w", "-l", "log", "-o", options); err != nil {
		log, _ := os.ReadFile(filepath.Join(c.dir, "log"))
		return fmt.Errorf("%w\n%s", err, log)
	}
	return nil
}

func (c *Cluster) destroy() error {
	// The watchdog's user may empty the directory, but not always remove it.
	return errors.Join(c.lifeline.Close(), c.watchdog.Wait(), os.RemoveAll(c.dir))
}

func (c *Cluster) run(program string, args ...string) error {
	if out, err := c.command(filepath.Join(c.bin, program), args...).CombinedOutput(); err != nil {
		return fmt.Errorf("%s: %w\n%s", program, err, out)
	}
	return nil
}

func (c *Cluster) command(path string, args ...string) *exec.Cmd {
	cmd := exec.Command(path, args...)
	cmd.Dir, cmd.SysProcAttr = c.dir, c.process
	return cmd
}

// freePort stays below the ephemeral range, so that no client takes the port
// while the server is stopped.
func freePort() (int, error) {
	for range 100 {
		port := 20000 + mathrand.IntN(12000)
		// A trial listener would live on in any child that another test forks just then.
		occupant, err := net.Dial("tcp", fmt.Sprintf("127.0.0.1:%d", port))
		if err != nil {
			return port, nil
		}
		_ = occupant.Close()
	}
	return 0, errors.New("no port is free")
}
