package e2e

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"encoding/base64"
	"encoding/pem"
	"fmt"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/golang-jwt/jwt/v5"
)

// It sets the environment that servers inherit, so it cannot run in parallel.
func TestIssuerBehindAPrivateCAWithTokensOfItsOwnShape(t *testing.T) {
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	if err != nil {
		t.Fatal(err)
	}
	point, err := key.PublicKey.Bytes() // a 4, then x and y
	if err != nil {
		t.Fatal(err)
	}
	encode := base64.RawURLEncoding.EncodeToString
	keys := fmt.Sprintf(`{"keys":[{"kty":"EC","crv":"P-256","x":%q,"y":%q}]}`, encode(point[1:33]), encode(point[33:]))
	issuer := httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { _, _ = io.WriteString(w, keys) }))
	issuer.Config.ErrorLog = log.New(io.Discard, "", 0)
	issuer.StartTLS()
	defer issuer.Close()
	token, err := jwt.NewWithClaims(jwt.SigningMethodES256, jwt.MapClaims{
		"sub": userA, "scp": []string{groupScope}, "exp": time.Now().Add(time.Hour).Unix(),
	}).SignedString(key)
	if err != nil {
		t.Fatal(err)
	}
	flags := []string{"--demo", "--issuer", issuer.URL, "--jwks-url", issuer.URL, "--allow-missing-iss", "--id-claim", "sub"}

	doubting := onSQLite(t).start(t, flags...)
	doubting.bearer(token).get(byID(demoA)).is(t, http.StatusServiceUnavailable)
	eventually(t, "the log to name the cause", func() bool {
		return strings.Contains(doubting.stderr.String(), "certificate signed by unknown authority")
	})

	authority := pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: issuer.Certificate().Raw})
	t.Setenv("SSL_CERT_FILE", writeFile(t, t.TempDir(), "ca.pem", string(authority)))
	onSQLite(t).start(t, flags...).bearer(token).get(byID(demoA)).is(t, http.StatusOK)
}
