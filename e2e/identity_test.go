package e2e

import (
	"crypto/x509"
	"encoding/pem"
	"fmt"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/golang-jwt/jwt/v5"
)

const (
	assertedIdentity = "X-3GPP-Asserted-Identity"
	groupScope       = "3gpp:mc:ptt_group_management_service"
)

// tokenFront is a place that takes a token, with its statuses for a good and a bad one.
type tokenFront struct {
	name              string
	accepted, refused int
	present           func(t *testing.T, s *server, token string) answer
}

func tokenFronts() []tokenFront {
	inHeader := func(address string) func(*testing.T, *server, string) answer {
		return func(t *testing.T, s *server, token string) answer {
			a := s.bearer(token).knock(t, address)
			if a.status == http.StatusUnauthorized {
				a.hasHeader(t, "WWW-Authenticate", "invalid_token")
			}
			return a
		}
	}
	inCookie := func(address string) func(*testing.T, *server, string) answer {
		return func(t *testing.T, s *server, token string) answer {
			return s.anonymous().withSession(token).knock(t, address)
		}
	}
	return []tokenFront{
		{"XCAP", 200, 401, inHeader(byID(demoA))},
		{"JSON", 200, 401, inHeader(permissionsOf(demoA, userA))},
		{"a management object", 200, 401, inHeader(managed(byID(demoA)))},
		{"a watch", 200, 401, inHeader(watchAddress)},
		{"a console page", 200, 303, inCookie(consolePath(demoA))},
		{"the console's events", 200, 401, inCookie("/console/events")},
		{"the console's sign-in", 303, 401, func(t *testing.T, s *server, token string) answer {
			return s.anonymous().postForm(t, "/console/sign-in", url.Values{"token": {token}})
		}},
		{"a SIP header", 200, 403, func(t *testing.T, s *server, token string) answer {
			return s.bearer(token).fetchBySIP(t, listOf(byID(demoA)))
		}},
		{"a SIP body", 200, 403, func(t *testing.T, s *server, token string) answer {
			return s.anonymous().fetchBySIP(t, withToken(listOf(byID(demoA)), token), multipartHeader)
		}},
	}
}

// knock is a GET that follows no redirect, and does not wait for the end of a stream.
func (c client) knock(t *testing.T, address string) answer {
	t.Helper()
	response := c.open(t, http.MethodGet, address, "", "")
	defer response.Body.Close()
	if response.Header.Get("Content-Type") == "text/event-stream" {
		return answer{request: address, status: response.StatusCode, header: response.Header}
	}
	return readAnswer(address, response)
}

// fetchBySIP returns the response to a SUBSCRIBE that leaves no subscription.
func (c client) fetchBySIP(t *testing.T, body string, headers ...string) answer {
	t.Helper()
	r := c.radio(t, "tcp")
	m := r.ask(body, append(headers, "Expires: 0")...)
	if m.hasStatus(200) {
		r.next()
	}
	return m.asAnswer(t)
}

// atEveryFront runs a test at all fronts at once, so that they share any wait for the issuer.
func atEveryFront(t *testing.T, name string, test func(*testing.T, tokenFront)) {
	var tests sync.WaitGroup
	for _, front := range tokenFronts() {
		tests.Go(func() { t.Run(name+" at "+front.name, func(t *testing.T) { test(t, front) }) })
	}
	tests.Wait()
}

func (s *server) acceptsEverywhere(t *testing.T, name, token string) {
	atEveryFront(t, name, func(t *testing.T, front tokenFront) { front.present(t, s, token).is(t, front.accepted) })
}

func (s *server) refusesEverywhere(t *testing.T, name, token string) {
	atEveryFront(t, name, func(t *testing.T, front tokenFront) {
		a := front.present(t, s, token).is(t, front.refused)
		if said := fmt.Sprint(a.header, a.body); quotesToken(said, token) || strings.Contains(said, "gms-session=") {
			t.Errorf("the refusal repeats the token, or starts a session: %s", said)
		}
	})
}

// quotesToken looks for a token's claims and for its signature.
func quotesToken(text, token string) bool {
	_, secret, _ := strings.Cut(token, ".")
	claims, signature, _ := strings.Cut(secret, ".")
	return strings.Contains(text, claims) || signature != "" && strings.Contains(text, signature)
}

func (i *issuer) startServer(t *testing.T, flags ...string) *server {
	return onSQLite(t).startSIP(t, append(flags, "--demo", "--issuer", i.url, "--audience", issuedAudience, "--log-level", "debug")...)
}

// wholeLog stops the server, so that no line is still to come.
func (s *server) wholeLog(t *testing.T) string {
	s.kill(t)
	return s.stdout.String() + s.stderr.String()
}

