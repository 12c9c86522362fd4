package auth

import (
	"encoding/base64"
	"fmt"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"github.com/golang-jwt/jwt/v5"

	"github.com/mcx-gms/gms/internal/refusal"
)

// signText signs claims in the order in which they are written.
func (s signer) signText(claims string) string {
	encode := base64.RawURLEncoding.EncodeToString
	text := encode([]byte(`{"alg":"ES256"}`)) + "." + encode([]byte("{"+claims+"}"))
	return text + "." + encode(must(s.method.Sign(text, s.private)))
}

func TestExactClaimNameWinsOverAnotherLetterCase(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := ecSigner("1")
		a := newFakeIssuer(s).start(t, Config{Audience: "gms"})
		exact := fmt.Sprintf(`"iss":%q,"aud":"gms","exp":%d,"nbf":0,"scope":"openid","mcptt_id":%q,"mcvideo_id":%[3]q,"mcdata_id":%[3]q`,
			issuerURL, in(time.Hour), userA)
		other := fmt.Sprintf(`"ISS":"x","Aud":7,"EXP":%d,"NBF":%[1]d,"ſcope":"gms:admin","MCPTT_ID":%q,"MCVideo_ID":%[2]q,"MCData_id":%[2]q`,
			in(2*time.Hour), userB)
		for _, claims := range []string{exact + "," + other, other + "," + exact} {
			who := accepts(t, a, s.signText(claims))
			if !slices.Equal(who.IDs, []string{userA}) || who.Roles != 0 || time.Until(who.Expires) != time.Hour {
				t.Errorf("%s: got %+v; want user A with no role, for an hour", claims, who)
			}
		}

		alone := fmt.Sprintf(`"ISS":%q,"AUD":"gms","Exp":%d,"Scope":"gms:server","MCPTT_ID":%q`, issuerURL, in(time.Hour), userB)
		if who := accepts(t, a, s.signText(alone)); !who.Is(userB) || who.Roles != Server {
			t.Errorf("with no exact name: got %+v; want user B as a server", who)
		}
	})
}

func TestScopesComeFromScpToo(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const config = "3gpp:mc:ptt_config_management_service"
		s := ecSigner("1")
		a := newFakeIssuer(s).start(t, Config{})
		for _, c := range []struct {
			claims jwt.MapClaims
			want   Scopes
		}{
			{jwt.MapClaims{"scope": nil, "scp": "gms:admin " + config}, ConfigManagement},
			{jwt.MapClaims{"scope": nil, "scp": []string{"gms:admin", config}}, ConfigManagement},
			{jwt.MapClaims{"scp": config}, AllScopes},
			{jwt.MapClaims{"scp": 7}, GroupManagement},
		} {
			if who := accepts(t, a, s.sign(c.claims)); who.Scopes != c.want || who.Roles != 0 {
				t.Errorf("%v: got %+v; want the scopes %d, and with no audience no role", c.claims, who, c.want)
			}
		}
	})
}

func TestMissingIssIsAllowedOnlyForTheIssuersKeys(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		local, s := must(OpenKey(t.TempDir())), ecSigner("1")
		noIss := jwt.MapClaims{"iss": nil}
		refuses(t, newFakeIssuer(s).start(t, Config{}), s.sign(noIss), refusal.InvalidToken, "--allow-missing-iss")

		a := newFakeIssuer(s).start(t, Config{Key: local, Audience: "gms", AllowMissingIss: true})
		accepts(t, a, s.sign(noIss))
		refuses(t, a, s.sign(jwt.MapClaims{"iss": "https://other.example.org"}), refusal.InvalidToken, "(iss)")
		refuses(t, a, s.sign(jwt.MapClaims{"iss": nil, "aud": nil}), refusal.InvalidToken, "(aud)")
		refuses(t, a, signer{"", s.method, local.private}.sign(noIss), refusal.InvalidToken, "not signed by a key")
		if _, err := New(Config{Key: local, AllowMissingIss: true}); err == nil {
			t.Error("the flag is accepted with no issuer")
		}
	})
}

func TestOnlyTheNamedClaimsGiveFurtherIDs(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := ecSigner("1")
		a := newFakeIssuer(s).start(t, Config{IDClaims: []string{"sub", "impu"}})
		for _, c := range []struct {
			claims jwt.MapClaims
			want   []string
		}{
			{jwt.MapClaims{"mcptt_id": nil, "sub": userB}, []string{userB}},
			{jwt.MapClaims{"impu": []string{userB, "tel:+1-555"}}, []string{userA, userB, "tel:+1555"}},
			{jwt.MapClaims{"sub": "4711", "impu": 7}, []string{userA}},
			{jwt.MapClaims{"IMPU": userB, "nickname": userB}, []string{userA}},
		} {
			if who := accepts(t, a, s.sign(c.claims)); !slices.Equal(who.IDs, c.want) {
				t.Errorf("%v: got %q; want %q", c.claims, who.IDs, c.want)
			}
		}
		refuses(t, a, s.sign(jwt.MapClaims{"mcptt_id": nil, "sub": "4711"}), refusal.InvalidToken, "sub, impu")
	})
}
