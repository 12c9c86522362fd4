package eccsi

import (
	"bytes"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"filippo.io/bigmod"
)

// maxAttempts bounds the search for a usable secret. An attempt fails once in 2³².
const maxAttempts = 16

var errNoSecret = errors.New("found no usable ECCSI secret")

// Master is the KMS's side: it issues signing keys. It is safe for concurrent use.
type Master struct {
	seed *[32]byte // a pointer, so that printing by reflection shows an address
	ksak *bigmod.Nat
	kpak []byte
}

// NewMaster derives the KSAK from a secret seed. The same seed gives the same keys.
func NewMaster(seed [32]byte) (*Master, error) {
	m := &Master{seed: &seed}
	for attempt := range uint32(maxAttempts) {
		candidate := m.derive("ECCSI KSAK", attempt, nil)
		if ksak, ok := parseSecret(candidate); ok {
			m.ksak, m.kpak = ksak, multiplyGenerator(candidate).Bytes()
			return m, nil
		}
	}
	return nil, errNoSecret
}

// PublicKey returns the KPAK.
func (m *Master) PublicKey() []byte { return bytes.Clone(m.kpak) }

// SigningKey issues the pair for an identifier (RFC 6507 §5.1.1). The RFC's random v
// is derived from the seed and the identifier, so that replicas issue the same pair.
func (m *Master) SigningKey(id []byte) (ssk, pvt []byte, err error) {
	for attempt := range uint32(maxAttempts) {
		if ssk, pvt, ok := m.issue(id, m.derive("ECCSI v", attempt, id)); ok {
			return ssk, pvt, nil
		}
	}
	return nil, nil, errNoSecret
}

// issue reports false if the RFC asks for another v.
func (m *Master) issue(id, v []byte) (ssk, pvt []byte, ok bool) {
	key, ok := parseSecret(v)
	if !ok {
		return nil, nil, false
	}
	pvt = multiplyGenerator(v).Bytes()
	hs := reduce(hash(generator, m.kpak, id, pvt))
	key.Mul(hs, order).Add(m.ksak, order)
	return key.Bytes(order), pvt, hs.IsZero()|key.IsZero() == 0
}

// derive must never change: every key that a KMS has issued depends on it.
func (m *Master) derive(label string, attempt uint32, id []byte) []byte {
	mac := hmac.New(sha256.New, m.seed[:])
	mac.Write(binary.BigEndian.AppendUint32([]byte(label+"\x00"), attempt))
	mac.Write(id)
	return mac.Sum(nil)
}

// Format keeps the secrets out of logs, whatever the verb.
func (Master) Format(f fmt.State, _ rune) { _, _ = io.WriteString(f, "eccsi.Master") }
