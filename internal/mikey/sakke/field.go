package sakke

import (
	"math/bits"

	"filippo.io/bigmod"
)

const (
	elementBytes = 128
	limbs        = elementBytes * 8 / bits.UintSize
)

// An element is a member of F_p, as the little-endian limbs of a bigmod.Nat. It is an array so that tables hold no
// pointers and arithmetic allocates nothing: each operation copies its operands to Nats on the stack.
// An operation sets its receiver and returns it, and the receiver may be an operand.
type element [limbs]uint

// parseElement refuses a number that is not below p.
func parseElement(b []byte) (element, error) {
	n, err := bigmod.NewNat().SetBytes(b, p)
	if err != nil {
		return element{}, err
	}
	return element(n.Bits()), nil
}

// into copies e to a new Nat.
func (e *element) into(n *bigmod.Nat) *bigmod.Nat {
	*(*element)(n.ExpandFor(p).Bits()) = *e
	return n
}

func (e *element) set(n *bigmod.Nat) *element {
	*e = element(n.Bits())
	return e
}

// bytes returns all 128 bytes, leading zeros included (RFC 6508 §4).
func (e *element) bytes() []byte { return e.into(bigmod.NewNat()).Bytes(p) }

func (e *element) add(a, b *element) *element {
	return e.set(a.into(bigmod.NewNat()).Add(b.into(bigmod.NewNat()), p))
}

func (e *element) sub(a, b *element) *element {
	return e.set(a.into(bigmod.NewNat()).Sub(b.into(bigmod.NewNat()), p))
}

func (e *element) mul(a, b *element) *element {
	return e.set(a.into(bigmod.NewNat()).Mul(b.into(bigmod.NewNat()), p))
}

// equal takes the same time wherever the two differ.
func (e *element) equal(a *element) bool {
	return e.into(bigmod.NewNat()).Equal(a.into(bigmod.NewNat())) == 1
}

func (e *element) isZero() bool { return e.equal(&element{}) }

// swapIf exchanges a and b if mask is all ones, and leaves them if it is zero.
func swapIf(mask uint, a, b *element) {
	for i := range a {
		difference := mask & (a[i] ^ b[i])
		a[i] ^= difference
		b[i] ^= difference
	}
}

// invert sets e to 1/a, or to 0 if a is 0, by Fermat's little theorem. bigmod's own inverse is not constant-time.
func (e *element) invert(a *element) *element {
	return e.set(bigmod.NewNat().Exp(a.into(bigmod.NewNat()), pMinus2, p))
}

// invertAll inverts each element in place, with one inversion and three multiplications each (Montgomery's trick).
// If any element is zero, all become zero.
func invertAll(all []element) {
	before := make([]element, len(all))
	product := one
	for i := range all {
		before[i] = product
		product.mul(&product, &all[i])
	}
	product.invert(&product)
	for i := len(all) - 1; i >= 0; i-- {
		original := all[i]
		all[i].mul(&product, &before[i])
		product.mul(&product, &original)
	}
}
