package auth

import (
	"crypto/sha256"
	"crypto/x509"
	"encoding/pem"
	"fmt"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/golang-jwt/jwt/v5"

	"github.com/mcx-gms/gms/internal/refusal"
)

func TestBadTokensAreRefusedWithTheirCause(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		local := must(OpenKey(t.TempDir()))
		ec, rs := ecSigner("ec"), rsaSigner("rs", 2048)
		a := newFakeIssuer(ec, rs).start(t, Config{Key: local, Audience: "gms"})
		type bad struct{ name, token, cause string }
		cases := []bad{
			{"empty", "", "well-formed"},
			{"no JWT", "an-opaque-token", "well-formed"},
			{"another audience", ec.sign(jwt.MapClaims{"aud": "kms"}), "(aud)"},
			{"no audience", ec.sign(jwt.MapClaims{"aud": nil}), "(aud)"},
			{"an unknown key", ecSigner("other").sign(nil), "not signed by a key that the issuer publishes"},
			{"another key under a known kid", ecSigner("ec").sign(nil), "signature is wrong"},
			{"RS256 under an ES256 key's kid", signer{"ec", rs.method, rs.private}.sign(nil), "signature is wrong"},
			{"RS512", signer{"rs", jwt.SigningMethodRS512, rs.private}.sign(nil), "algorithm"},
			{"PS256", signer{"rs", jwt.SigningMethodPS256, rs.private}.sign(nil), "algorithm"},
			{"the issuer's key as the local one", ec.sign(jwt.MapClaims{"iss": "gms"}), "signature is wrong"},
			{"the local key as the issuer's", signer{"", ec.method, local.private}.sign(nil), "not signed by a key"},
			{"another data directory", must(must(OpenKey(t.TempDir())).Sign(userA, 0, time.Hour)), "--data-dir"},
		}
		for _, s := range []signer{ec, rs, {"local", jwt.SigningMethodES256, local.private}} {
			iss := issuerURL
			if s.id == "local" {
				iss = "gms"
			}
			with := func(name string, value any) string { return s.sign(jwt.MapClaims{"iss": iss, name: value}) }
			unsigned := func(method jwt.SigningMethod) *jwt.Token { return draft(method, s.id, jwt.MapClaims{"iss": iss}) }
			good := with("sub", "a")
			accepts(t, a, good)
			parts, other := strings.Split(good, "."), strings.Split(with("mcptt_id", userB), ".")
			der := must(x509.MarshalPKIXPublicKey(s.private.Public()))
			armored := pem.EncodeToMemory(&pem.Block{Type: "PUBLIC KEY", Bytes: der})
			critical, unknown := unsigned(s.method), unsigned(s.method)
			critical.Header["crit"], unknown.Header["alg"] = []string{"b64"}, "XS256"
			for _, c := range []bad{
				{"expired", with("exp", in(0)), "expired"},
				{"no exp", with("exp", nil), "(exp)"},
				{"not yet valid", with("nbf", in(time.Minute)), "not valid before"},
				{"another issuer", with("iss", issuerURL+"/"), "(iss)"},
				{"no issuer", with("iss", nil), "(iss)"},
				{"no service ID", with("mcptt_id", nil), "no service ID"},
				{"a service ID that is no URI", with("mcdata_id", "alice"), "service ID"},
				{"a number for a scope", with("scope", 7), "well-formed"},
				{"none", must(unsigned(jwt.SigningMethodNone).SignedString(jwt.UnsafeAllowNoneSignatureType)), "algorithm"},
				{"a DER public key as an HMAC secret", must(unsigned(jwt.SigningMethodHS256).SignedString(der)), "algorithm"},
				{"a PEM public key as an HMAC secret", must(unsigned(jwt.SigningMethodHS256).SignedString(armored)), "algorithm"},
				{"an unknown algorithm", must(unknown.SignedString(s.private)), "algorithm"},
				{"a critical extension", must(critical.SignedString(s.private)), "crit"},
				{"changed claims", parts[0] + "." + other[1] + "." + parts[2], "signature is wrong"},
				{"no signature", parts[0] + "." + parts[1] + ".", "signature is wrong"},
			} {
				cases = append(cases, bad{s.id + ": " + c.name, c.token, c.cause})
			}
		}
		for _, c := range cases {
			// The second try would find a token that the first had cached.
			for range 2 {
				refuses(t, a, c.token, refusal.InvalidToken, c.cause)
			}
			if t.Failed() {
				t.Fatalf("in the case of %s", c.name)
			}
		}
	})
}

func TestOnlyConfiguredSignersAreTrusted(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		local, s := must(OpenKey(t.TempDir())), ecSigner("1")
		token := must(local.Sign(userA, Server, time.Hour))
		refuses(t, newFakeIssuer(s).start(t, Config{}), token, refusal.InvalidToken, "--trust-local-key")
		refuses(t, must(New(Config{Key: local})), s.sign(nil), refusal.InvalidToken, "(iss)")
		for _, a := range []*Authenticator{
			must(New(Config{Key: local})),
			newFakeIssuer(s).start(t, Config{Key: local, Audience: "a-server"}),
		} {
			if who := accepts(t, a, token); !slices.Equal(who.IDs, []string{userA}) || who.Roles != Server || who.Scopes != AllScopes|KeyManagement {
				t.Errorf("got %+v; want user A as a server, with all scopes", who)
			}
		}
	})
}

