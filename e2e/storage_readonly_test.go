package e2e

import (
	"net/url"
	"testing"
)

func TestAServerStartsOnAReadOnlyDatabaseAndTakesSubscriptionsOnceItCan(t *testing.T) {
	t.Parallel()
	d, load := onPostgres(t), t.TempDir()
	writeFile(t, load, "fire.xml", group{id: fire, list: entries(userA)}.String())
	flags := []string{"--demo", "--load", load}
	d.startSIP(t, flags...).kill(t)

	address, err := url.Parse(d.databaseURL)
	must(t, err)
	conn, err := d.database(t).Conn(t.Context()) // made before the setting, and so it can undo it
	must(t, err)
	closeAtEnd(t, conn)
	execute := func(statement string) {
		t.Helper()
		_, err := conn.ExecContext(t.Context(), statement)
		must(t, err)
	}
	execute("DELETE FROM replicas")
	execute("ALTER DATABASE " + address.Path[1:] + " SET default_transaction_read_only = on")

	s := d.startSIP(t, flags...)
	s.anonymous().get("/readyz").is(t, 200)
	s.as(userA).get(byID(demoA)).is(t, 200)
	s.asAdmin().get(byID(fire)).is(t, 200)
	s.asAdmin().delete(byID(fire)+entryOf(userA)).is(t, 503)

	writeFile(t, load, "police.xml", group{id: police}.String())
	if code := d.launch(t, flags...).exitCode(t); code != 1 {
		t.Errorf("a start that cannot load a new group exits with %d", code)
	}

	execute("ALTER DATABASE " + address.Path[1:] + " RESET default_transaction_read_only")
	execute("SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid()")
	eventually(t, "the replica registers", func() (registered bool) {
		must(t, conn.QueryRowContext(t.Context(), "SELECT count(*) > 0 FROM replicas").Scan(&registered))
		return registered
	})
	radio := s.as(userA).radio(t, "udp")
	eventually(t, "a subscription is taken", func() bool { radio.newDialog(); return radio.ask(listOf(byID(demoA))).hasStatus(200) })
	radio.next()
}
