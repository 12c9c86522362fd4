package sakke

import (
	"crypto/subtle"
	"errors"
	"fmt"

	"filippo.io/bigmod"
)

const secretBytes = 16

// DataBytes is the length of encapsulated data: the point R, then the masked secret.
const DataBytes = pointBytes + secretBytes

// b + z = 0 has no inverse. Nobody finds that identifier without knowing z.
var errNoReceiverKey = errors.New("the SAKKE identifier has no receiver key under this public key")

// A Sender works under one key management server's public key. It holds no secret, and is safe for concurrent use.
type Sender struct {
	public          edwards
	publicMultiples *multiples
	baseMultiples   *multiples
	gPowers         *powers
}

// NewSender checks the public key Z and makes its table, which is costly and takes 2 MB: keep the Sender.
func NewSender(Z []byte) (*Sender, error) {
	parsed, err := parsePoint(Z)
	if err != nil {
		return nil, fmt.Errorf("the SAKKE public key is invalid: %w", err)
	}
	public := parsed.toEdwards()
	if !public.hasOrderQ() {
		return nil, errors.New("the SAKKE public key is invalid: it is not a multiple of the base point")
	}
	return &Sender{
		public:          public,
		publicMultiples: newMultiples(public),
		baseMultiples:   baseMultiples(),
		gPowers:         gPowers(),
	}, nil
}

// Encapsulate encrypts the secret ssv to id (RFC 6508 §6.2.1). The same arguments give the same data.
func (s *Sender) Encapsulate(ssv [16]byte, id []byte) ([DataBytes]byte, error) {
	var data [DataBytes]byte
	b, err := parseID(id)
	if err != nil {
		return data, err
	}
	r := hashToScalar(ssv[:], id)
	commitment := s.commit(r, b)
	if commitment.isIdentity() {
		return data, errNoReceiverKey
	}
	power := s.gPowers.raise(r)

	inverses := [...]element{commitment.denominator(), power.re}
	invertAll(inverses[:])
	R := commitment.toPointWith(&inverses[0])
	var w element
	w.mul(&power.im, &inverses[1])

	copy(data[:], R.bytes())
	subtle.XORBytes(data[pointBytes:], ssv[:], hashToMask(&w))
	return data, nil
}

// commit returns R = [r]([b]P + Z), as [rb]P + [r]Z. It overwrites b.
func (s *Sender) commit(r, b *bigmod.Nat) edwards {
	R := identity()
	s.baseMultiples.addTo(&R, b.Mul(r, q))
	s.publicMultiples.addTo(&R, r)
	return R
}

// Decapsulate recovers the secret with id's receiver key (RFC 6508 §6.2.2). It refuses data that was altered, or made
// for another identifier or public key.
func (s *Sender) Decapsulate(data []byte, id, rsk []byte) ([16]byte, error) {
	if len(data) != DataBytes {
		return [16]byte{}, fmt.Errorf("the SAKKE data has %d bytes; it must have %d", len(data), DataBytes)
	}
	R, err := parsePoint(data[:pointBytes])
	if err != nil {
		return [16]byte{}, fmt.Errorf("the point in the SAKKE data is invalid: %w", err)
	}
	b, key, err := parseReceiver(id, rsk)
	if err != nil {
		return [16]byte{}, err
	}
	w := pair(&R, &key)
	var ssv [16]byte
	subtle.XORBytes(ssv[:], data[pointBytes:], hashToMask(&w))

	// This comparison also refuses an R whose order is not q.
	commitment := s.commit(hashToScalar(ssv[:], id), b)
	expected := commitment.toPoint()
	if subtle.ConstantTimeCompare(expected.bytes(), data[:pointBytes]) != 1 || commitment.isIdentity() {
		return [16]byte{}, errors.New("the SAKKE data was altered, or was not made for this identifier and receiver key")
	}
	return ssv, nil
}

// CheckReceiverKey checks that rsk is id's key under the Sender's public key (RFC 6508 §6.1.2).
func (s *Sender) CheckReceiverKey(id, rsk []byte) error {
	b, key, err := parseReceiver(id, rsk)
	if err != nil {
		return err
	}
	sum := s.public
	s.baseMultiples.addTo(&sum, b)
	if sum.isIdentity() {
		return errNoReceiverKey
	}
	receiver := sum.toPoint()
	if w := pair(&receiver, &key); !w.equal(&g) {
		return errors.New("the SAKKE receiver key does not belong to this identifier and public key")
	}
	return nil
}

func parseReceiver(id, rsk []byte) (*bigmod.Nat, point, error) {
	b, err := parseID(id)
	if err != nil {
		return nil, point{}, err
	}
	key, err := parsePoint(rsk)
	if err != nil {
		return nil, point{}, fmt.Errorf("the SAKKE receiver key is invalid: %w", err)
	}
	return b, key, nil
}
