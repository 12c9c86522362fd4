package sakke

import (
	"bytes"
	"fmt"
	"log/slog"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"

	"filippo.io/bigmod"
)

// seeded returns a source of bytes that is the same in every run.
func seeded() func(n int) []byte {
	source := rand.NewChaCha8([32]byte{24, 48, 1})
	return func(n int) []byte {
		b := make([]byte, n)
		_, _ = source.Read(b)
		return b
	}
}

func wantError(t *testing.T, err error, cause string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), cause) {
		t.Errorf("the error is %v, want one that says %q", err, cause)
	}
}

// The lengths are those of a UID as bytes, as base64 and as hexadecimal.
func TestOnlyTheReceiverOpensWhatIsSent(t *testing.T) {
	random := seeded()
	master := must(NewMaster([32]byte(random(32))))
	sender := must(NewSender(master.PublicKey()))
	otherKey := must(master.ReceiverKey(random(32)))
	for _, length := range []int{32, 44, 64} {
		id, ssv := random(length), [16]byte(random(16))
		data := must(sender.Encapsulate(ssv, id))
		opened, err := sender.Decapsulate(data[:], id, must(master.ReceiverKey(id)))
		if err != nil || opened != ssv {
			t.Errorf("an identifier of %d bytes opens %x, %v; want %x", length, opened, err, ssv)
		}
		_, err = sender.Decapsulate(data[:], id, otherKey)
		wantError(t, err, "not made for this identifier")
	}
	wantError(t, sender.CheckReceiverKey(random(32), otherKey), "does not belong")
}

func TestAlteredDataIsRefused(t *testing.T) {
	master, sender := rfcKeys()
	id := []byte("receiver")
	rsk := must(master.ReceiverKey(id))
	data := must(sender.Encapsulate([16]byte{1}, id))
	R := must(parsePoint(data[:pointBytes]))
	withPoint := func(a point) []byte { return append(a.bytes(), data[pointBytes:]...) }
	flipped := data
	flipped[DataBytes-1] ^= 1
	for name, altered := range map[string][]byte{
		"one bit of the secret": flipped[:],
		"a point of order 2":    withPoint(point{}),
		// The pairing is the same for this point as for R.
		"a point of order 2q": withPoint(plusOrderTwo(R)),
	} {
		t.Run(name, func(t *testing.T) {
			opened, err := sender.Decapsulate(altered, id, rsk)
			wantError(t, err, "was altered")
			wantBytes(t, "the secret", opened[:], make([]byte, 16))
		})
	}
	for _, length := range []int{0, DataBytes - 1, DataBytes + 1} {
		_, err := sender.Decapsulate(make([]byte, length), id, rsk)
		wantError(t, err, "must have 273")
	}
}

// plusOrderTwo adds (0, 0), which gives (−3/x, 3y/x²).
func plusOrderTwo(a point) point {
	var inverse, three element
	inverse.invert(&a.x)
	three.mul(&element{3}, &inverse)
	var sum point
	sum.x.sub(&element{}, &three)
	sum.y.mul(&three, &inverse).mul(&sum.y, &a.y)
	return sum
}

func TestMalformedPointsAreRefusedEverywhere(t *testing.T) {
	master, sender := rfcKeys()
	good, id := master.PublicKey(), []byte("receiver")
	data := must(sender.Encapsulate([16]byte{}, id))
	zero := make([]byte, elementBytes)
	for _, c := range []struct {
		name, cause string
		point       []byte
	}{
		{"empty", "has 0 bytes", nil},
		{"short", "has 256 bytes", good[:pointBytes-1]},
		{"long", "has 258 bytes", slices.Concat(good, []byte{0})},
		{"compressed", "start with 04", slices.Concat([]byte{2}, good[1:])},
		{"x is p", "not below", slices.Concat([]byte{4}, fromHex(hexP), zero)},
		{"y is p", "not below", slices.Concat([]byte{4}, zero, fromHex(hexP))},
		{"off the curve", "not on the curve", slices.Concat(good[:1+elementBytes], zero)},
	} {
		t.Run(c.name, func(t *testing.T) {
			_, err := NewSender(c.point)
			wantError(t, err, c.cause)
			wantError(t, sender.CheckReceiverKey(id, c.point), c.cause)
			_, err = sender.Decapsulate(data[:], id, c.point)
			wantError(t, err, c.cause)
			if len(c.point) == pointBytes {
				_, err = sender.Decapsulate(slices.Concat(c.point, data[pointBytes:]), id, good)
				wantError(t, err, c.cause)
			}
		})
	}
}

