package sakke

import (
	"math/big"
	"testing"
)

// math/big is the second opinion on which encodings are points.
func FuzzParsePoint(f *testing.F) {
	f.Add(base.bytes())
	f.Add(new(point).bytes())
	f.Add((&point{x: base.y, y: base.x}).bytes())
	f.Add([]byte{uncompressed})
	prime := new(big.Int).SetBytes(fromHex(hexP))
	f.Fuzz(func(t *testing.T, b []byte) {
		valid := len(b) == 257 && b[0] == 4
		if valid {
			x, y := new(big.Int).SetBytes(b[1:129]), new(big.Int).SetBytes(b[129:])
			rest := new(big.Int).Mul(x, x)
			rest.Sub(rest, big.NewInt(3)).Mul(rest, x).Sub(rest, new(big.Int).Mul(y, y)).Mod(rest, prime)
			valid = x.Cmp(prime) < 0 && y.Cmp(prime) < 0 && rest.Sign() == 0
		}
		parsed, err := parsePoint(b)
		if valid != (err == nil) {
			t.Fatalf("valid is %v, but the error is %v", valid, err)
		}
		if valid {
			wantBytes(t, "the point written again", parsed.bytes(), b)
		}
	})
}
