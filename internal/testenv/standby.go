package testenv

import (
	"fmt"
	"testing"
)

// Address is the host and port in the cluster's URL.
func (c *Cluster) Address() string { return fmt.Sprint("127.0.0.1:", c.port) }

// AddStandby starts a copy of the cluster that streams its write-ahead log. Once that returns, the
// copy has every commit, and each further one waits for it, also while it is stopped.
func (c *Cluster) AddStandby(t testing.TB) *Cluster {
	t.Helper()
	// The copy inherits these. Without the first, it would take five seconds to find a restarted primary.
	c.execute(t, "ALTER SYSTEM SET wal_retrieve_retry_interval = '50ms'", "ALTER SYSTEM SET wal_keep_size = '64MB'", "SELECT pg_reload_conf()")
	standby, err := newCluster(c.bin, c.password, func(standby *Cluster) error {
		return standby.run("pg_basebackup", "-D", "data", "-d", c.URL()+"&application_name=standby",
			"--write-recovery-conf", "--checkpoint=fast", "--no-sync", "--no-manifest")
	})
	if err != nil {
		t.Fatalf("starting a standby: %v", err)
	}
	t.Cleanup(func() { standby.Remove(t) })
	c.execute(t, "ALTER SYSTEM SET synchronous_standby_names = 'standby'", "SELECT pg_reload_conf()", awaitStandby)
	return standby
}

const awaitStandby = `DO $$ DECLARE written pg_lsn; BEGIN
	LOOP
		IF written IS NULL AND EXISTS (SELECT FROM pg_stat_replication WHERE sync_state = 'sync') THEN
			written := pg_current_wal_flush_lsn();
		END IF;
		EXIT WHEN EXISTS (SELECT FROM pg_stat_replication WHERE sync_state = 'sync' AND flush_lsn >= written);
		PERFORM pg_sleep(0.01), pg_stat_clear_snapshot();
	END LOOP;
END $$`

// Promote makes a standby a primary, and returns once it takes writes. It leaves the old primary as it is.
func (c *Cluster) Promote(t testing.TB) {
	t.Helper()
	if err := c.run("pg_ctl", "promote", "-D", "data", "-w"); err != nil {
		t.Fatal(err)
	}
}

// Remove ends the server as a crash would, and deletes its files, without waiting for the test's end.
func (c *Cluster) Remove(t testing.TB) {
	t.Helper()
	if c.watchdog.ProcessState != nil {
		return
	}
	if err := c.destroy(); err != nil {
		t.Error(err)
	}
}

func (c *Cluster) execute(t testing.TB, statements ...string) {
	t.Helper()
	for _, statement := range statements {
		if err := execute(c.URL(), statement); err != nil {
			t.Fatal(err)
		}
	}
}
