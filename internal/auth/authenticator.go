package auth

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"net/netip"
	"slices"
	"strings"

	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/uri"
)

// Config says which keys, issuer and proxies an Authenticator trusts.
type Config struct {
	// Key is trusted if it is not nil.
	Key *Key
	// Issuer is the URL of an OpenID issuer, exactly as its tokens have it in iss.
	Issuer string
	// Audience, if set, must be in the aud of the issuer's tokens.
	Audience string
	// JWKSURL, if set, is where the issuer's keys are, in place of discovery.
	JWKSURL string
	// DataDir, if set, is where the issuer's keys are kept across a restart.
	DataDir string
	// AllowMissingIss accepts a token with no iss, if a key of the issuer signed it.
	AllowMissingIss bool
	// IDClaims are the exact names of further claims that hold the user's IDs.
	IDClaims []string
	// Admins and Servers are the IDs that have those roles.
	Admins, Servers []string
	// TrustedProxies are the addresses that may assert an identity.
	TrustedProxies []netip.Prefix
	Log            *slog.Logger
}

// Authenticator turns credentials into identities. It is safe for concurrent use.
type Authenticator struct {
	local    *Key    // nil if not trusted
	issuer   *issuer // nil if there is none
	audience string
	roles    map[string]Roles // by canonical ID
	proxies  []netip.Prefix
	verified *tokenCache

	verifications verifications

	allowMissingIss bool
	idClaims        []string
}

// New checks a configuration. It reads the issuer's saved keys, and Run fetches the present ones.
func New(config Config) (*Authenticator, error) {
	a := &Authenticator{
		local:    config.Key,
		audience: config.Audience,
		roles:    map[string]Roles{},
		verified: newTokenCache(),

		verifications: newVerifications(),

		allowMissingIss: config.AllowMissingIss,
		idClaims:        config.IDClaims,
	}
	if slices.Contains(config.IDClaims, "") {
		return nil, errors.New("--id-claim is empty; it must be the name of a claim, such as sub")
	}
	switch {
	case config.Issuer != "":
		source, err := newKeySource(config.Issuer, config.JWKSURL)
		if err != nil {
			return nil, err
		}
		a.issuer = newIssuer(source, newKeySetFile(config), config.Log)
	case config.Audience != "" || config.JWKSURL != "":
		return nil, errors.New("--audience and --jwks-url need --issuer")
	case config.AllowMissingIss:
		return nil, errors.New("--allow-missing-iss needs --issuer")
	}
	if err := errors.Join(a.grant(Admin, "--admin", config.Admins), a.grant(Server, "--server", config.Servers)); err != nil {
		return nil, err
	}
	for _, prefix := range config.TrustedProxies {
		a.proxies = append(a.proxies, unmapPrefix(prefix))
	}
	return a, nil
}

func (a *Authenticator) grant(role Roles, flag string, ids []string) error {
	for _, id := range ids {
		if err := uri.Check(id); err != nil {
			return fmt.Errorf("%s is %q: %w", flag, id, err)
		}
		a.roles[uri.Canonical(id)] |= role
	}
	return nil
}

// Run keeps the issuer's keys fresh until ctx ends.
func (a *Authenticator) Run(ctx context.Context) {
	if a.issuer != nil {
		a.issuer.run(ctx)
	}
	<-ctx.Done()
}

// IssuerError says why the last fetch of the issuer's keys failed, or is nil.
// The text holds no address, so anyone may see it.
func (a *Authenticator) IssuerError() error {
	if a.issuer == nil {
		return nil
	}
	if failure := a.issuer.state.Load().failure; failure != nil {
		return refusal.Unavailable.New("%s", failure.Message)
	}
	return nil
}

// Ready returns a refusal if there is an issuer and this replica has never had its keys.
func (a *Authenticator) Ready(ctx context.Context) error {
	if a.issuer == nil {
		return nil
	}
	a.issuer.awaitFirstFetch(ctx)
	state, cause := a.issuer.state.Load(), "it publishes no RS256 or ES256 signing key"
	switch {
	case state.hadKeys:
		return nil
	case state.failure != nil:
		cause = state.failure.Message
	case state.fetch == 0:
		cause = "it has not answered yet"
	}
	return refusal.Unavailable.New("this replica has never had the issuer's keys: %s", cause)
}

// IssuerStats says whether the last fetch of the issuer's keys worked, and how many of its keys are trusted.
type IssuerStats struct {
	Up   bool
	Keys int
}

// HasIssuer reports whether an issuer is configured.
func (a *Authenticator) HasIssuer() bool { return a.issuer != nil }

// IssuerStats returns the present figures. It needs an issuer.
func (a *Authenticator) IssuerStats() IssuerStats {
	state := a.issuer.state.Load()
	return IssuerStats{Up: state.fetch > 0 && state.failure == nil, Keys: len(state.keys)}
}

// Request returns the identity of a request: the zero one if it has no
// credentials. A bearer token, good or bad, wins over an asserted identity.
func (a *Authenticator) Request(r *http.Request) (Identity, error) {
	if len(r.Header.Values("Authorization")) > 1 {
		return Identity{}, refusal.InvalidToken.New("the request has more than one Authorization header")
	}
	// Another scheme is meant for a proxy, which may have passed it on.
	if scheme, token, _ := strings.Cut(r.Header.Get("Authorization"), " "); strings.EqualFold(scheme, "Bearer") {
		return a.Token(r.Context(), strings.TrimSpace(token))
	}
	asserted := r.Header.Values(assertedHeader)
	peer, _ := netip.ParseAddrPort(r.RemoteAddr) // no prefix contains the zero address
	if len(asserted) == 0 || !a.TrustsProxy(peer.Addr()) {
		return Identity{}, nil
	}
	// A proxy that adds its header to the client's would let the client be anyone.
	if len(asserted) > 1 {
		return Identity{}, refusal.InvalidToken.New("the request has more than one %s header; the proxy must replace the client's", assertedHeader)
	}
	return a.Asserted(asserted[0], peer.Addr())
}

// identify builds the identity that has the given IDs, with the roles configured for any of them.
func (a *Authenticator) identify(ids []string) (Identity, error) {
	var who Identity
	for _, id := range ids {
		if err := uri.Check(id); err != nil {
			return Identity{}, err
		}
		id = uri.Canonical(id)
		if !who.Is(id) {
			who.IDs = append(who.IDs, id)
			who.Roles |= a.roles[id]
		}
	}
	// Requests share a cached identity, so an append must not write into it.
	who.IDs = slices.Clip(who.IDs)
	return who, nil
}
