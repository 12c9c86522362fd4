package eccsi

import (
	"bytes"
	"crypto/rand"
	"crypto/subtle"
	"errors"
	"fmt"
	"io"
	"slices"

	"filippo.io/bigmod"
)

// ErrSignature says that a well-formed signature is not the identifier's for the message.
var ErrSignature = errors.New("the ECCSI signature does not match the message and its signer")

// Signer signs as one identifier. It is safe for concurrent use.
type Signer struct {
	ssk     *bigmod.Nat
	hs, pvt []byte
}

// NewSigner validates a pair that a KMS issued for id (RFC 6507 §5.1.2).
// The SSK may have more or fewer leading zeros than make 32 bytes.
func NewSigner(kpak, id, ssk, pvt []byte) (*Signer, error) {
	hs, y, err := signerKey(kpak, id, pvt)
	if err != nil {
		return nil, err
	}
	padded := append(make([]byte, scalarBytes), ssk...)
	excess, scalar := padded[:len(ssk)], padded[len(ssk):]
	secret, ok := parseSecret(scalar)
	if !ok || subtle.ConstantTimeCompare(excess, make([]byte, len(excess))) == 0 {
		return nil, errors.New("the secret signing key (SSK) is out of range for P-256")
	}
	if multiplyGenerator(scalar).Equal(y) == 0 {
		return nil, errors.New("the secret signing key (SSK) was not issued for this identifier by this KMS")
	}
	return &Signer{ssk: secret, hs: hs, pvt: bytes.Clone(pvt)}, nil
}

// Sign returns r | s | PVT, with a fresh random j (RFC 6507 §5.2.1).
func (s *Signer) Sign(message []byte) ([]byte, error) {
	j := make([]byte, scalarBytes)
	for range maxAttempts {
		if _, err := rand.Read(j); err != nil {
			return nil, err
		}
		if signature, ok := s.signWith(j, message); ok {
			return signature, nil
		}
	}
	return nil, errNoSecret
}

// signWith reports false if the RFC asks for another j. A j that is used twice reveals the SSK.
func (s *Signer) signWith(j, message []byte) (signature []byte, ok bool) {
	nonce, ok := parseSecret(j)
	if !ok {
		return nil, false
	}
	r, err := multiplyGenerator(j).BytesX()
	if err != nil {
		return nil, false
	}
	divisor := reduce(r).Mul(s.ssk, order).Add(reduce(hash(s.hs, r, message)), order)
	if divisor.IsZero() == 1 {
		return nil, false
	}
	quotient := bigmod.NewNat().Exp(divisor, inverseExponent, order).Mul(nonce, order)
	return slices.Concat(r, quotient.Bytes(order), s.pvt), true
}

// Format keeps the secret out of logs, whatever the verb.
func (Signer) Format(f fmt.State, _ rune) { _, _ = io.WriteString(f, "eccsi.Signer") }

// Verify checks that id signed the message, with a key from the KMS that published kpak (RFC 6507 §5.2.2).
func Verify(kpak, id, message, signature []byte) error {
	if len(signature) != SignatureBytes {
		return fmt.Errorf("the ECCSI signature has %d bytes; it must have %d", len(signature), SignatureBytes)
	}
	r, s, pvt := signature[:scalarBytes], signature[scalarBytes:2*scalarBytes], signature[2*scalarBytes:]
	hs, y, err := signerKey(kpak, id, pvt)
	if err != nil {
		return err
	}
	sum := multiplyGenerator(hash(hs, r, message))
	x, err := multiply(sum.Add(sum, multiply(y, r)), s).BytesX()
	if err != nil {
		return ErrSignature // the point at infinity
	}
	want := must(bigmod.NewNat().SetOverflowingBytes(r, prime))
	if want.IsZero() == 1 || !bytes.Equal(x, want.Bytes(prime)) {
		return ErrSignature
	}
	return nil
}
