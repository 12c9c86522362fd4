package e2e

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"fmt"
	"math/big"
	"net"
	"os"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
	_ "github.com/jackc/pgx/v5/stdlib"

	"github.com/mcx-gms/gms/internal/testenv"
)

func TestMetricsCountWhatHappensAndNameNobody(t *testing.T) {
	onBothStores(t, func(t *testing.T, d *deployment) {
		s := d.startSIP(t, "--demo")
		demoDocuments := strings.Count(s.asAdmin().get("/api/v1/export").is(t, 200).body, `"path":`) // each was one change
		s.as(userA).get(byID(demoA)).is(t, 200)
		s.as(stranger).get(byID(demoA)).is(t, 403)
		s.as(userA).do("SECRETMETHOD", byID(demoA), "", nil).is(t, 405)
		s.as(userA).radio(t, "udp").subscribe(byID(demoA))
		s.as(userA).watch(t, "").position()
		s.anonymous().get("/metrics").is(t, 200).lacks(t, "sip:", domain, "SECRETMETHOD").contains(t,
			`gms_requests_total{front="xcap",method="GET",status="200"} 1`, `gms_refusals_total{front="xcap",status="403"} 1`,
			`gms_request_duration_seconds_count{front="xcap",method="GET"} 2`, `method="other",status="405"} 1`,
			"gms_subscriptions 1\n", "gms_notifications_total 1\n", "gms_watches 1\n", fmt.Sprintln("gms_log_revision", demoDocuments), "gms_log_lag_seconds ",
			`go_sql_open_connections{db_name="reads"}`).lacks(t, "gms_cache_hits_total 0\n")
	})
}

func TestARequestsIDIsInItsAnswerAndItsLogLines(t *testing.T) {
	t.Parallel()
	s := onSQLite(t).start(t)
	misspelled := group{id: fire, settings: setting("on-network-hang-timer", "5")}.String()
	s.as(owner).with("X-Request-Id", "from-the-proxy").put(inTree(owner, "fire"), misspelled).is(t, 201).hasHeader(t, "X-Request-Id", "from-the-proxy")
	own := s.as(stranger).with("X-Request-Id", "a.b.c").get(byID(fire)).is(t, 403).header.Get("X-Request-Id")
	eventually(t, "the write, its warning and the refusal are logged with their IDs", func() bool {
		log := s.stderr.String()
		return strings.Count(log, `"request_id":"from-the-proxy"`) == 2 && len(own) == 16 && strings.Contains(log, own)
	})
}

func writeCertificate(t *testing.T, dir string, serial int64) {
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	must(t, err)
	template := &x509.Certificate{SerialNumber: big.NewInt(serial), NotAfter: time.Now().Add(time.Hour)}
	certificate, err := x509.CreateCertificate(rand.Reader, template, template, &key.PublicKey, key)
	must(t, err)
	private, err := x509.MarshalPKCS8PrivateKey(key)
	must(t, err)
	writeFile(t, dir, "cert.pem", string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: certificate})))
	writeFile(t, dir, "key.pem", string(pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: private})))
}

func TestCertificatesReloadAndABadPairIsIgnored(t *testing.T) {
	t.Parallel()
	d := onSQLite(t)
	writeCertificate(t, d.dir, 1)
	s := d.start(t, "--tls-cert", "cert.pem", "--tls-key", "key.pem")
	serial := func() int64 {
		conn, err := tls.Dial("tcp", strings.TrimPrefix(s.url, "https://"), &tls.Config{InsecureSkipVerify: true})
		must(t, err)
		defer func() { _ = conn.Close() }()
		return conn.ConnectionState().PeerCertificates[0].SerialNumber.Int64()
	}
	writeFile(t, d.dir, "key.pem", "half written")
	eventually(t, "the bad pair is logged while the first is served", func() bool {
		return serial() == 1 && strings.Contains(s.stderr.String(), "previous certificate")
	})
	writeCertificate(t, d.dir, 2)
	eventually(t, "the new certificate is served", func() bool { return serial() == 2 })
	if out := gms(d.dir, "health"); out.code != 0 || out.stdout != "ready\n" {
		t.Errorf("gms health gives %+v", out)
	}
}

func TestADrainingServerIsNotReadyButServes(t *testing.T) {
	t.Parallel()
	s := onSQLite(t).start(t, "--demo", "--drain-delay", "1h")
	member := s.as(userA)
	s.anonymous().get("/readyz").is(t, 200)
	s.signal(t, syscall.SIGTERM)
	eventually(t, "it is not ready", func() bool { return s.anonymous().get("/readyz").status == 503 })
	member.get(byID(demoA)).is(t, 200)
	if out := gms(s.dir, "health"); out.code != 1 || !strings.Contains(out.stderr, "stopping") {
		t.Errorf("gms health gives %+v", out)
	}
}

