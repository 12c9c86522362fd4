package sakke

import (
	"crypto/subtle"
	"math/bits"

	"filippo.io/bigmod"
)

const (
	// Each further bit of a window saves additions, but doubles a row, and every lookup reads a whole row.
	windowBits = 6
	// The top window has room for the carry out of the one below it.
	windows    = orderBits/windowBits + 1
	rowEntries = 1 << (windowBits - 1)
)

// A digit is a number from −rowEntries to rowEntries. It is as secret as its scalar.
type digit struct {
	// selects[j] is all ones if the magnitude is j+1, and otherwise zero.
	selects [rowEntries]uint
	// negative is all ones or zero, and isZero is 1 or 0.
	negative, isZero uint
}

// digitAt returns d_i, where k = Σ d_i·2^(i·windowBits). This is Booth's recoding: a window's top bit counts as
// negative, and the next window makes up for it.
func digitAt(k *bigmod.Nat, i int) digit {
	window := bitAt(k, i*windowBits-1)
	for j := range windowBits {
		window += bitAt(k, i*windowBits+j) << j
	}
	d := digit{negative: -bitAt(k, (i+1)*windowBits-1)}
	magnitude := int32(window ^ d.negative&(window^(2*rowEntries-window)))
	d.isZero = uint(subtle.ConstantTimeEq(magnitude, 0))
	for j := range d.selects {
		d.selects[j] = -uint(subtle.ConstantTimeEq(magnitude, int32(j+1)))
	}
	return d
}

func bitAt(k *bigmod.Nat, i int) uint {
	words := k.Bits()
	if i < 0 || i >= len(words)*bits.UintSize {
		return 0
	}
	return words[i/bits.UintSize] >> (i % bits.UintSize) & 1
}

// A row holds one number for each magnitude but zero.
type row [rowEntries]element

// lookup sets out to the entry for d's magnitude, or to 0 if d is zero. It reads every entry, four limbs at a time so
// that the running values stay in registers.
func (r *row) lookup(out *element, d *digit) {
	for at := 0; at <= limbs-4; at += 4 {
		var w0, w1, w2, w3 uint
		for j := range r {
			mask, w := d.selects[j], (*[4]uint)(r[j][at:])
			w0 |= w[0] & mask
			w1 |= w[1] & mask
			w2 |= w[2] & mask
			w3 |= w[3] & mask
		}
		out[at], out[at+1], out[at+2], out[at+3] = w0, w1, w2, w3
	}
}
