package sakke

import (
	"math/big"
	"testing"
)

func TestInverseAgreesWithMathBig(t *testing.T) {
	prime := new(big.Int).SetBytes(fromHex(hexP))
	random := seeded()
	var numbers []*big.Int
	for bit := uint(0); bit < 1024; bit += 31 {
		power := new(big.Int).Lsh(big.NewInt(1), bit)
		numbers = append(numbers, power, new(big.Int).Sub(power, big.NewInt(1)), new(big.Int).Sub(prime, power))
	}
	for range 200 {
		n := new(big.Int).SetBytes(random(elementBytes))
		numbers = append(numbers, n.Mod(n, prime))
	}
	for _, n := range numbers {
		want := new(big.Int)
		want.ModInverse(n, prime) // which leaves 0 for 0
		a := must(parseElement(n.Bytes()))
		wantBytes(t, "the inverse of "+n.Text(16), a.invert(&a).bytes(), want.FillBytes(make([]byte, elementBytes)))
	}
}
