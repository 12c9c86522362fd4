package auth

import (
	"errors"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/mcx-gms/gms/internal/refusal"
)

func TestRequestChoosesItsCredentials(t *testing.T) {
	local := must(OpenKey(t.TempDir()))
	a := must(New(Config{Key: local, TrustedProxies: proxies("192.0.2.1/32")}))
	token := must(local.Sign(userA, 0, time.Hour))
	const proxy, stranger = "192.0.2.1:5000", "192.0.2.2:5000"
	for name, c := range map[string]struct {
		from                    string
		authorization, asserted []string
		user                    string
		err                     error
	}{
		"none":                        {from: proxy},
		"a token":                     {from: stranger, authorization: []string{"bearer  " + token}, user: userA},
		"an empty token":              {from: stranger, authorization: []string{"Bearer"}, err: refusal.InvalidToken},
		"two tokens":                  {from: stranger, authorization: []string{"Bearer " + token, "Bearer x"}, err: refusal.InvalidToken},
		"another scheme":              {from: stranger, authorization: []string{"Basic YTpi"}},
		"asserted":                    {from: proxy, asserted: []string{userB}, user: userB},
		"asserted by a stranger":      {from: stranger, asserted: []string{userB}},
		"asserted with no address":    {from: "@", asserted: []string{userB}},
		"asserted twice":              {from: proxy, asserted: []string{userA, userB}, err: refusal.InvalidToken},
		"asserted, with a token":      {from: proxy, authorization: []string{"Bearer " + token}, asserted: []string{userB}, user: userA},
		"asserted, with a bad token":  {from: proxy, authorization: []string{"Bearer x"}, asserted: []string{userB}, err: refusal.InvalidToken},
		"asserted, with other scheme": {from: proxy, authorization: []string{"Digest x"}, asserted: []string{userB}, user: userB},
	} {
		r := httptest.NewRequestWithContext(t.Context(), http.MethodGet, "/", nil)
		r.RemoteAddr = c.from
		r.Header = http.Header{"Authorization": c.authorization, "X-3gpp-Asserted-Identity": c.asserted, "X-Forwarded-For": {"192.0.2.1"}}
		if who, err := a.Request(r); who.Name() != c.user || !errors.Is(err, c.err) {
			t.Errorf("%s: got %q, %v; want %q, %v", name, who.Name(), err, c.user, c.err)
		}
	}
}

func TestBadConfigNamesItsFlag(t *testing.T) {
	for cause, config := range map[string]Config{
		"--issuer is":   {Issuer: "idms.example.org"},
		"--jwks-url is": {Issuer: issuerURL, JWKSURL: "file:///keys.json"},
		"need --issuer": {Audience: "gms"},
		"--admin is":    {Admins: []string{"root"}},
		"--server is":   {Servers: []string{""}},
	} {
		if _, err := New(config); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("got %v; want %q", err, cause)
		}
	}
}

func TestRequireNamesWhatIsMissing(t *testing.T) {
	member := Identity{IDs: []string{userA}, Scopes: GroupManagement}
	for _, c := range []struct {
		who   Identity
		scope Scopes
		want  error
	}{
		{Identity{}, 0, refusal.NoCredentials},
		{member, GroupManagement, nil},
		{member, ConfigManagement, refusal.InsufficientScope},
		{Identity{IDs: member.IDs, Roles: Admin, Scopes: AllScopes}, KeyManagement, refusal.InsufficientScope},
		{Identity{IDs: member.IDs}, GroupManagement, refusal.InsufficientScope},
	} {
		if err := c.who.Require(c.scope); !errors.Is(err, c.want) {
			t.Errorf("%+v, scope %d: got %v; want %v", c.who, c.scope, err, c.want)
		}
	}
}

func TestScopesKeepTheirStoredValues(t *testing.T) {
	if got := []Scopes{GroupManagement, ConfigManagement, AllScopes, KeyManagement}; !slices.Equal(got, []Scopes{1, 2, 3, 4}) {
		t.Errorf("got %v; want 1, 2, 3 and 4", got)
	}
}
