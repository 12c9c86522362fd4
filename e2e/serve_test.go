package e2e

import (
	"crypto/tls"
	"crypto/x509"
	"encoding/json"
	"encoding/pem"
	"net"
	"net/http/httptest"
	"net/url"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

func TestProbesNeedNoCredentials(t *testing.T) {
	withServer(t, func(t *testing.T, s *server) {
		s.anonymous().get("/healthz").is(t, 200)
		s.anonymous().get("/readyz").is(t, 200)
	})
}

func TestServesOverTLS(t *testing.T) {
	t.Parallel()
	// httptest has a certificate for 127.0.0.1.
	donor := httptest.NewTLSServer(nil)
	donor.Close()
	key, err := x509.MarshalPKCS8PrivateKey(donor.TLS.Certificates[0].PrivateKey)
	if err != nil {
		t.Fatal(err)
	}
	d := onSQLite(t)
	s := d.start(t, "--demo",
		"--tls-cert", writeFile(t, d.dir, "cert.pem", string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: donor.Certificate().Raw}))),
		"--tls-key", writeFile(t, d.dir, "key.pem", string(pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: key}))))
	if !strings.HasPrefix(s.url, "https://") {
		t.Fatalf("the address is %s", s.url)
	}
	s.transport.TLSClientConfig = &tls.Config{RootCAs: x509.NewCertPool()}
	s.transport.TLSClientConfig.RootCAs.AddCert(donor.Certificate())
	s.as(userA).get(byID(demoA)+entryOf(userB)).is(t, 200).contains(t, userB)
}

func TestLogsAreJSONAndHoldNoSecret(t *testing.T) {
	withServer(t, func(t *testing.T, s *server) {
		token, err := s.token(owner)
		if err != nil {
			t.Fatal(err)
		}
		address := s.create(t, group{id: fire, settings: setting("protect-medium", "true")})
		s.bearer(token).put(address, "<").is(t, 409)
		s.bearer(token+"x").get(address).is(t, 401)
		s.anonymous().get(permissionsOf(fire, owner)+"?access_token="+token).is(t, 401)
		s.signal(t, syscall.SIGTERM)
		s.exitCode(t)

		log := s.stderr.String()
		for line := range strings.Lines(log) {
			var record struct{ Time, Level, Msg string }
			if err := json.Unmarshal([]byte(line), &record); err != nil || record.Time == "" || record.Level == "" || record.Msg == "" {
				t.Errorf("not a JSON record with time, level and msg: %s", line)
			}
		}
		if !strings.Contains(log, "protect-medium") {
			t.Error("the document's warning is not in the log")
		}
		secrets := strings.Split(token, ".")[1:]
		if u, err := url.Parse(s.databaseURL); err == nil {
			// A short password, such as "postgres", could be there by chance.
			if password, _ := u.User.Password(); len(password) > 16 {
				secrets = append(secrets, password)
			}
		}
		for _, secret := range secrets {
			if strings.Contains(log+s.stdout.String(), secret) {
				t.Errorf("the output holds the secret %s", secret)
			}
		}
	})
}

func TestSIGTERMFinishesARequestInFlight(t *testing.T) {
	withServer(t, func(t *testing.T, s *server) {
		document := group{id: fire}.String()
		put := s.as(owner).beginUpload(t, inTree(owner, "fire.xml"), len(document))
		put.answer().is(t, 100) // the handler is now reading the body

		s.signal(t, syscall.SIGTERM)
		eventually(t, "the server stops listening", func() bool {
			conn, err := s.dial()
			return err != nil || conn.Close() != nil
		})
		put.send(t, document)
		put.answer().is(t, 201)

		if code := s.exitCode(t); code != 0 {
			t.Errorf("exit %d, want 0", code)
		}
		s.start(t).as(owner).get(byID(fire)).equals(t, document)
	})
}

func TestLoadCreatesOnlyTheMissingGroups(t *testing.T) {
	onBothStores(t, func(t *testing.T, d *deployment) {
		dir := t.TempDir()
		first := group{id: fire, list: entries(userA)}.String()
		writeFile(t, dir, "fire.xml", first)
		writeFile(t, dir, "notes.txt", "not a group")
		s := d.start(t, "--load", dir)
		s.as(userA).get(byID(fire)).hasMembers(t, userA)
		s.asAdmin().get(byID(fire)).equals(t, first)
		s.asAdmin().put(byID(fire)+entryOf(userB), entries(userB)).is(t, 201)
		s.kill(t)

		writeFile(t, dir, "police.xml", group{id: police, list: entries(userC)}.String())
		s = d.start(t, "--load", dir)
		s.asAdmin().get(byID(fire)).hasMembers(t, userA, userB)
		s.asAdmin().get(byID(police)).hasMembers(t, userC)
	})
}

func TestAFlagIsAlsoAnEnvironmentVariable(t *testing.T) {
	t.Parallel()
	s := onSQLite(t).start(t, "--demo")
	cmd := command(t.Context(), t.TempDir(), binary, "token")
	cmd.Env = append(cmd.Env, "GMS_USER="+userA, "GMS_DATA_DIR="+s.dataDir())
	out := finish(cmd)
	if out.code != 0 {
		t.Fatalf("exit %d: %s", out.code, out.stderr)
	}
	s.bearer(strings.TrimSpace(out.stdout)).get(byID(demoA)).is(t, 200)
}

func TestExitCodesTellFailureFromBadUsage(t *testing.T) {
	t.Parallel()
	taken, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = taken.Close() })
	invalid := t.TempDir()
	writeFile(t, invalid, "fire.xml", group{id: fire, settings: setting("on-network-group-priority", "high")}.String())
	serve := func(flags ...string) []string { return append([]string{"serve", "--listen", "127.0.0.1:0"}, flags...) }

	for name, c := range map[string]struct {
		args []string
		code int
		says string
	}{
		"help":                   {[]string{"--help"}, 0, "serve"},
		"an unknown command":     {[]string{"dance"}, 2, "dance"},
		"an unknown flag":        {serve("--colour"), 2, "--colour"},
		"a token for nobody":     {[]string{"token"}, 2, "--user"},
		"an unknown role":        {[]string{"token", "--user", userA, "--role", "king"}, 2, "king"},
		"a certificate, no key":  {serve("--tls-cert", filepath.Join(invalid, "fire.xml")), 2, "--tls-key"},
		"a proxy that is no net": {serve("--trusted-proxy", "nearby"), 2, "nearby"},
		"a port in use":          {[]string{"serve", "--listen", taken.Addr().String()}, 1, taken.Addr().String()},
		"an invalid file":        {serve("--load", invalid), 1, "fire.xml:"},
	} {
		t.Run(name, func(t *testing.T) {
			out := gms(t.TempDir(), c.args...)
			if out.code != c.code || !strings.Contains(out.stdout+out.stderr, c.says) {
				t.Errorf("got %+v, want exit %d and a mention of %q", out, c.code, c.says)
			}
		})
	}
}
