package auth

import (
	"log/slog"
	"net/http"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/MicahParks/jwkset"
	"github.com/golang-jwt/jwt/v5"
	"github.com/oauth2-proxy/mockoidc"

	"github.com/mcx-gms/gms/internal/refusal"
)

func TestDiscoveryFindsTheKeysOfAnOpenIDServer(t *testing.T) {
	server := must(mockoidc.Run())
	t.Cleanup(func() { _ = server.Shutdown() })
	// Sign before any fetch: mockoidc sets its key ID on first use, with no lock.
	claims := draft(jwt.SigningMethodRS256, "", jwt.MapClaims{"iss": server.Issuer()}).Claims
	token := must(server.Keypair.SignJWT(claims))
	a := must(New(Config{Issuer: server.Issuer(), Audience: "gms", Log: slog.New(slog.DiscardHandler)}))
	run(t, a)
	if who := accepts(t, a, token); !who.Is(userA) {
		t.Errorf("got %+v; want user A", who)
	}
}

func TestJWKSURLReplacesDiscovery(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := ecSigner("1")
		f := newFakeIssuer(s)
		accepts(t, f.start(t, Config{JWKSURL: keysURL}), s.sign(nil))
		if n := f.count(discoveryURL); n != 0 {
			t.Errorf("%d discoveries", n)
		}
	})
}

func TestMovedKeySetIsDiscoveredAgain(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		f, next := newFakeIssuer(ecSigner("1")), ecSigner("2")
		a := f.start(t, Config{})
		f.serve(keysURL, http.NotFound)
		f.serve(keysURL+"2", keysPage(next.jwk()))
		f.serve(discoveryURL, discovery(issuerURL, keysURL+"2"))
		advance(time.Minute + time.Second)
		accepts(t, a, next.sign(nil))
	})
}

func TestBadAnswersOfAnIssuerAreReported(t *testing.T) {
	s := ecSigner("1")
	const plainURL = "http://idms.example.org/keys"
	for name, c := range map[string]struct {
		address string
		answer  http.HandlerFunc
		cause   string
	}{
		"no discovery":         {discoveryURL, http.NotFound, "status 404"},
		"another issuer":       {discoveryURL, discovery(issuerURL+"/", keysURL), "another issuer"},
		"no jwks_uri":          {discoveryURL, discovery(issuerURL, ""), "jwks_uri"},
		"keys without TLS":     {discoveryURL, discovery(issuerURL, plainURL), "jwks_uri"},
		"redirect without TLS": {keysURL, http.RedirectHandler(plainURL, http.StatusFound).ServeHTTP, "cannot be reached"},
		"redirect loop":        {keysURL, http.RedirectHandler(keysURL, http.StatusFound).ServeHTTP, "cannot be reached"},
		"a web page":           {keysURL, page("<html>"), "JSON"},
		"no key set":           {keysURL, page(`{"error": "busy"}`), `"keys"`},
		"too large":            {keysURL, page(`{"keys": []}` + strings.Repeat(" ", 1<<20)), "limit"},
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				f := newFakeIssuer(s)
				f.serve(plainURL, keysPage(s.jwk()))
				f.serve(c.address, c.answer)
				a := f.start(t, Config{})
				if err := a.IssuerError(); err == nil || !strings.Contains(err.Error(), c.cause) || strings.Contains(err.Error(), "example.org") {
					t.Errorf("IssuerError() = %v; want %q and no address", err, c.cause)
				}
				refuses(t, a, s.sign(nil), refusal.Unavailable, c.cause)
			})
		})
	}
}

func TestUnusableKeysAreSkipped(t *testing.T) {
	good, odd := ecSigner("good"), ecSigner("odd")
	for name, c := range map[string]struct {
		signer signer
		change func(*jwkset.JWKMarshal)
	}{
		"for encryption":    {odd, func(k *jwkset.JWKMarshal) { k.USE = jwkset.UseEnc }},
		"not for verifying": {odd, func(k *jwkset.JWKMarshal) { k.KEYOPS = []jwkset.KEYOPS{jwkset.KeyOpsDeriveKey} }},
		"another algorithm": {odd, func(k *jwkset.JWKMarshal) { k.ALG = jwkset.AlgES384 }},
		"symmetric":         {odd, func(k *jwkset.JWKMarshal) { k.KTY, k.K = jwkset.KtyOct, "c2VjcmV0" }},
		"off the curve":     {odd, func(k *jwkset.JWKMarshal) { k.X = k.Y }},
		"short":             {rsaSigner("odd", 1024), func(*jwkset.JWKMarshal) {}},
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				key, f := c.signer.jwk(), newFakeIssuer()
				c.change(&key)
				f.serve(keysURL, keysPage(key, good.jwk()))
				a := f.start(t, Config{})
				accepts(t, a, good.sign(nil))
				refuses(t, a, c.signer.sign(nil), refusal.InvalidToken, "not signed by a key")
			})
		})
	}
}
