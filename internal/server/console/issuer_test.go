package console

import (
	"encoding/json"
	"net"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"testing"

	"github.com/golang-jwt/jwt/v5"
	"github.com/oauth2-proxy/mockoidc"

	"github.com/mcx-gms/gms/internal/demo"
)

// issuerUser has the claims of TS 33.180 annex B, and more than one cookie holds.
type issuerUser struct{ *mockoidc.MockUser }

func (issuerUser) Claims(_ []string, base *mockoidc.IDTokenClaims) (jwt.Claims, error) {
	return struct {
		*mockoidc.IDTokenClaims
		ID      string `json:"mcptt_id"`
		Scope   string `json:"scope"`
		Padding string `json:"padding"`
	}{base, demo.UserA, "3gpp:mc:ptt_group_management_service", strings.Repeat("p", 5000)}, nil
}

// claimsInAccessToken makes up for mockoidc, which puts a user's claims in the ID token alone.
func claimsInAccessToken(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		answer := httptest.NewRecorder()
		next.ServeHTTP(answer, r)
		body := answer.Body.String()
		var tokens map[string]json.RawMessage
		if json.Unmarshal([]byte(body), &tokens) == nil && tokens["id_token"] != nil {
			body = strings.Replace(body, string(tokens["access_token"]), string(tokens["id_token"]), 1)
		}
		w.Header()["Content-Type"], w.Header()["Location"] = answer.Header()["Content-Type"], answer.Header()["Location"]
		w.WriteHeader(answer.Code)
		_, _ = w.Write([]byte(body)) // the client reports a failure
	})
}

func newSiteWithIssuer(t *testing.T) (*site, *mockoidc.MockOIDC) {
	provider, err := mockoidc.NewServer(nil)
	succeed(t, err)
	// mockoidc sets its key ID on first use, with no lock.
	_, err = provider.Keypair.KeyID()
	succeed(t, err)
	succeed(t, provider.AddMiddleware(claimsInAccessToken))
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	succeed(t, err)
	succeed(t, provider.Start(listener, nil))
	t.Cleanup(func() { succeed(t, provider.Server.Close()) })
	provider.QueueUser(issuerUser{mockoidc.DefaultUser()})
	return newSite(t, &Console{Issuer: &Issuer{URL: provider.Issuer(), ClientID: provider.ClientID, ClientSecret: provider.ClientSecret}}), provider
}

// visitIssuer returns the callback's address. It may first change a parameter of the request to the issuer.
func (s *site) visitIssuer(changed string) *url.URL {
	to, err := url.Parse(s.get(signInPath + "/issuer?next=/console/new").Header().Get("Location"))
	succeed(s.t, err)
	query := to.Query()
	if query.Get("code_challenge_method") != "S256" {
		s.t.Errorf("%s does not use PKCE", to)
	}
	if changed != "" {
		query.Set(changed, "another")
	}
	to.RawQuery = query.Encode()
	browser := http.Client{CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }}
	answer, err := browser.Get(to.String())
	succeed(s.t, err)
	defer answer.Body.Close()
	back, err := answer.Location()
	succeed(s.t, err)
	return back
}

func TestSignInAtTheIssuerMayEndOnAnotherReplica(t *testing.T) {
	first, provider := newSiteWithIssuer(t)
	second := newSite(t, &Console{Issuer: &Issuer{URL: provider.Issuer(), ClientID: provider.ClientID, ClientSecret: provider.ClientSecret}})
	second.cookies = first.cookies
	answer := second.get(first.visitIssuer("").String())
	answer.leadsTo("/console/new")
	if policy := answer.Header().Get("Referrer-Policy"); policy != "no-referrer" {
		t.Errorf("the callback's referrer policy is %q", policy)
	}
	for _, cookie := range first.cookies {
		if len(cookie.String()) > 4096 || !strings.HasPrefix(cookie.Name, "gms-session") {
			t.Errorf("%s of %d bytes is left", cookie.Name, len(cookie.String()))
		}
	}
	first.get(homePath).shows(http.StatusOK, demo.UserA)
	// A shorter token must leave no part of the longer one behind.
	first.signIn(demo.Owner, 0)
	first.get(homePath).shows(http.StatusOK, demo.Owner)
}

func TestAnswerToAnotherAttemptSignsNobodyIn(t *testing.T) {
	for changed, reason := range map[string]string{"state": "another browser", "nonce": "another sign-in", "code_challenge": "gave no token"} {
		t.Run(changed, func(t *testing.T) {
			s, provider := newSiteWithIssuer(t)
			back := s.visitIssuer(changed)
			s.get(s.get(back.String()).Header().Get("Location")).shows(http.StatusOK, reason)
			s.get(homePath).leadsTo(signInPath)
			if log := s.logged.String(); strings.Contains(log, back.Query().Get("code")) || strings.Contains(log, provider.ClientSecret) {
				t.Errorf("the log has a secret: %s", log)
			}
		})
	}
}
