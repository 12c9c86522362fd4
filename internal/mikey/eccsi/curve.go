package eccsi

import (
	"crypto/elliptic"
	"crypto/sha256"
	"fmt"

	"filippo.io/bigmod"
	"filippo.io/nistec"
)

const (
	scalarBytes = 32
	pointBytes  = 1 + 2*scalarBytes

	// SignatureBytes is the length of a signature: r, s and the PVT.
	SignatureBytes = 2*scalarBytes + pointBytes
)

var (
	generator = nistec.NewP256Point().SetGenerator().Bytes()
	order     = must(bigmod.NewModulus(elliptic.P256().Params().N.Bytes()))
	prime     = must(bigmod.NewModulus(elliptic.P256().Params().P.Bytes()))

	// A power of order-2 is the inverse (Fermat), and takes constant time.
	inverseExponent = bigmod.NewNat().ExpandFor(order).SubOne(order).SubOne(order).Bytes(order)
)

// must is for calls that fail only on a length that this package fixes.
func must[T any](value T, err error) T {
	if err != nil {
		panic("eccsi: " + err.Error())
	}
	return value
}

// parsePoint takes only the uncompressed form, which is the one that is hashed.
func parsePoint(name string, encoded []byte) (*nistec.P256Point, error) {
	if len(encoded) != pointBytes {
		return nil, fmt.Errorf("the %s has %d bytes; it must have %d", name, len(encoded), pointBytes)
	}
	point, err := nistec.NewP256Point().SetBytes(encoded)
	if err != nil {
		return nil, fmt.Errorf("the %s is not a point on P-256", name)
	}
	return point, nil
}

// parseSecret reports whether 32 bytes are a number from 1 to order-1.
// Callers discard other values, which keeps a random secret free of bias.
func parseSecret(encoded []byte) (*bigmod.Nat, bool) {
	secret, err := bigmod.NewNat().SetBytes(encoded, order)
	return secret, err == nil && secret.IsZero() == 0
}

// reduce returns 32 bytes as a number modulo the order.
func reduce(encoded []byte) *bigmod.Nat {
	return must(bigmod.NewNat().SetOverflowingBytes(encoded, order))
}

func multiplyGenerator(scalar []byte) *nistec.P256Point {
	return must(nistec.NewP256Point().ScalarBaseMult(scalar))
}

func multiply(point *nistec.P256Point, scalar []byte) *nistec.P256Point {
	return must(nistec.NewP256Point().ScalarMult(point, scalar))
}

func hash(parts ...[]byte) []byte {
	h := sha256.New()
	for _, part := range parts {
		h.Write(part)
	}
	return h.Sum(nil)
}

// signerKey returns HS, and the signer's public key Y = KPAK + [HS]PVT (RFC 6507 §5.2.2).
func signerKey(kpak, id, pvt []byte) (hs []byte, y *nistec.P256Point, err error) {
	authority, err := parsePoint("KMS's public authentication key (KPAK)", kpak)
	if err != nil {
		return nil, nil, err
	}
	token, err := parsePoint("public validation token (PVT)", pvt)
	if err != nil {
		return nil, nil, err
	}
	hs = hash(generator, kpak, id, pvt)
	y = multiply(token, hs)
	return hs, y.Add(y, authority), nil
}
