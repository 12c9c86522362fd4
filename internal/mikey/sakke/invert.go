package sakke

import "math/bits"

// Inversion by Bernstein and Yang, "Fast constant-time gcd computation and modular inversion". bigmod has no
// constant-time inversion but raising to p−2, which would take a seventh of an encapsulation.
const (
	// Products of two 30-bit numbers, and sums of three such products, fit an int64.
	batchBits = 30
	batchMask = 1<<batchBits - 1
	// This many division steps bring g to 0 for any 1,024-bit input (theorem 11.2).
	divisionSteps = (49*1024 + 57) / 17
	batches       = divisionSteps/batchBits + 1
)

// A signed is an integer in little-endian limbs of batchBits bits. The last limb has the sign.
// The 26 bits to spare hold the coefficients in invert, which grow by at most p in each batch.
type signed [elementBytes*8/batchBits + 1]int64

// A transition takes (f, g) to (uf + vg, qf + rg)/2^batchBits.
type transition struct{ u, v, q, r int64 }

var (
	signedP = toSigned((*element)(p.Nat().Bits()))
	// minusInverseP is −1/p modulo 2^batchBits.
	minusInverseP = func() int64 {
		inverse := signedP[0] // right in 3 bits, and each of Newton's steps doubles that
		for range 4 {
			inverse *= 2 - signedP[0]*inverse
		}
		return -inverse & batchMask
	}()
)

// invert sets e to 1/a, or to 0 if a is 0.
func (e *element) invert(a *element) *element {
	// Throughout, f = cf·a and g = cg·a modulo p. At the end f is the greatest common divisor, or its negative.
	f, g := signedP, toSigned(a)
	cf, cg := signed{}, signed{1}
	delta := int64(1)
	for range batches {
		var t transition
		delta, t = divide(delta, f[0], g[0])
		t.apply(&f, &g)
		t.apply(&cf, &cg)
	}
	*e = cf.reduce()
	var minus element
	swapIf(uint(f[len(f)-1]>>63), e, minus.sub(&minus, e))
	return e
}

// divide takes batchBits division steps (§8), for which the lowest limbs of f and g are enough.
func divide(delta, f, g int64) (int64, transition) {
	u, v, q, r := int64(1), int64(0), int64(0), int64(1)
	for range batchBits {
		odd := -(g & 1)
		swap := odd & (-delta >> 63)
		delta = (delta ^ swap) - swap + 1
		f, g = eliminate(f, g, odd, swap)
		u, q = eliminate(u, q, odd, swap)
		v, r = eliminate(v, r, odd, swap)
		// To keep whole numbers, the transition doubles f's row where the step halves g.
		g, u, v = g>>1, u<<1, v<<1
	}
	return delta, transition{u, v, q, r}
}

// eliminate returns (g, g−f) if both masks are set, (f, g+f) if only odd is, and otherwise (f, g).
func eliminate(f, g, odd, swap int64) (int64, int64) {
	return f ^ (f^g)&swap, g + ((f^swap)-swap)&odd
}

// apply transforms (a, b) modulo p. As in Montgomery's reduction, it adds the multiple of p that makes the division
// exact. For f and g that multiple is zero.
func (t transition) apply(a, b *signed) {
	sumA, sumB := t.u*a[0]+t.v*b[0], t.q*a[0]+t.r*b[0]
	timesA, timesB := (sumA*minusInverseP)&batchMask, (sumB*minusInverseP)&batchMask
	sumA += timesA * signedP[0]
	sumB += timesB * signedP[0]
	for i := 1; i < len(a); i++ {
		sumA = sumA>>batchBits + t.u*a[i] + t.v*b[i] + timesA*signedP[i]
		sumB = sumB>>batchBits + t.q*a[i] + t.r*b[i] + timesB*signedP[i]
		a[i-1], b[i-1] = sumA&batchMask, sumB&batchMask
	}
	a[len(a)-1], b[len(b)-1] = sumA>>batchBits, sumB>>batchBits
}

func toSigned(a *element) signed {
	var s signed
	for i := range elementBytes * 8 {
		s[i/batchBits] |= int64(a[i/bits.UintSize]>>(i%bits.UintSize)&1) << (i % batchBits)
	}
	return s
}

// reduce returns s modulo p, by Horner's rule.
func (s *signed) reduce() element {
	radix := element{1 << batchBits}
	// The last limb may be negative, so it is raised by the radix, which is then taken off modulo p.
	var x element
	x.sub(&element{uint(s[len(s)-1] + 1<<batchBits)}, &radix)
	for i := len(s) - 2; i >= 0; i-- {
		x.mul(&x, &radix).add(&x, &element{uint(s[i])})
	}
	return x
}
