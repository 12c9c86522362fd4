package e2e

import (
	"crypto/tls"
	"os"
	"regexp"
	"strconv"
	"syscall"
	"testing"
	"time"

	"github.com/mcx-gms/gms/internal/testenv"
)

func (r *radio) options() sipMessage { return r.exchange(r.compose("OPTIONS", "")) }

func TestAReplicaIsReadyOnceItHasHadTheIssuersKeys(t *testing.T) {
	t.Parallel()
	i, d := startIssuer(t), onSQLite(t)
	i.down.Store(true)
	s := d.startSIP(t, "--demo", "--issuer", i.url)
	s.anonymous().get("/readyz").is(t, 503).contains(t, "never had the issuer's keys")
	s.anonymous().get("/metrics").contains(t, "gms_issuer_up 0\n", "gms_issuer_keys 0\n")
	s.anonymous().radio(t, "udp").options().is(t, 503).hasHeader(t, "Retry-After", "5").hasHeader(t, "Warning", "issuer")

	i.down.Store(false)
	eventually(t, "it is ready", func() bool { return s.anonymous().get("/readyz").status == 200 })
	s.anonymous().get("/metrics").contains(t, "gms_issuer_up 1\n", "gms_issuer_keys 2\n")

	i.down.Store(true)
	s.kill(t)
	s = d.startSIP(t, "--issuer", i.url)
	s.anonymous().get("/readyz").is(t, 200).contains(t, "ready, but")
	s.anonymous().radio(t, "udp").options().is(t, 200)
	s.bearer(i.token(t, userA, groupScope, time.Hour)).get(byID(demoA)).is(t, 200)
}

func TestADrainingServerFailsOptionsButServesSubscriptions(t *testing.T) {
	t.Parallel()
	s := onSQLite(t).startSIP(t, "--drain-delay", "1h")
	first, r := s.createOpen(t, fire), s.as(userA).radio(t, "udp")
	r.subscribe(byID(fire))
	s.signal(t, syscall.SIGTERM)
	eventually(t, "OPTIONS gets 503", func() bool { return r.options().hasStatus(503) })
	second := s.rename(t, fire, "While draining")
	r.next().isActive(t).tells(t, change{byID(fire), first, second})
	s.as(userB).radio(t, "tcp").subscribe(byID(fire)).isActive(t)
}

func TestOnlyASubscriberThatNeedsItsConnectionIsToldToSubscribeAgain(t *testing.T) {
	t.Parallel()
	d := onSQLite(t)
	s := d.startSIP(t)
	first := s.createOpen(t, fire)
	listening, hidden := s.as(userA).radio(t, "tcp").acceptingTCP(), s.as(userB).radio(t, "tcp")
	listening.subscribe(byID(fire))
	listening.options().is(t, 200) // so the server has read the 200 to its NOTIFY
	hidden.ask(listOf(byID(fire)), "Contact: <sip:radio@radio.invalid;transport=tcp>").is(t, 200)
	hidden.next().isActive(t)

	s.signal(t, syscall.SIGTERM)
	hidden.next().ends(t, "deactivated")
	if code := s.exitCode(t); code != 0 {
		t.Errorf("the exit code is %d", code)
	}
	s = d.startSIP(t)
	second := s.rename(t, fire, "After the restart")
	listening.nextAfter(first).isActive(t).tells(t, change{byID(fire), first, second})
	hidden.turnTo(s)
	hidden.ask("").is(t, 481)
}

func TestWithoutItsDatabaseAReplicaFailsOptionsAndSendsSubscribersAwayAsItStops(t *testing.T) {
	t.Parallel()
	database := testenv.PrivateCluster(t)
	s := deploy(t, database.URL()).startSIP(t)
	s.createOpen(t, fire)
	r := s.as(userA).radio(t, "udp")
	r.subscribe(byID(fire))

	database.Stop(t)
	s.as(userB).radio(t, "udp").ask(listOf(byID(fire))).is(t, 503)
	r.options().is(t, 503).hasHeader(t, "Retry-After", "5").hasHeader(t, "Warning", "database")
	s.signal(t, syscall.SIGTERM)
	r.next().ends(t, "deactivated")
	s.exitCode(t)
}

func TestTheAlertRulesNameOnlyMetricsThatAServerExposes(t *testing.T) {
	t.Parallel()
	d := onSQLite(t)
	writeCertificate(t, d.dir, 1)
	s := d.start(t, "--demo", "--issuer", startIssuer(t).url, "--tls-cert", "cert.pem", "--tls-key", "key.pem")
	s.transport.TLSClientConfig = &tls.Config{InsecureSkipVerify: true}
	s.anonymous().get("/healthz").is(t, 200) // the counter of requests appears with the first
	exposed := s.anonymous().get("/metrics").is(t, 200)

	rules, err := os.ReadFile("../deploy/prometheus/alerts.yaml")
	must(t, err)
	names := regexp.MustCompile(`\b[a-z]+_\w+`).FindAllString(string(rules), -1)
	if len(names) == 0 {
		t.Fatal("the rules name no metric")
	}
	for _, name := range names {
		if !regexp.MustCompile(`(?m)^` + name + `[ {]`).MatchString(exposed.body) {
			t.Errorf("the server has no metric %s", name)
		}
	}

	sample := regexp.MustCompile(`(?m)^gms_certificate_remaining_seconds (\S+)`).FindStringSubmatch(exposed.body)
	if sample == nil {
		t.FailNow()
	}
	if left, _ := strconv.ParseFloat(sample[1], 64); left < 3000 || left > 3600 {
		t.Errorf("a certificate for an hour has %s seconds left", sample[1])
	}
}

func TestAReplicaThatServesStalePassesOptionsAndSendsHeldSubscribersAwayAsItStops(t *testing.T) {
	t.Parallel()
	database := testenv.PrivateCluster(t)
	s := deploy(t, database.URL()).startSIP(t, "--serve-stale", "1h")
	s.createOpen(t, fire)
	s.as(userA).radio(t, "udp").subscribe(byID(fire)) // which loads all that the next subscription needs

	database.Stop(t)
	r := s.as(userA).radio(t, "udp")
	r.options().is(t, 200)
	r.subscribe(byID(fire))
	s.signal(t, syscall.SIGTERM)
	r.next().ends(t, "deactivated")
}
