package e2e

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"encoding/base64"
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/golang-jwt/jwt/v5"
)

const (
	issuedAudience = "gms-under-test"
	consoleClient  = "gms-console"
	consoleSecret  = "the-console-secret"
)

// issuer is an OpenID provider that signs in user A without asking. It publishes a current key, and an old one until that is withdrawn.
type issuer struct {
	url             string
	current, old    signingKey
	down, withdrawn atomic.Bool
	fetches         atomic.Int64
}

type signingKey struct {
	*ecdsa.PrivateKey
	id, jwk string
}

func newSigningKey(t *testing.T, id string) signingKey {
	t.Helper()
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	must(t, err)
	point, err := key.PublicKey.Bytes()
	must(t, err)
	encode := base64.RawURLEncoding.EncodeToString
	return signingKey{key, id, fmt.Sprintf(`{"kty":"EC","crv":"P-256","kid":%q,"use":"sig","alg":"ES256","x":%q,"y":%q}`, id, encode(point[1:33]), encode(point[33:]))}
}

// issuedClaims are those of an access token or an ID token.
type issuedClaims struct {
	jwt.RegisteredClaims
	Scope string `json:"scope,omitempty"`
	User  string `json:"mcptt_id,omitempty"`
	Nonce string `json:"nonce,omitempty"`
}

func (k signingKey) sign(t *testing.T, claims issuedClaims) string {
	return signToken(t, jwt.SigningMethodES256, k.id, k.PrivateKey, claims)
}

func signToken[Key any](t *testing.T, method jwt.SigningMethod, keyID string, key Key, claims issuedClaims) string {
	token := jwt.NewWithClaims(method, claims)
	token.Header["kid"] = keyID
	signed, err := token.SignedString(key)
	if err != nil {
		t.Error(err) // perhaps in a handler, which may not end the test
	}
	return signed
}

// claims are never twice the same, so that no token is met in the server's cache by chance.
func (i *issuer) claims(user, scope string, ttl time.Duration) issuedClaims {
	return issuedClaims{Scope: scope, User: user, RegisteredClaims: jwt.RegisteredClaims{
		Issuer: i.url, Audience: jwt.ClaimStrings{issuedAudience}, ExpiresAt: jwt.NewNumericDate(time.Now().Add(ttl)), ID: rand.Text(),
	}}
}

func (i *issuer) token(t *testing.T, user, scope string, ttl time.Duration) string {
	return i.current.sign(t, i.claims(user, scope, ttl))
}

func startIssuer(t *testing.T) *issuer {
	t.Helper()
	i := &issuer{current: newSigningKey(t, "current"), old: newSigningKey(t, "old")}
	provider := httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Type", "application/json")
		switch {
		case i.down.Load():
			w.WriteHeader(http.StatusServiceUnavailable)
		case r.URL.Path == "/keys":
			i.publishKeys(w)
		case r.URL.Path == "/authorize": // the code carries what the tokens need
			answer := url.Values{"state": {r.FormValue("state")}, "code": {r.FormValue("nonce") + " " + r.FormValue("scope")}}
			http.Redirect(w, r, r.FormValue("redirect_uri")+"?"+answer.Encode(), http.StatusFound)
		case r.URL.Path == "/token":
			i.redeem(t, w, r)
		default:
			_, _ = fmt.Fprintf(w, `{"issuer":%q,"jwks_uri":"%[1]s/keys","authorization_endpoint":"%[1]s/authorize",`+
				`"token_endpoint":"%[1]s/token","id_token_signing_alg_values_supported":["ES256"]}`, i.url)
		}
	}))
	i.url = "http://" + provider.Listener.Addr().String()
	provider.Start()
	t.Cleanup(provider.Close)
	return i
}

func (i *issuer) publishKeys(w http.ResponseWriter) {
	i.fetches.Add(1)
	keys := i.current.jwk
	if !i.withdrawn.Load() {
		keys += "," + i.old.jwk
	}
	_, _ = fmt.Fprintf(w, `{"keys":[%s]}`, keys)
}

func (i *issuer) redeem(t *testing.T, w http.ResponseWriter, r *http.Request) {
	if id, secret, _ := r.BasicAuth(); id != consoleClient || secret != consoleSecret {
		w.WriteHeader(http.StatusUnauthorized)
		return
	}
	nonce, scope, _ := strings.Cut(r.FormValue("code"), " ")
	identity := i.claims("", "", time.Hour)
	identity.Audience, identity.Nonce = jwt.ClaimStrings{consoleClient}, nonce
	_, _ = fmt.Fprintf(w, `{"token_type":"Bearer","access_token":%q,"id_token":%q}`, i.token(t, userA, scope, time.Hour), i.current.sign(t, identity))
}
