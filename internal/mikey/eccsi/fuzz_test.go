package eccsi

import (
	"bytes"
	"testing"
)

func FuzzVerify(f *testing.F) {
	k, signed := issued(1, "gms"), []byte("message")
	genuine, _ := must(k.signer()).signWith(widen([]byte{7}), signed)
	f.Add(k.kpak, k.id, signed, genuine)
	f.Add(k.kpak, k.id, signed, append(make([]byte, 2*scalarBytes), k.pvt...))
	f.Add([]byte{0}, []byte{}, []byte{}, genuine[:scalarBytes])
	f.Fuzz(func(t *testing.T, kpak, id, message, signature []byte) {
		// ECCSI also accepts the negation of s, which no mutation will find.
		want := bytes.Equal(kpak, k.kpak) && bytes.Equal(id, k.id) && bytes.Equal(message, signed) && bytes.Equal(signature, genuine)
		if err := Verify(kpak, id, message, signature); (err == nil) != want {
			t.Errorf("got %v for an input whose being genuine is %t", err, want)
		}
	})
}
