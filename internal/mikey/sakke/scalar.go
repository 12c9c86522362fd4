package sakke

import (
	"crypto/sha256"
	"errors"
	"fmt"

	"filippo.io/bigmod"
)

// parseID reads an identifier as an integer. Leading zeros count in the hash, but not here.
func parseID(id []byte) (*bigmod.Nat, error) {
	if len(id) == 0 {
		return nil, errors.New("the SAKKE identifier is empty")
	}
	b, err := bigmod.NewNat().SetBytes(id, q)
	if err != nil {
		return nil, fmt.Errorf("the SAKKE identifier of %d bytes is too large: it must be below the group's order", len(id))
	}
	return b, nil
}

// expand fills out with v_1 | v_2 | … of HashToIntegerRange (RFC 6508 §5.1), for the joined parts.
func expand(out []byte, parts ...[]byte) {
	hash := sha256.New()
	for _, part := range parts {
		hash.Write(part)
	}
	var chain [2 * sha256.Size]byte // h_i | A
	h := chain[:sha256.Size]
	copy(chain[sha256.Size:], hash.Sum(nil))
	for len(out) > 0 {
		next := sha256.Sum256(h)
		copy(h, next[:])
		v := sha256.Sum256(chain[:])
		out = out[copy(out, v[:]):]
	}
}

// hashToScalar is HashToIntegerRange(parts, q).
func hashToScalar(parts ...[]byte) *bigmod.Nat {
	var v [elementBytes]byte
	expand(v[:], parts...)
	return bigmod.NewNat().Mod(must(bigmod.NewNat().SetBytes(v[:], wide)), q)
}

// hashToMask is HashToIntegerRange(w, 2¹²⁸).
func hashToMask(w *element) []byte {
	v := make([]byte, sha256.Size)
	expand(v, w.bytes())
	return v[sha256.Size-secretBytes:]
}

// orderBit reports whether bit i of q is set.
func orderBit(i int) bool { return qBytes[len(qBytes)-1-i/8]>>(i%8)&1 == 1 }
