package auth

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strings"
	"time"

	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/uri"
)

const (
	fetchTimeout      = 5 * time.Second
	maxFetchBytes     = 1 << 20
	maxRedirects      = 5
	discoveryInterval = time.Hour
)

// keySource fetches an issuer's key set over HTTP, for one goroutine. A failure's
// message is fit for anyone; its cause, which has the addresses, is for the log.
type keySource struct {
	issuer    string
	client    *http.Client
	discovers bool
	keysURL   string
	// discovered is when discovery last gave keysURL; zero if discovery should run again.
	discovered time.Time
}

func newKeySource(issuer, keysURL string) (*keySource, error) {
	if uri.WebScheme(issuer) == "" {
		return nil, fmt.Errorf("--issuer is %q; it must be an https: or http: URL", issuer)
	}
	if keysURL != "" && uri.WebScheme(keysURL) == "" {
		return nil, fmt.Errorf("--jwks-url is %q; it must be an https: or http: URL", keysURL)
	}
	client := &http.Client{Timeout: fetchTimeout, CheckRedirect: checkRedirect}
	return &keySource{issuer: issuer, client: client, discovers: keysURL == "", keysURL: keysURL}, nil
}

// mayFollow refuses to go from HTTPS to plain HTTP on the way to the keys.
func mayFollow(from, to string) bool {
	return uri.WebScheme(to) == "https" || uri.WebScheme(to) == uri.WebScheme(from)
}

func checkRedirect(next *http.Request, via []*http.Request) error {
	if len(via) > maxRedirects {
		return errors.New("too many redirects")
	}
	if !mayFollow(via[len(via)-1].URL.String(), next.URL.String()) {
		return errors.New("the redirect is not to an https: URL")
	}
	return nil
}

func (s *keySource) fetch(ctx context.Context) (keySet, *refusal.Error) {
	if s.discovers && time.Since(s.discovered) >= discoveryInterval {
		// The address found earlier may still work.
		if failure := s.discover(ctx); failure != nil && s.keysURL == "" {
			return nil, failure
		}
	}
	set, failure := fetchJSON[struct {
		Keys []json.RawMessage `json:"keys"`
	}](ctx, s.client, "key set", s.keysURL)
	if failure == nil && set.Keys == nil {
		failure = refusal.Unavailable.New(`the issuer's key set has no "keys" member`)
	}
	if failure != nil {
		s.discovered = time.Time{}
		return nil, failure
	}
	return parseKeySet(set.Keys), nil
}

// discover follows OpenID Connect Discovery 1.0 §4.
func (s *keySource) discover(ctx context.Context) *refusal.Error {
	found, failure := fetchJSON[struct {
		Issuer  string `json:"issuer"`
		KeysURL string `json:"jwks_uri"`
	}](ctx, s.client, "discovery document", strings.TrimSuffix(s.issuer, "/")+"/.well-known/openid-configuration")
	switch {
	case failure != nil:
		return failure
	case found.Issuer != s.issuer:
		return refusal.Unavailable.New("the issuer's discovery document names another issuer").
			Because(fmt.Errorf("it has %q, and --issuer must be exactly that", found.Issuer))
	case !mayFollow(s.issuer, found.KeysURL):
		return refusal.Unavailable.New("the issuer's discovery document has no usable jwks_uri").
			Because(fmt.Errorf("%q is not an https: URL", found.KeysURL))
	}
	s.keysURL, s.discovered = found.KeysURL, time.Now()
	return nil
}

func fetchJSON[T any](ctx context.Context, client *http.Client, what, address string) (T, *refusal.Error) {
	var value T
	fail := func(problem string, cause error) (T, *refusal.Error) {
		return value, refusal.Unavailable.New("the issuer's %s %s", what, problem).Because(cause)
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, address, nil)
	if err != nil {
		return fail("has a malformed address", err)
	}
	request.Header.Set("Accept", "application/json, application/jwk-set+json")
	// A cache on the way would hide a new key, and keep a withdrawn one.
	request.Header.Set("Cache-Control", "no-cache")
	response, err := client.Do(request)
	if err != nil {
		return fail("cannot be reached", err)
	}
	defer func() { _ = response.Body.Close() }()
	if response.StatusCode != http.StatusOK {
		return fail(fmt.Sprintf("answers with status %d", response.StatusCode), fmt.Errorf("GET %s", request.URL.Redacted()))
	}
	body, err := io.ReadAll(io.LimitReader(response.Body, maxFetchBytes+1))
	if err != nil {
		return fail("was cut short", err)
	}
	if len(body) > maxFetchBytes {
		return fail(fmt.Sprintf("is larger than the limit of %d bytes", maxFetchBytes), nil)
	}
	if err := json.Unmarshal(body, &value); err != nil {
		return fail("is not the JSON expected", err)
	}
	return value, nil
}
