package sakke

import (
	"sync"

	"filippo.io/bigmod"
)

// The tables for P and g are made on first use, and then only read.
var (
	baseMultiples = sync.OnceValue(func() *multiples { return newMultiples(base.toEdwards()) })
	gPowers       = sync.OnceValue(func() *powers { return newPowers(torus{re: one, im: g}) })
)

// multiples holds, for a point B of order q, the addend [(j+1)·2^(i·windowBits)]B at entry j of window i.
type multiples [windows]struct{ sum, difference, product row }

func newMultiples(b edwards) *multiples {
	table := new(multiples)
	z := make([]element, 0, windows*rowEntries)
	for i := range table {
		multiple := b
		for j := range rowEntries {
			if j > 0 {
				multiple.add(&b)
			}
			// x and y wait here until all of z is inverted.
			table[i].sum[j], table[i].difference[j] = multiple.x, multiple.y
			z = append(z, multiple.z)
		}
		b = multiple
		b.add(&b)
	}
	invertAll(z)
	for n := range z {
		window, j := &table[n/rowEntries], n%rowEntries
		var x, y, xy element
		x.mul(&window.sum[j], &z[n])
		y.mul(&window.difference[j], &z[n])
		xy.mul(&x, &y)
		window.sum[j].add(&y, &x)
		window.difference[j].sub(&y, &x)
		window.product[j].add(&xy, &xy)
	}
	return table
}

// addTo adds [k]B to e.
func (table *multiples) addTo(e *edwards, k *bigmod.Nat) {
	var entry addend
	for i := range table {
		d := digitAt(k, i)
		table[i].sum.lookup(&entry.sum, &d)
		table[i].difference.lookup(&entry.difference, &d)
		table[i].product.lookup(&entry.product, &d)
		// The identity's addend is (1, 1, 0).
		entry.sum[0] |= d.isZero
		entry.difference[0] |= d.isZero
		e.addSigned(&entry, d.negative)
	}
}

// times returns [k]B.
func (table *multiples) times(k *bigmod.Nat) *edwards {
	e := identity()
	table.addTo(&e, k)
	return &e
}

// powers holds, for a value v of order q, v^((j+1)·2^(i·windowBits)) at entry j of window i, written as one number.
type powers [windows]row

func newPowers(v torus) *powers {
	table := new(powers)
	re := make([]element, 0, windows*rowEntries)
	for i := range table {
		power := v
		for j := range rowEntries {
			if j > 0 {
				power.mul(&v)
			}
			table[i][j] = power.im
			re = append(re, power.re)
		}
		v = power
		v.square()
	}
	invertAll(re)
	for n := range re {
		entry := &table[n/rowEntries][n%rowEntries]
		entry.mul(entry, &re[n])
	}
	return table
}

// raise returns v^k.
func (table *powers) raise(k *bigmod.Nat) torus {
	power := torus{re: one}
	var entry element
	for i := range table {
		d := digitAt(k, i)
		table[i].lookup(&entry, &d)
		power.mulSigned(&entry, d.negative)
	}
	return power
}
