package eccsi

import (
	"bytes"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/mcx-gms/gms/internal/testenv"
)

func widen(scalar []byte) []byte { return append(make([]byte, scalarBytes-len(scalar)), scalar...) }

func TestRFC6507AppendixA(t *testing.T) {
	var file struct{ ECCSI map[string]string }
	if err := json.Unmarshal(must(os.ReadFile(testenv.Shared(t, "spec/key-vectors.json"))), &file); err != nil {
		t.Fatal(err)
	}
	v := func(name string) []byte { return must(hex.DecodeString(file.ECCSI[name])) }
	master := Master{ksak: reduce(widen(v("KSAK"))), kpak: multiplyGenerator(widen(v("KSAK"))).Bytes()}
	ssk, pvt, _ := master.issue(v("id"), widen(v("v")))
	hs, y, err := signerKey(v("KPAK"), v("id"), v("PVT"))
	if err != nil {
		t.Fatal(err)
	}
	signature, _ := must(NewSigner(v("KPAK"), v("id"), v("SSK"), v("PVT"))).signWith(widen(v("j")), v("M"))
	for name, got := range map[string][]byte{"KPAK": master.PublicKey(), "SSK": ssk, "PVT": pvt, "HS": hs, "Y": y.Bytes(), "signature": signature} {
		if !bytes.Equal(got, v(name)) {
			t.Errorf("%s is %x, want %x", name, got, v(name))
		}
	}
	if err := Verify(v("KPAK"), v("id"), v("M"), v("signature")); err != nil {
		t.Error(err)
	}
}

type keys struct{ kpak, id, ssk, pvt []byte }

func issued(seed byte, id string) keys {
	master := must(NewMaster([32]byte{seed}))
	ssk, pvt, err := master.SigningKey([]byte(id))
	return must(keys{master.PublicKey(), []byte(id), ssk, pvt}, err)
}

func (k keys) signer() (*Signer, error) { return NewSigner(k.kpak, k.id, k.ssk, k.pvt) }

func TestKeysDependOnTheSeedAndTheIdentifierAlone(t *testing.T) {
	k := issued(1, "gms")
	// Computed outside Go. A change would cut off every radio that holds keys.
	if got, want := fmt.Sprintf("%x", k.ssk), "2e42baf9f39c40a43dff1af9544ca0c02c4721310f11572be3b2d5c193cb9426"; got != want {
		t.Errorf("the SSK is %s, want %s", got, want)
	}
	// Two holders of one v could work out the KSAK.
	if bytes.Equal(k.pvt, issued(1, "user").pvt) {
		t.Error("two identifiers share a PVT")
	}
	if other := issued(2, "gms"); bytes.Equal(k.kpak, other.kpak) || bytes.Equal(k.pvt, other.pvt) {
		t.Error("two seeds share a key")
	}
}

func TestNewSignerTakesOnlyAPairIssuedForTheIdentifier(t *testing.T) {
	k := issued(1, "gms")
	offCurve := slices.Concat(k.pvt[:64], []byte{k.pvt[64] ^ 1})
	for name, tc := range map[string]struct {
		keys
		want string
	}{
		"extra zeros":        {keys{k.kpak, k.id, append([]byte{0, 0}, k.ssk...), k.pvt}, "<nil>"},
		"an extra digit":     {keys{k.kpak, k.id, append([]byte{1}, k.ssk...), k.pvt}, "out of range"},
		"no SSK":             {keys{k.kpak, k.id, nil, k.pvt}, "out of range"},
		"SSK over the order": {keys{k.kpak, k.id, bytes.Repeat([]byte{0xff}, 32), k.pvt}, "out of range"},
		"another identifier": {keys{k.kpak, []byte("user"), k.ssk, k.pvt}, "not issued"},
		"another KMS":        {keys{issued(2, "gms").kpak, k.id, k.ssk, k.pvt}, "not issued"},
		"PVT off the curve":  {keys{k.kpak, k.id, k.ssk, offCurve}, "(PVT) is not a point"},
		"KPAK at infinity":   {keys{[]byte{0}, k.id, k.ssk, k.pvt}, "(KPAK) has 1 bytes"},
	} {
		if _, err := tc.signer(); !strings.Contains(fmt.Sprint(err), tc.want) {
			t.Errorf("%s: got %v, want %s", name, err, tc.want)
		}
	}
}

func TestConcurrentSignaturesVerifyAndNeverShareANonce(t *testing.T) {
	k, message := issued(1, "gms"), []byte("message")
	signer := must(k.signer())
	var seen sync.Map
	var signing sync.WaitGroup
	for range 8 {
		signing.Go(func() {
			signature := must(signer.Sign(message))
			if err := Verify(k.kpak, k.id, message, signature); err != nil {
				t.Error(err)
			}
			if _, again := seen.LoadOrStore(string(signature[:scalarBytes]), true); again {
				t.Error("two signatures share an r")
			}
		})
	}
	signing.Wait()
}

func TestVerifyRefusesWhatWasNotSigned(t *testing.T) {
	k, message, zero := issued(1, "gms"), []byte("message"), make([]byte, scalarBytes)
	signature := must(must(k.signer()).Sign(message))
	r, s := signature[:32], signature[32:64]
	for name, err := range map[string]error{
		"another message":    Verify(k.kpak, k.id, []byte("massage"), signature),
		"another identifier": Verify(k.kpak, []byte("user"), message, signature),
		"another KMS":        Verify(issued(2, "gms").kpak, k.id, message, signature),
		"another PVT":        Verify(k.kpak, k.id, message, slices.Concat(r, s, issued(1, "user").pvt)),
		"r of zero":          Verify(k.kpak, k.id, message, slices.Concat(zero, s, k.pvt)),
		"s of zero":          Verify(k.kpak, k.id, message, slices.Concat(r, zero, k.pvt)),
		"both zero":          Verify(k.kpak, k.id, message, slices.Concat(zero, zero, k.pvt)),
		"both too large":     Verify(k.kpak, k.id, message, slices.Concat(bytes.Repeat([]byte{0xff}, 64), k.pvt)),
	} {
		if !errors.Is(err, ErrSignature) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestSecretsDoNotPrint(t *testing.T) {
	master, signer := must(NewMaster([32]byte{1})), must(issued(1, "gms").signer())
	got := fmt.Sprintf("%v %#v %+v %x", master, *master, signer, *signer)
	if want := "eccsi.Master eccsi.Master eccsi.Signer eccsi.Signer"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func BenchmarkSign(b *testing.B) {
	signer, message := must(issued(1, "gms").signer()), make([]byte, 550)
	for b.Loop() {
		must(signer.Sign(message))
	}
}
