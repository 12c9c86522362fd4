package console

import (
	"context"
	"crypto/rand"
	"crypto/subtle"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"sync/atomic"
	"time"

	"github.com/coreos/go-oidc/v3/oidc"
	"golang.org/x/oauth2"

	"github.com/mcx-gms/gms/internal/refusal"
)

const (
	callbackPath = RootPath + "/callback"
	// attemptCookie is followed by the state, so that two tabs can sign in at once.
	attemptCookie = "gms-attempt-"
	attemptLife   = 10 * time.Minute
	issuerTimeout = 10 * time.Second
)

// Issuer is the OpenID provider at which users sign in, and the console's registration there.
type Issuer struct {
	URL, ClientID string
	// ClientSecret is "" for a public client.
	ClientSecret string
	// Scopes are asked for beside openid.
	Scopes []string

	provider atomic.Pointer[oidc.Provider]
}

// discover waits for the first sign-in, so that the server starts while the issuer is down.
func (i *Issuer) discover(ctx context.Context) (*oidc.Provider, error) {
	if known := i.provider.Load(); known != nil {
		return known, nil
	}
	provider, err := oidc.NewProvider(ctx, i.URL)
	if err != nil {
		return nil, refusal.Unavailable.New("the issuer's discovery document cannot be read; try again").Because(err)
	}
	i.provider.Store(provider)
	return provider, nil
}

func issuerContext(r request) context.Context {
	return oidc.ClientContext(r.Context(), &http.Client{Timeout: issuerTimeout})
}

func (c *Console) issuerClient(r request, provider *oidc.Provider) *oauth2.Config {
	server := c.PublicURL
	if server == "" && r.TLS != nil {
		server = "https://" + r.Host
	} else if server == "" {
		server = "http://" + r.Host
	}
	endpoint := provider.Endpoint()
	if c.Issuer.ClientSecret == "" {
		endpoint.AuthStyle = oauth2.AuthStyleInParams
	}
	scopes := slices.DeleteFunc(slices.Clone(c.Issuer.Scopes), func(scope string) bool { return scope == oidc.ScopeOpenID })
	return &oauth2.Config{
		ClientID: c.Issuer.ClientID, ClientSecret: c.Issuer.ClientSecret, Endpoint: endpoint,
		RedirectURL: server + callbackPath, Scopes: append([]string{oidc.ScopeOpenID}, scopes...),
	}
}

// leaveForIssuer keeps the attempt in the browser, since another replica may see its end.
func (c *Console) leaveForIssuer(w http.ResponseWriter, r request) error {
	next := ownPage(r.URL.Query().Get("next"))
	provider, err := c.Issuer.discover(issuerContext(r))
	if err != nil {
		return c.showSignIn(w, r, next, err)
	}
	state, nonce, verifier := rand.Text(), rand.Text(), oauth2.GenerateVerifier()
	attempt := url.Values{"nonce": {nonce}, "verifier": {verifier}, "next": {next}}
	http.SetCookie(w, c.cookie(r.Request, attemptCookie+state, attempt.Encode(), attemptLife))
	return redirect(w, r, c.issuerClient(r, provider).AuthCodeURL(state, oidc.Nonce(nonce), oauth2.S256ChallengeOption(verifier)), "")
}

func (c *Console) returnFromIssuer(w http.ResponseWriter, r request) error {
	w.Header().Set("Referrer-Policy", "no-referrer")
	name := attemptCookie + r.URL.Query().Get("state")
	attempt, err := url.ParseQuery(c.cookieValue(r.Request, name))
	if err != nil || attempt.Get("verifier") == "" || attempt.Get("nonce") == "" {
		return c.finishSignIn(w, r, homePath, refusal.BadRequest.New("this sign-in took too long, or began in another browser; try again"))
	}
	http.SetCookie(w, c.cookie(r.Request, name, "", 0))
	token, err := c.exchange(r, attempt)
	if err == nil {
		err = c.startSession(w, r.Request, token)
	}
	return c.finishSignIn(w, r, attempt.Get("next"), err)
}

// exchange returns the access token that the request's code stands for.
func (c *Console) exchange(r request, attempt url.Values) (string, error) {
	answer, ctx := r.URL.Query(), issuerContext(r)
	if answer.Has("error") {
		return "", refusal.Forbidden.New("the issuer did not sign you in: %.40q", answer.Get("error"))
	}
	provider, err := c.Issuer.discover(ctx)
	if err != nil {
		return "", err
	}
	token, err := c.issuerClient(r, provider).Exchange(ctx, answer.Get("code"), oauth2.VerifierOption(attempt.Get("verifier")))
	if refused, ok := errors.AsType[*oauth2.RetrieveError](err); ok {
		// Its text is the issuer's answer, which may quote the code or the secret.
		cause := fmt.Errorf("status %d, error %.40q", refused.Response.StatusCode, refused.ErrorCode)
		return "", refusal.Forbidden.New("the issuer gave no token (%v); try again, or check the console's client ID and secret", cause).Because(cause)
	} else if err != nil {
		return "", refusal.Unavailable.New("the issuer gave no token; try again").Because(err)
	}
	raw, _ := token.Extra("id_token").(string)
	id, err := provider.Verifier(&oidc.Config{ClientID: c.Issuer.ClientID}).Verify(ctx, raw)
	if err != nil {
		return "", refusal.InvalidToken.New("the issuer's ID token is missing or not valid").Because(err)
	}
	if subtle.ConstantTimeCompare([]byte(id.Nonce), []byte(attempt.Get("nonce"))) != 1 {
		return "", refusal.InvalidToken.New("the issuer's ID token is for another sign-in; try again")
	}
	return token.AccessToken, nil
}
