package sakke

// pair returns ⟨R, Q⟩ (RFC 6508 §3.2), written as one number. If R's order is not q, the result means nothing.
//
// The RFC's loop divides to find each slope. Here the running point is in Jacobian coordinates, and each line is
// scaled by its denominator, which a torus value ignores.
func pair(R, Q *point) element {
	v := torus{re: one}
	c := jacobian{x: R.x, y: R.y, z: one}
	for i := orderBits - 2; i >= 0; i-- {
		line := c.double(Q)
		v.square()
		v.mul(&line)
		// The loop is over q−1, which differs from q in the last bit only.
		if i > 0 && orderBit(i) {
			line = c.add(R, Q)
			v.mul(&line)
		}
	}
	v.square()
	v.square()
	var w element
	w.invert(&v.re).mul(&w, &v.im)
	return w
}

// A jacobian is the point (x/z², y/z³) of the RFC's curve.
type jacobian struct{ x, y, z element }

// double doubles c ("dbl-2001-b" in the Explicit-Formulas Database), and returns its tangent at (−Qx, iQy).
func (c *jacobian) double(Q *point) torus {
	var zz, yy2, slope, xyy4, t element
	zz.mul(&c.z, &c.z)
	yy2.mul(&c.y, &c.y).add(&yy2, &yy2)
	// The slope is 3(x² − z⁴) over the new z.
	t.sub(&c.x, &zz).mul(&t, slope.add(&c.x, &zz))
	slope.add(&t, &t).add(&slope, &t)
	c.z.mul(&c.z, &c.y).add(&c.z, &c.z)

	var line torus
	line.re.mul(&Q.x, &zz).add(&line.re, &c.x).mul(&line.re, &slope).sub(&line.re, &yy2)
	line.im.mul(&Q.y, &zz).mul(&line.im, &c.z)

	xyy4.mul(&c.x, &yy2).add(&xyy4, &xyy4)
	c.x.mul(&slope, &slope).sub(&c.x, &xyy4).sub(&c.x, &xyy4)
	t.mul(&yy2, &yy2).add(&t, &t)
	c.y.sub(&xyy4, &c.x).mul(&c.y, &slope).sub(&c.y, &t)
	return line
}

// add adds R to c ("madd-2004-hmv"), and returns the line through the two at (−Qx, iQy).
func (c *jacobian) add(R, Q *point) torus {
	var zz, run, slope, run2, run3, t element
	zz.mul(&c.z, &c.z)
	run.mul(&R.x, &zz).sub(&run, &c.x)
	// The slope is this over the new z.
	slope.mul(&R.y, &zz).mul(&slope, &c.z).sub(&slope, &c.y)
	c.z.mul(&c.z, &run)

	var line torus
	line.re.add(&Q.x, &R.x).mul(&line.re, &slope).sub(&line.re, t.mul(&R.y, &c.z))
	line.im.mul(&Q.y, &c.z)

	run2.mul(&run, &run)
	run3.mul(&run2, &run)
	t.mul(&c.x, &run2)
	c.x.mul(&slope, &slope).sub(&c.x, &run3).sub(&c.x, &t).sub(&c.x, &t)
	t.sub(&t, &c.x).mul(&t, &slope)
	c.y.mul(&c.y, &run3).sub(&t, &c.y)
	return line
}