func TestABadTokenIsRefusedAtEveryFrontAndNeverLogged(t *testing.T) {
	t.Parallel()
	i := startIssuer(t)
	s := i.startServer(t, "--trust-local-key")
	sound := i.claims(userA, groupScope, time.Hour)
	but := func(change func(*issuedClaims)) issuedClaims {
		claims := sound
		change(&claims)
		return claims
	}
	local := but(func(c *issuedClaims) { c.Issuer = "gms" })
	public, err := x509.MarshalPKIXPublicKey(&i.current.PublicKey)
	must(t, err)
	foreign, err := onSQLite(t).token(admin, "admin")
	must(t, err)

	good, old := i.current.sign(t, sound), i.old.sign(t, sound)
	s.acceptsEverywhere(t, "a good token", good)
	s.acceptsEverywhere(t, "a token of the old key", old)
	i.withdrawn.Store(true)
	unknown := newSigningKey(t, "unknown").sign(t, sound)
	s.refusesEverywhere(t, "an unknown key", unknown) // which also has the keys fetched

	sent := []string{good, unknown}
	for name, token := range map[string]string{
		"a withdrawn key":              old,
		"expired":                      i.token(t, userA, groupScope, -time.Second),
		"no expiry":                    i.current.sign(t, but(func(c *issuedClaims) { c.ExpiresAt = nil })),
		"not yet valid":                i.current.sign(t, but(func(c *issuedClaims) { c.NotBefore = jwt.NewNumericDate(time.Now().Add(time.Hour / 2)) })),
		"another issuer":               i.current.sign(t, but(func(c *issuedClaims) { c.Issuer += "/other" })),
		"another audience":             i.current.sign(t, but(func(c *issuedClaims) { c.Audience = jwt.ClaimStrings{"other"} })),
		"no audience":                  i.current.sign(t, but(func(c *issuedClaims) { c.Audience = nil })),
		"another key of the same ID":   newSigningKey(t, i.current.id).sign(t, sound),
		"none":                         signToken(t, jwt.SigningMethodNone, i.current.id, jwt.UnsafeAllowNoneSignatureType, sound),
		"none as a local token":        signToken(t, jwt.SigningMethodNone, "", jwt.UnsafeAllowNoneSignatureType, local),
		"HMAC with the key in PEM":     signToken(t, jwt.SigningMethodHS256, i.current.id, pem.EncodeToMemory(&pem.Block{Type: "PUBLIC KEY", Bytes: public}), sound),
		"HMAC with the key in DER":     signToken(t, jwt.SigningMethodHS256, i.current.id, public, sound),
		"HMAC with the key as a JWK":   signToken(t, jwt.SigningMethodHS256, i.current.id, []byte(i.current.jwk), sound),
		"the issuer's key as local":    i.current.sign(t, local),
		"another server's local token": foreign,
		"nonsense":                     "no.such-thing-as-a-token",
	} {
		s.refusesEverywhere(t, name, token)
		sent = append(sent, token)
	}
	s.acceptsEverywhere(t, "the good token again", good)

	log := s.wholeLog(t)
	if !strings.Contains(log, `"status":401`) {
		t.Fatal("the log has no refusals, so it is not the one to search")
	}
	for _, token := range sent {
		if quotesToken(log, token) {
			t.Errorf("the log has a part of %s", token)
		}
	}
}

func TestAFloodOfUnknownKeysCostsAFetchASecondAndStopsNoGoodToken(t *testing.T) {
	t.Parallel()
	const waves, inWave = 3, 100
	began, i := time.Now(), startIssuer(t)
	s, forger := i.startServer(t), newSigningKey(t, "")
	forged := make([]string, waves*inWave)
	for n := range forged {
		forger.id = "forged-" + strconv.Itoa(n)
		forged[n] = forger.sign(t, i.claims(userA, groupScope, time.Hour))
	}
	for wave := range slices.Chunk(forged, inWave) {
		var flood sync.WaitGroup
		flood.Go(func() { s.refusesEverywhere(t, "a forged token", wave[0]) })
		flood.Go(func() { s.acceptsEverywhere(t, "a new good token", i.token(t, userA, groupScope, time.Hour)) })
		answers := together(inWave, func(n int) answer { return s.bearer(wave[n]).get(byID(demoA)) })
		flood.Wait()
		for _, a := range answers {
			a.is(t, 401)
		}
	}
	// A slower machine only raises the bound.
	if fetches, most := i.fetches.Load(), 1+int64(time.Since(began)/time.Second); fetches < waves || fetches > most {
		t.Errorf("the keys were fetched %d times, want %d to %d", fetches, waves, most)
	}
	log := s.wholeLog(t)
	if slices.ContainsFunc(forged, func(token string) bool { return quotesToken(log, token) }) || strings.Contains(log, "forged-") {
		t.Error("the log has a part of a forged token")
	}
}

func TestARequestWithoutCredentialsIsToldWhatToSend(t *testing.T) {
	t.Parallel()
	c := onSQLite(t).start(t, "--demo").anonymous()
	c.get(byID(demoA)).is(t, 403).hasHeader(t, "WWW-Authenticate", "Bearer")
	c.get(permissionsOf(demoA, userA)).is(t, 401).hasHeader(t, "WWW-Authenticate", "Bearer").hasType(t, "application/problem+json")
}