func TestPublicKeyMustHaveOrderQ(t *testing.T) {
	// (−s, sk) doubles to (0, 0).
	var orderFour point
	orderFour.x.sub(&element{}, &mapS)
	orderFour.y.mul(&mapS, &mapK)
	if _, err := parsePoint(orderFour.bytes()); err != nil {
		t.Fatal(err)
	}
	for _, Z := range []point{{}, orderFour, plusOrderTwo(base)} {
		_, err := NewSender(Z.bytes())
		wantError(t, err, "not a multiple of the base point")
	}
}

func TestUnusableIdentifiersAreRefused(t *testing.T) {
	master, sender := rfcKeys()
	for cause, id := range map[string][]byte{
		"is empty":               nil,
		"128 bytes is too large": qBytes,
		"200 bytes is too large": bytes.Repeat([]byte{1}, 200),
		"has no receiver key":    bigmod.NewNat().ExpandFor(q).Sub(master.z, q).Bytes(q),
	} {
		_, err := sender.Encapsulate([16]byte{}, id)
		wantError(t, err, cause)
		_, err = master.ReceiverKey(id)
		wantError(t, err, cause)
		wantError(t, sender.CheckReceiverKey(id, base.bytes()), cause)
	}
}

func TestSignedDigitsAddUpToTheScalar(t *testing.T) {
	random := seeded()
	scalars := []*bigmod.Nat{q.Nat().SubOne(q), hashToScalar(random(32)), hashToScalar(random(32))}
	for _, b := range [][]byte{{0}, {1}, {rowEntries}, bytes.Repeat([]byte{0xff}, elementBytes-1)} {
		scalars = append(scalars, must(bigmod.NewNat().SetBytes(b, q)))
	}
	var magnitudes row
	for j := range magnitudes {
		magnitudes[j][limbs-1] = uint(j + 1)
	}
	for _, k := range scalars {
		sum := new(big.Int)
		for i := windows - 1; i >= 0; i-- {
			d := digitAt(k, i)
			var entry element
			magnitudes.lookup(&entry, &d)
			value := int64(entry[limbs-1])
			if (value == 0) != (d.isZero == 1) {
				t.Fatalf("digit %d has magnitude %d, but isZero is %d", i, value, d.isZero)
			}
			if d.negative != 0 {
				value = -value
			}
			sum.Lsh(sum, windowBits).Add(sum, big.NewInt(value))
		}
		wantBytes(t, "the sum", sum.FillBytes(make([]byte, elementBytes)), k.Bytes(q))
	}
}

func TestConcurrentEncapsulationsAgree(t *testing.T) {
	_, sender := rfcKeys()
	id := []byte("receiver")
	want := must(sender.Encapsulate([16]byte{1}, id))
	var group sync.WaitGroup
	for range 4 {
		group.Go(func() {
			got := must(sender.Encapsulate([16]byte{1}, id))
			wantBytes(t, "the data", got[:], want[:])
		})
	}
	group.Wait()
}

// Replicas and later releases must derive the same z. The value was computed apart, from RFC 6508 §5.1.
func TestSeedFixesTheMasterSecret(t *testing.T) {
	master := must(NewMaster([32]byte{1}))
	wantBytes(t, "the end of z", master.z.Bytes(q)[elementBytes-16:], fromHex("9c1d4759a910c2ecc4c74938ecee31d7"))
	if bytes.Equal(master.PublicKey(), must(NewMaster([32]byte{2})).PublicKey()) {
		t.Error("two seeds give one public key")
	}
}

func TestMasterDoesNotPrintItsSecret(t *testing.T) {
	master, _ := rfcKeys()
	for _, verb := range []string{"%v", "%+v", "%#v", "%s", "%x", "%d"} {
		if got := fmt.Sprintf(verb+verb, master, *master); got != "sakke.Mastersakke.Master" {
			t.Errorf("%s prints %s", verb, got)
		}
	}
	if got := slog.AnyValue(master).Resolve().String(); got != "sakke.Master" {
		t.Errorf("the log has %s", got)
	}
}
