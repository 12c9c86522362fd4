package sakke

// An edwards is a point (x/z, y/z) of the twisted Edwards curve −x² + y² = 1 + x²y², with t = xy/z.
//
// That curve is birational to the RFC's, through the Montgomery curve −2v² = u³ + u (Bernstein, Birkner, Joye, Lange
// and Peters, "Twisted Edwards Curves", theorem 3.2). The addition is the unified one for a = −1 of Hisil, Wong, Carter
// and Dawson, "Twisted Edwards Curves Revisited", §3.1. Among points of odd order it has no special case: it also
// doubles, and adds the identity. For other points it gives either the right sum or four zeros, which then stay.
type edwards struct{ x, y, z, t element }

// An addend is a point with z = 1, prepared for addition: y + x, y − x and 2xy.
type addend struct{ sum, difference, product element }

func identity() edwards { return edwards{y: one, z: one} }

// toEdwards maps (x, y) to (kx/y, (x−s)/(x+s)).
func (a *point) toEdwards() edwards {
	var kx, plus, minus element
	kx.mul(&mapK, &a.x)
	plus.add(&a.x, &mapS)
	minus.sub(&a.x, &mapS)
	var e edwards
	e.complete(&kx, &plus, &a.y, &minus)
	return e
}

// denominator is the number whose inverse toPointWith needs. Among points of odd order, only the identity's is zero.
func (e *edwards) denominator() element {
	var d element
	d.sub(&e.z, &e.y).mul(&d, &e.x)
	return d
}

// toPointWith undoes toEdwards: the RFC's x is s(1+y)/(1−y), and its y is k times that, over x.
func (e *edwards) toPointWith(inverse *element) point {
	var common element
	common.add(&e.z, &e.y).mul(&common, &mapS).mul(&common, inverse)
	var a point
	a.x.mul(&common, &e.x)
	a.y.mul(&common, &e.z).mul(&a.y, &mapK)
	return a
}

// toPoint must not be given the identity.
func (e *edwards) toPoint() point {
	d := e.denominator()
	return e.toPointWith(d.invert(&d))
}

func (e *edwards) isIdentity() bool { return e.x.isZero() && e.y.equal(&e.z) && !e.z.isZero() }

// hasOrderQ reports whether [q]e is the identity.
func (e *edwards) hasOrderQ() bool {
	multiple := *e
	for i := orderBits - 2; i >= 0; i-- {
		multiple.add(&multiple)
		if orderBit(i) {
			multiple.add(e)
		}
	}
	return multiple.isIdentity()
}

// add adds o, which may be e, in 8 multiplications.
func (e *edwards) add(o *edwards) {
	var scaled addend
	scaled.sum.add(&o.y, &o.x)
	scaled.difference.sub(&o.y, &o.x)
	scaled.product.add(&o.t, &o.t)
	e.z.mul(&e.z, &o.z)
	e.addSigned(&scaled, 0)
}

// addSigned adds o in 7 multiplications, or subtracts it if the mask negative is all ones. It overwrites o.
// The names are the paper's.
func (e *edwards) addSigned(o *addend, negative uint) {
	// −(x, y) is (−x, y): the sum and the difference change places, and so do F and G.
	swapIf(negative, &o.sum, &o.difference)
	var A, B, C, D, E, F, G, H element
	A.sub(&e.y, &e.x).mul(&A, &o.difference)
	B.add(&e.y, &e.x).mul(&B, &o.sum)
	C.mul(&e.t, &o.product)
	D.add(&e.z, &e.z)
	E.sub(&B, &A)
	F.sub(&D, &C)
	G.add(&D, &C)
	H.add(&B, &A)
	swapIf(negative, &F, &G)
	e.complete(&E, &F, &G, &H)
}

// complete sets e to the point (E/G, H/F).
func (e *edwards) complete(E, F, G, H *element) {
	e.x.mul(E, F)
	e.y.mul(G, H)
	e.z.mul(F, G)
	e.t.mul(E, H)
}
