package auth

import (
	"context"
	"crypto"
	"crypto/sha256"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/golang-jwt/jwt/v5"

	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/uri"
)

const (
	es256 = "ES256"
	rs256 = "RS256"
	// notBeforeLeeway lets a fresh token pass when the issuer's clock is ahead.
	notBeforeLeeway = 5 * time.Second
)

// Token returns the identity of a bearer token. An error is refusal.InvalidToken, refusal.TooMany
// under overload, or refusal.Unavailable if the token's key is unknown and the issuer cannot be asked.
func (a *Authenticator) Token(ctx context.Context, raw string) (Identity, error) {
	digest := sha256.Sum256([]byte(raw))
	if known, ok := a.verified.GetIfPresent(digest); ok {
		if time.Now().Before(known.who.Expires) && (known.key == nil || a.issuer.publishes(known.key)) {
			return known.who, nil
		}
		a.verified.Invalidate(digest)
	}
	token, err := a.verifyInTurn(ctx, raw)
	if err != nil {
		return Identity{}, err
	}
	a.verified.Set(digest, token)
	return token.who, nil
}

// verify never quotes the token or the library's errors, which may hold parts of it.
func (a *Authenticator) verify(ctx context.Context, raw string, beforeWaiting func()) (verifiedToken, error) {
	var c claims
	token, _, err := jwt.NewParser().ParseUnverified(raw, &c)
	switch {
	case errors.Is(err, jwt.ErrTokenUnverifiable):
		return verifiedToken{}, refusal.InvalidToken.New("the token names no known signing algorithm")
	case err != nil:
		return verifiedToken{}, refusal.InvalidToken.New("the token is not a well-formed JWT")
	case token.Header["crit"] != nil: // RFC 7515 §4.1.11
		return verifiedToken{}, refusal.InvalidToken.New("the token has a crit header, and no extension is supported")
	}
	// Check the claims before the signature, so that a token that is invalid with any key causes no fetch.
	if err := c.checkTimes(time.Now()); err != nil {
		return verifiedToken{}, err
	}
	who, err := a.subject(&c)
	if err != nil {
		return verifiedToken{}, err
	}
	var key *issuerKey
	switch {
	case c.Issuer == localIssuer:
		err = a.verifyLocal(token)
	case c.Issuer == "" && !a.allowMissingIss:
		err = refusal.InvalidToken.New("the token names no issuer (iss), which this server accepts only with --allow-missing-iss")
	case a.issuer == nil || c.Issuer != "" && c.Issuer != a.issuer.source.issuer:
		err = refusal.InvalidToken.New("the token's issuer (iss) is not one that this server trusts")
	case a.audience != "" && !slices.Contains(c.Audience, a.audience):
		err = refusal.InvalidToken.New("the token's audience (aud) does not name this server")
	default:
		key, err = a.issuer.verify(ctx, token, beforeWaiting)
	}
	return verifiedToken{who: who, key: key}, err
}

// checkTimes checks exp and nbf. The library's check would apply the same leeway to both.
func (c *claims) checkTimes(now time.Time) error {
	switch {
	case c.ExpiresAt == nil:
		return refusal.InvalidToken.New("the token has no expiry time (exp)")
	case !now.Before(c.ExpiresAt.Time):
		return refusal.InvalidToken.New("the token expired at %s", c.ExpiresAt.UTC().Format(time.RFC3339))
	case c.NotBefore != nil && now.Add(notBeforeLeeway).Before(c.NotBefore.Time):
		return refusal.InvalidToken.New("the token is not valid before %s", c.NotBefore.UTC().Format(time.RFC3339))
	}
	return nil
}

// subject returns the identity that the claims describe. The caller must still verify the signature.
func (a *Authenticator) subject(c *claims) (Identity, error) {
	ids := a.serviceIDs(c)
	if len(ids) == 0 {
		names := slices.Concat([]string{"mcptt_id", "mcvideo_id", "mcdata_id"}, a.idClaims)
		return Identity{}, refusal.InvalidToken.New("the token has no service ID; it needs a sip:, sips: or tel: URI in one of %s", strings.Join(names, ", "))
	}
	who, err := a.identify(ids)
	if err != nil {
		return Identity{}, refusal.InvalidToken.New("a service ID of the token is not valid: %v", err)
	}
	scopes, roles := parseScopes(slices.Concat(c.scope, c.texts("scp")))
	who.Scopes, who.Expires = scopes, c.ExpiresAt.Time
	if c.IssuedAt != nil {
		who.Issued = c.IssuedAt.Time
	}
	if names := c.texts(systemUserClaim); c.Issuer == localIssuer && len(names) == 1 {
		who.SystemUser = names[0]
	}
	// With no audience, an issuer's token may have been meant for another server.
	if c.Issuer == localIssuer || a.audience != "" {
		who.Roles |= roles
	}
	return who, nil
}

// serviceIDs returns the standard claims' IDs, then those of the configured claims.
func (a *Authenticator) serviceIDs(c *claims) []string {
	ids := slices.DeleteFunc([]string{c.mcpttID, c.mcvideoID, c.mcdataID}, func(id string) bool { return id == "" })
	for _, name := range a.idClaims {
		for _, id := range c.texts(name) {
			// A claim such as sub may hold a URI for one user, and a serial number for the next.
			if uri.Check(id) == nil {
				ids = append(ids, id)
			}
		}
	}
	return ids
}

func (a *Authenticator) verifyLocal(token *jwt.Token) error {
	switch {
	case a.local == nil:
		return refusal.InvalidToken.New("the token is from `gms token`, which this server trusts only with --trust-local-key")
	case token.Method.Alg() != es256:
		return refusal.InvalidToken.New("the token's algorithm must be ES256")
	case !signedBy(token, es256, &a.local.private.PublicKey):
		return refusal.InvalidToken.New("the token's signature is wrong; run `gms token` with this server's --data-dir")
	}
	return nil
}

// signedBy checks a signature with the key's own algorithm, ignoring the algorithm that the token names.
func signedBy(token *jwt.Token, algorithm string, public crypto.PublicKey) bool {
	_, err := jwt.Parse(token.Raw, func(*jwt.Token) (any, error) { return public, nil },
		jwt.WithValidMethods([]string{algorithm}), jwt.WithStrictDecoding(), jwt.WithoutClaimsValidation())
	return err == nil
}