func TestAnAssertedIdentityCountsOnlyFromATrustedProxy(t *testing.T) {
	t.Parallel()
	asserting := func(s *server, user string) client { return s.anonymous().with(assertedIdentity, `"`+user+`"`) }
	const bySIP = "P-Asserted-Identity: <" + callServer + ">"

	s := onSQLite(t).startSIP(t, "--demo", "--trusted-proxy", "127.0.0.1/32", "--server", callServer)
	asserting(s, userA).get(byID(demoA)).is(t, 200)
	asserting(s, userA).delete(byID(demoA)).is(t, 403)
	asserting(s, stranger).get(byID(demoA)).is(t, 403)
	asserting(s, callServer).permissions(t, demoA, userA).grants(t, join, "rule1")
	asserting(s, callServer).knock(t, watchAddress).is(t, 200)
	s.anonymous().fetchBySIP(t, listOf(byID(demoA)), bySIP).is(t, 200)
	asserting(s, callServer).knock(t, consolePath(demoA)).is(t, 303) // the console takes no proxy's word

	// The other range is only named: nothing is sent there.
	for _, proxies := range [][]string{nil, {"--trusted-proxy", "192.0.2.0/24"}} {
		s := onSQLite(t).startSIP(t, append(proxies, "--demo", "--server", callServer, "--log-level", "debug")...)
		c := asserting(s, callServer)
		for _, c := range []client{c, c.with("X-Forwarded-For", "192.0.2.1").with("X-Real-IP", "192.0.2.1").with("Forwarded", "for=192.0.2.1")} {
			for address, refusal := range map[string]int{
				byID(demoA): 403, permissionsOf(demoA, userA): 401, managed(byID(demoA)): 401, watchAddress: 401, consolePath(demoA): 303, "/console/events": 401,
			} {
				c.knock(t, address).is(t, refusal)
			}
		}
		s.anonymous().fetchBySIP(t, listOf(byID(demoA)), bySIP).is(t, 403)
		s.as(stranger).with(assertedIdentity, `"`+userA+`"`).get(byID(demoA)).is(t, 403)
		if strings.Contains(s.wholeLog(t), callServer) {
			t.Error("the log names an identity that was only claimed")
		}
	}
}

func TestTheConsoleSignsInAtTheIssuer(t *testing.T) {
	t.Parallel()
	s := startIssuer(t).startServer(t, "--console-client-id", consoleClient, "--console-client-secret", consoleSecret)
	cookies, err := cookiejar.New(nil)
	must(t, err)
	browser := &http.Client{Transport: s.transport, Jar: cookies, Timeout: patience}
	visit := func(address string) answer {
		response, err := browser.Get(s.url + address)
		must(t, err)
		return readAnswer(address, response).is(t, 200)
	}
	visit(consolePath(demoA)).contains(t, "/console/sign-in/issuer").lacks(t, userA)
	visit("/console/sign-in/issuer?next="+consolePath(demoA)).contains(t, userA, "Sign out", "Permissions")
	visit("/console/users/"+userA).contains(t, demoA, "mcptt-user-profile-0.xml") // which takes both default scopes

	session := cookies.Cookies(&url.URL{Scheme: "http", Host: strings.TrimPrefix(s.url, "http://"), Path: "/console/"})
	if log := s.wholeLog(t); len(session) != 1 || quotesToken(log, session[0].Value) || strings.Contains(log, consoleSecret) {
		t.Errorf("want one cookie, and neither it nor the client's secret in the log; the cookies are %v", session)
	}
}

func TestAnIssuersTokensReplaceTheLocalOnes(t *testing.T) {
	t.Parallel()
	i := startIssuer(t)
	s := onSQLite(t).start(t, "--demo", "--issuer", i.url)
	address := byID(demoA)
	s.bearer(i.token(t, userA, groupScope, time.Hour)).get(address).is(t, 200)
	s.bearer(i.token(t, userA, "openid", time.Hour)).get(address).is(t, 403).hasHeader(t, "WWW-Authenticate", "insufficient_scope")
	s.bearer(i.token(t, stranger, groupScope+" gms:admin", time.Hour)).get(address).is(t, 403) // there is no --audience
	s.as(userA).get(address).is(t, 401)

	s.kill(t)
	s.start(t, "--issuer", i.url, "--trust-local-key").as(userA).get(address).is(t, 200)
}

func TestTheServerOutlastsAnIssuerThatIsDown(t *testing.T) {
	t.Parallel()
	i := startIssuer(t)
	i.down.Store(true)
	c := onSQLite(t).start(t, "--demo", "--issuer", i.url).bearer(i.token(t, userA, groupScope, time.Hour))
	c.get(byID(demoA)).is(t, 503)

	i.down.Store(false)
	eventually(t, "the issuer's token is accepted", func() bool { return c.get(byID(demoA)).status == 200 })

	i.down.Store(true)
	c.server.bearer(i.token(t, userB, groupScope, time.Hour)).get(byID(demoA)).is(t, 200)
}
