package sakke

import (
	"errors"
	"fmt"
	"slices"
)

const (
	pointBytes   = 1 + 2*elementBytes
	uncompressed = 0x04
)

// A point is a finite point of the curve y² = x³ − 3x.
type point struct{ x, y element }

// parsePoint reads 04 | x | y (RFC 6508 §4). The point is on the curve, but its order need not be q.
func parsePoint(b []byte) (point, error) {
	if len(b) != pointBytes {
		return point{}, fmt.Errorf("it has %d bytes; a point has %d", len(b), pointBytes)
	}
	if b[0] != uncompressed {
		return point{}, errors.New("it does not start with 04, as an uncompressed point does")
	}
	x, errX := parseElement(b[1 : 1+elementBytes])
	y, errY := parseElement(b[1+elementBytes:])
	if errX != nil || errY != nil {
		return point{}, errors.New("a coordinate is not below the field's prime")
	}
	var left, right element
	left.mul(&y, &y)
	right.mul(&x, &x).sub(&right, &element{3}).mul(&right, &x)
	if !left.equal(&right) {
		return point{}, errors.New("it is not on the curve")
	}
	return point{x: x, y: y}, nil
}

func (a *point) bytes() []byte {
	return slices.Concat([]byte{uncompressed}, a.x.bytes(), a.y.bytes())
}