func TestCachedTokenEndsAtItsExpiry(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		local := must(OpenKey(t.TempDir()))
		a, token := must(New(Config{Key: local})), must(local.Sign(userA, 0, time.Hour))
		if who := accepts(t, a, token); time.Until(who.Expires) != time.Hour {
			t.Errorf("it expires at %v; want in an hour", who.Expires)
		}
		advance(time.Hour - time.Nanosecond)
		if _, cached := a.verified.GetIfPresent(sha256.Sum256([]byte(token))); !cached {
			t.Error("the token is not cached")
		}
		accepts(t, a, token)
		advance(time.Nanosecond)
		refuses(t, a, token, refusal.InvalidToken, "expired")
	})
}

func TestCacheIsBounded(t *testing.T) {
	cache := newTokenCache()
	for i := range maxCachedTokens + 1000 {
		cache.Set(sha256.Sum256(fmt.Append(nil, i)), verifiedToken{})
	}
	if size := cache.EstimatedSize(); size > maxCachedTokens {
		t.Errorf("it holds %d tokens", size)
	}
}

func TestNotBeforeHasFiveSecondsOfLeeway(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := ecSigner("1")
		a, token := newFakeIssuer(s).start(t, Config{}), s.sign(jwt.MapClaims{"nbf": in(6 * time.Second)})
		refuses(t, a, token, refusal.InvalidToken, "not valid before")
		advance(time.Second)
		accepts(t, a, token)
	})
}

func TestClaimsGiveScopesAndRoles(t *testing.T) {
	for name, c := range map[string]struct {
		config Config
		claims jwt.MapClaims
		scopes Scopes
		roles  Roles
	}{
		"a string":      {claims: jwt.MapClaims{"scope": "openid  3gpp:mc:video_group_management_service"}, scopes: GroupManagement},
		"an array":      {claims: jwt.MapClaims{"scope": []string{"openid", "3gpp:mc:data_config_management_service"}}, scopes: ConfigManagement},
		"Release 13":    {claims: jwt.MapClaims{"scope": "3gpp:mcptt:ptt_server"}, scopes: AllScopes},
		"other scopes":  {config: Config{Audience: "gms"}, claims: jwt.MapClaims{"scope": "3gpp:mc:ptt_service admin gms:root"}},
		"voice keys":    {claims: jwt.MapClaims{"scope": "3gpp:mc:ptt_key_management_service"}, scopes: KeyManagement},
		"video keys":    {claims: jwt.MapClaims{"scope": "3gpp:mc:video_key_management_service"}, scopes: KeyManagement},
		"data keys":     {claims: jwt.MapClaims{"scope": "3gpp:mc:data_key_management_service"}, scopes: KeyManagement},
		"no scope":      {claims: jwt.MapClaims{"scope": nil}},
		"no --audience": {claims: jwt.MapClaims{"scope": "gms:admin gms:server gms:regroup"}},
		"--audience": {
			config: Config{Audience: "gms"},
			claims: jwt.MapClaims{"scope": "gms:admin gms:regroup", "aud": []string{"kms", "gms"}},
			roles:  Admin | Regroup,
		},
		"flags, by any ID": {
			config: Config{Admins: []string{"SIP:user-a@MCX.example.org"}, Servers: []string{userB}},
			claims: jwt.MapClaims{"scope": nil, "mcdata_id": "sip:user%2Db@mcx.example.org"},
			roles:  Admin | Server,
		},
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				s := ecSigner("1")
				if who := accepts(t, newFakeIssuer(s).start(t, c.config), s.sign(c.claims)); who.Scopes != c.scopes || who.Roles != c.roles {
					t.Errorf("got %+v; want scopes %d and roles %d", who, c.scopes, c.roles)
				}
			})
		})
	}
}

func TestServiceIDsAreCanonicalWithMCPTTFirst(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := ecSigner("1")
		token := s.sign(jwt.MapClaims{"mcptt_id": "sip:user-b@MCX.example.org", "mcvideo_id": userA, "mcdata_id": userB})
		if who := accepts(t, newFakeIssuer(s).start(t, Config{}), token); !slices.Equal(who.IDs, []string{userB, userA}) {
			t.Errorf("got %q", who.IDs)
		}
	})
}

func BenchmarkToken(b *testing.B) {
	local := must(OpenKey(b.TempDir()))
	a, token := must(New(Config{Key: local})), must(local.Sign(userA, 0, time.Hour))
	b.Run("new", func(b *testing.B) {
		for b.Loop() {
			must(a.verifyInTurn(b.Context(), token))
		}
	})
	b.Run("cached", func(b *testing.B) {
		for b.Loop() {
			must(a.Token(b.Context(), token))
		}
	})
}
