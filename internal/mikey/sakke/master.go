package sakke

import (
	"errors"
	"fmt"
	"io"
	"log/slog"
	"slices"

	"filippo.io/bigmod"
)

// masterLabel keeps z apart from other keys made from the same seed. Changing it changes every key.
const masterLabel = "gms SAKKE master secret"

// A Master holds a key management server's secret z. It is safe for concurrent use, and never prints the secret.
type Master struct {
	z      *bigmod.Nat
	public []byte
}

// NewMaster derives z from seed, which must be random and secret. The same seed gives the same z.
func NewMaster(seed [32]byte) (*Master, error) {
	return newMaster(hashToScalar([]byte(masterLabel), seed[:]))
}

func newMaster(z *bigmod.Nat) (*Master, error) {
	// z is in 2..q−1 (RFC 6508 §2.2).
	if z.IsZero()|z.IsOne() == 1 {
		return nil, errors.New("the seed gives a SAKKE master secret below 2; use another seed")
	}
	public := baseMultiples().times(z).toPoint()
	return &Master{z: z, public: public.bytes()}, nil
}

// PublicKey returns Z = [z]P.
func (m *Master) PublicKey() []byte { return slices.Clone(m.public) }

// ReceiverKey returns id's Receiver Secret Key, [1/(id + z)]P (RFC 6508 §6.1.1).
func (m *Master) ReceiverKey(id []byte) ([]byte, error) {
	b, err := parseID(id)
	if err != nil {
		return nil, err
	}
	sum := b.Add(m.z, q)
	if sum.IsZero() == 1 {
		return nil, errNoReceiverKey
	}
	key := baseMultiples().times(bigmod.NewNat().Exp(sum, qMinus2, q)).toPoint()
	return key.bytes(), nil
}

// Format prints the type's name, whatever the verb.
func (Master) Format(f fmt.State, _ rune) { _, _ = io.WriteString(f, "sakke.Master") }

// LogValue logs the type's name.
func (Master) LogValue() slog.Value { return slog.StringValue("sakke.Master") }
