package mikey

import (
	"bytes"
	"slices"
	"strings"
	"testing"
)

func FuzzParse(f *testing.F) {
	m, _, signer := example(RawID)
	f.Add(must(m.Sign(signer)))
	f.Add(m.Key.parameters())
	hidden := slices.Replace(required(), 2, 3, "0e08010020"+strings.Repeat("44", 32), "0a00000003000106")
	f.Add(assemble("0102"+"04000100"+"0000"+"02aabb", hidden...))
	f.Fuzz(func(t *testing.T, message []byte) {
		// The plaintext's reader lies behind GCM, which no mutation gets past.
		_ = new(GroupKey).readParameters(message)

		p, err := Parse(message)
		if err != nil {
			return
		}
		if len(p.Signature) != 129 || !bytes.Equal(slices.Concat(p.Signed, p.Signature), message) {
			t.Errorf("the signature %x and what it covers are not the whole message", p.Signature)
		}
		for _, part := range [][]byte{p.Rand[:], p.Encapsulated[:], p.Parameters, []byte(p.From.URI), []byte(p.To.URI)} {
			if !bytes.Contains(p.Signed, part) {
				t.Errorf("the signature does not cover %x", part)
			}
		}
		if _, err := decryptParameters(p.Parameters, [16]byte{}, p.UserKeyID); err == nil {
			t.Error("the key parameters open with the wrong key")
		}
	})
}