func TestVersionIsOneLine(t *testing.T) {
	if out := gms(t.TempDir(), "version"); out.code != 0 || !regexp.MustCompile(`^gms \S+ \(go.*\)\n$`).MatchString(out.stdout) {
		t.Errorf("got %+v", out)
	}
}

func TestAnOlderBinaryRefusesANewerDatabase(t *testing.T) {
	t.Parallel()
	d := onPostgres(t)
	d.start(t).kill(t)
	_, err := d.database(t).ExecContext(t.Context(), "INSERT INTO goose_db_version (version_id, is_applied) VALUES (9999, true)")
	must(t, err)
	if s := d.launch(t); s.exitCode(t) != 1 || !strings.Contains(s.stderr.String(), "run a newer gms") {
		t.Errorf("it said %s", s.stderr.String())
	}
}

// behindPgBouncer returns the URL of a pooler in transaction mode, with only two connections.
func behindPgBouncer(t *testing.T, databaseURL string) string {
	program, address := testenv.Tool(t, "pgbouncer"), reserveAddress(t)
	db, err := pgx.ParseConfig(databaseURL)
	must(t, err)
	_, port, _ := net.SplitHostPort(address)
	login := fmt.Sprintf("host=%s port=%d dbname=%s user=%s", db.Host, db.Port, db.Database, db.User)
	if db.Password != "" {
		login += " password=" + db.Password
	}
	// It may drop root's rights, and must still read the file.
	config, err := os.CreateTemp("", "pgbouncer-*.ini")
	must(t, err)
	t.Cleanup(func() { must(t, os.Remove(config.Name())) })
	_, err = fmt.Fprintf(config, "[databases]\ngms = %s\n[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = %s\nunix_socket_dir =\n"+
		"auth_type = any\npool_mode = transaction\ndefault_pool_size = 2\n", login, port)
	must(t, err)
	must(t, config.Chmod(0o644))
	must(t, config.Close())
	args := []string{config.Name()}
	if os.Getuid() == 0 {
		args = append(args, "-u", "nobody")
	}
	spawn(t, command(t.Context(), "", program, args...))
	return "postgres://gms@" + address + "/gms?sslmode=disable"
}

func TestReplicasWorkBehindPgBouncerInTransactionMode(t *testing.T) {
	t.Parallel()
	d := deploy(t, behindPgBouncer(t, testenv.Postgres(t)))
	first := d.launch(t, "--demo")
	second := d.startSIP(t, "--demo", "--notify-interval", "0s")
	writers := []client{first.serving(t).asAdmin(), second.asAdmin()}
	for _, a := range together(60, func(i int) answer { return writers[i%2].put(byID(demoA)+entryOf(numbered(i)), entries(numbered(i))) }) {
		a.is(t, 201)
	}
	if members := writers[0].get(byID(demoA)).members(t); len(members) != 3+60 {
		t.Errorf("there are %d members", len(members))
	}
	radio := second.as(userA).radio(t, "udp")
	held := second.as(userA).etagOf(t, byID(demoA))
	radio.subscribe(byID(demoA))
	writers[0].delete(byID(demoA)+entryOf(userA)).is(t, 200)
	second.as(userA).get(byID(demoA)).is(t, 403)
	radio.next().tells(t, change{byID(demoA), held, ""})
}

func TestTheBackupPageWorks(t *testing.T) {
	page, err := os.ReadFile("../docs/guides/backup.md")
	must(t, err)
	blocks := regexp.MustCompile("(?s)```sh\n(.*?)```").FindAllStringSubmatch(string(page), -1)
	onBothStores(t, func(t *testing.T, d *deployment) {
		steps := blocks[:2]
		if d.databaseURL != "" {
			steps = blocks[2:]
			testenv.Tool(t, "pg_restore")
		}
		follow := func(step []string) {
			cmd := command(t.Context(), d.dir, "sh", "-ec", step[1])
			cmd.Env = append(cmd.Env, "GMS_DATABASE_URL="+d.databaseURL, pathWithGMS())
			if out := finish(cmd); out.code != 0 {
				t.Fatalf("%s: %+v", step[1], out)
			}
		}
		s := d.start(t)
		s.createOpen(t, fire)
		s.createOpen(t, police)
		saved := s.asAdmin().get(byID(fire))
		follow(steps[0])
		s.rename(t, fire, "Lost")
		lost := s.asAdmin().get(byID(fire)).etag()

		if d.databaseURL == "" {
			s.kill(t)
			follow(steps[1])
			s = d.start(t)
		} else {
			follow(steps[1])
		}
		s.rename(t, police, "Written past")
		s.asAdmin().get(byID(fire)).equals(t, saved.body).hasETag(t, saved.etag())
		if got := s.asAdmin().get(byID(police)).etag(); got == lost {
			t.Errorf("the ETag %s is used again", got)
		}
	})
}
