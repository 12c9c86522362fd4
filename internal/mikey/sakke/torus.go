package sakke

// A torus is re + i·im with i² = −1, up to a factor in F_p: a member of the RFC's PF_p (RFC 6508 §2.1).
// The RFC writes it as the one number im/re, so the number a stands for 1 + ia, and −a for its inverse.
type torus struct{ re, im element }

// mul multiplies by o, which may be v, in 3 multiplications (Karatsuba).
func (v *torus) mul(o *torus) {
	var reals, imaginaries, cross, sum element
	reals.mul(&v.re, &o.re)
	imaginaries.mul(&v.im, &o.im)
	cross.add(&v.re, &v.im).mul(&cross, sum.add(&o.re, &o.im))
	v.re.sub(&reals, &imaginaries)
	v.im.sub(&cross, &reals).sub(&v.im, &imaginaries)
}

func (v *torus) square() {
	var sum, difference element
	sum.add(&v.re, &v.im)
	difference.sub(&v.re, &v.im)
	v.im.mul(&v.im, &v.re).add(&v.im, &v.im)
	v.re.mul(&sum, &difference)
}

// mulSigned multiplies by 1 + ia in 2 multiplications, or divides if the mask negative is all ones. It overwrites a.
func (v *torus) mulSigned(a *element, negative uint) {
	var minus, aRe, aIm element
	swapIf(negative, a, minus.sub(&minus, a))
	aRe.mul(a, &v.re)
	aIm.mul(a, &v.im)
	v.re.sub(&v.re, &aIm)
	v.im.add(&v.im, &aRe)
}
