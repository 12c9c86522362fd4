package auth

import (
	"crypto"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rsa"
	"encoding/json"
	"slices"

	"github.com/MicahParks/jwkset"
	"github.com/golang-jwt/jwt/v5"
)

// minRSABits is from RFC 7518 §3.3.
const minRSABits = 2048

// issuerKey is a key that an issuer signs with, and the one algorithm it is good for.
type issuerKey struct {
	id, algorithm string
	public        interface{ Equal(crypto.PublicKey) bool }
	// published is the key as the issuer wrote it.
	published json.RawMessage
}

func (k *issuerKey) equal(other *issuerKey) bool {
	return k == other || k.id == other.id && k.public.Equal(other.public)
}

type keySet []*issuerKey

// parseKeySet skips the keys that it cannot use (RFC 7517 §5). If one such key failed the whole set, the
// previous set would stay in use, with any key that has since been withdrawn.
func parseKeySet(members []json.RawMessage) keySet {
	var keys keySet
	for _, member := range members {
		if key, ok := parseKey(member); ok {
			keys = append(keys, key)
		}
	}
	return keys
}

func parseKey(member json.RawMessage) (*issuerKey, bool) {
	var stated jwkset.JWKMarshal
	if json.Unmarshal(member, &stated) != nil {
		return nil, false
	}
	// Drop the certificates: gms does not use them, and the library parses them even when its validation is
	// off.
	stated.X5C = nil
	jwk, err := jwkset.NewJWKFromMarshal(stated, jwkset.JWKMarshalOptions{}, jwkset.JWKValidateOptions{SkipAll: true})
	if err != nil {
		return nil, false
	}
	if stated.USE != "" && stated.USE != jwkset.UseSig ||
		len(stated.KEYOPS) > 0 && !slices.Contains(stated.KEYOPS, jwkset.KeyOpsVerify) {
		return nil, false
	}
	key, usable := &issuerKey{id: stated.KID, published: member}, false
	switch public := jwk.Key().(type) {
	case *rsa.PublicKey:
		key.algorithm, key.public, usable = rs256, public, public.N.BitLen() >= minRSABits
	case *ecdsa.PublicKey:
		key.algorithm, key.public, usable = es256, public, public.Curve == elliptic.P256()
	}
	return key, usable && (stated.ALG == "" || stated.ALG.String() == key.algorithm)
}

// signer returns the key that signed a token, or nil, and whether the set has
// the key that the token names. A token with no kid may be of any key.
func (keys keySet) signer(token *jwt.Token) (signer *issuerKey, named bool) {
	id, _ := token.Header["kid"].(string)
	for _, key := range keys {
		if id != "" && id != key.id {
			continue
		}
		named = id != ""
		if signedBy(token, key.algorithm, key.public) {
			return key, named
		}
	}
	return nil, named
}

func (keys keySet) ids() []string {
	ids := make([]string, len(keys))
	for i, key := range keys {
		ids[i] = key.id
	}
	slices.Sort(ids)
	return ids
}
