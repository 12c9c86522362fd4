package auth

import (
	"crypto/sha256"

	"github.com/maypok86/otter/v2"
)

const maxCachedTokens = 100_000

// verifiedToken is a cache entry. It is valid until its identity expires or the issuer withdraws its key.
type verifiedToken struct {
	who Identity
	key *issuerKey // nil for the local key
}

// tokenCache is keyed by a token's hash, so that it holds no credentials.
type tokenCache = otter.Cache[[sha256.Size]byte, verifiedToken]

// newTokenCache returns a cache that starts no goroutine: readers check the
// expiry, and eviction runs in the caller.
func newTokenCache() *tokenCache {
	return otter.Must(&otter.Options[[sha256.Size]byte, verifiedToken]{
		MaximumSize: maxCachedTokens,
		Executor:    func(upkeep func()) { upkeep() },
	})
}
