package e2e

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"encoding/base64"
	"fmt"
	"net/http"
	"net/http/httptest"
	"sync/atomic"
	"testing"
	"time"

	"github.com/golang-jwt/jwt/v5"
)

const (
	assertedIdentity = "X-3GPP-Asserted-Identity"
	groupScope       = "3gpp:mc:ptt_group_management_service"
)

func TestNothingIsServedWithoutAGoodToken(t *testing.T) {
	t.Parallel()
	s := onSQLite(t).start(t, "--demo")
	s.anonymous().get(byID(demoA)).is(t, 403).hasHeader(t, "WWW-Authenticate", "Bearer")
	s.anonymous().get(permissionsOf(demoA, userA)).is(t, 401).hasHeader(t, "WWW-Authenticate", "Bearer").hasType(t, "application/problem+json")

	foreign, err := onSQLite(t).token(admin, "admin")
	if err != nil {
		t.Fatal(err)
	}
	for _, token := range []string{"nonsense", foreign} {
		for _, address := range []string{byID(demoA), permissionsOf(demoA, userA)} {
			s.bearer(token).get(address).is(t, 401).hasHeader(t, "WWW-Authenticate", "invalid_token")
		}
	}
}

func TestAnAssertedIdentityCountsOnlyFromATrustedProxy(t *testing.T) {
	t.Parallel()
	asserting := func(s *server, user string) client { return s.anonymous().with(assertedIdentity, `"`+user+`"`) }

	s := onSQLite(t).start(t, "--demo", "--trusted-proxy", "127.0.0.1/32", "--server", callServer)
	asserting(s, userA).get(byID(demoA)).is(t, 200)
	asserting(s, userA).delete(byID(demoA)).is(t, 403)
	asserting(s, stranger).get(byID(demoA)).is(t, 403)
	asserting(s, callServer).permissions(t, demoA, userA).grants(t, join, "rule1")

	for _, flags := range [][]string{{"--demo"}, {"--demo", "--trusted-proxy", "192.0.2.0/24"}} {
		s := onSQLite(t).start(t, flags...)
		asserting(s, userA).get(byID(demoA)).is(t, 403)
		asserting(s, userA).with("X-Forwarded-For", "192.0.2.1").with("X-Real-IP", "192.0.2.1").get(byID(demoA)).is(t, 403)
		s.as(stranger).with(assertedIdentity, `"`+userA+`"`).get(byID(demoA)).is(t, 403)
	}
}

// issuer is an OpenID provider with one key.
type issuer struct {
	url  string
	key  *ecdsa.PrivateKey
	down atomic.Bool
}

func startIssuer(t *testing.T) *issuer {
	t.Helper()
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	if err != nil {
		t.Fatal(err)
	}
	point, err := key.PublicKey.Bytes()
	if err != nil {
		t.Fatal(err)
	}
	i, encode := &issuer{key: key}, base64.RawURLEncoding.EncodeToString
	provider := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Type", "application/json")
		switch {
		case i.down.Load():
			w.WriteHeader(http.StatusServiceUnavailable)
		case r.URL.Path == "/keys":
			_, _ = fmt.Fprintf(w, `{"keys":[{"kty":"EC","crv":"P-256","kid":"1","use":"sig","alg":"ES256","x":%q,"y":%q}]}`, encode(point[1:33]), encode(point[33:]))
		default:
			_, _ = fmt.Fprintf(w, `{"issuer":"http://%s","jwks_uri":"http://%[1]s/keys"}`, r.Host)
		}
	}))
	t.Cleanup(provider.Close)
	i.url = provider.URL
	return i
}

func (i *issuer) token(t *testing.T, user, scope string, ttl time.Duration) string {
	t.Helper()
	token := jwt.NewWithClaims(jwt.SigningMethodES256, jwt.MapClaims{
		"iss": i.url, "exp": time.Now().Add(ttl).Unix(), "scope": scope, "mcptt_id": user,
	})
	token.Header["kid"] = "1"
	signed, err := token.SignedString(i.key)
	if err != nil {
		t.Fatal(err)
	}
	return signed
}

func TestAnIssuersTokensReplaceTheLocalOnes(t *testing.T) {
	t.Parallel()
	i := startIssuer(t)
	s := onSQLite(t).start(t, "--demo", "--issuer", i.url)
	address := byID(demoA)
	s.bearer(i.token(t, userA, groupScope, time.Hour)).get(address).is(t, 200)
	s.bearer(i.token(t, userA, groupScope, -time.Hour)).get(address).is(t, 401)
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
