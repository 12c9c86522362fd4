package wolfssl_test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/mcx-gms/gms/internal/mikey"
	"github.com/mcx-gms/gms/internal/mikey/eccsi"
	"github.com/mcx-gms/gms/internal/mikey/sakke"
	"github.com/mcx-gms/gms/internal/testenv/wolfssl"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func TestWolfSSLOpensOurMessagesAndRefusesDamagedOnes(t *testing.T) {
	random := rand.NewChaCha8([32]byte{24, 48, 1})
	draw := func() (b [32]byte) {
		must(random.Read(b[:]))
		return b
	}
	encryption, signing := must(sakke.NewMaster(draw())), must(eccsi.NewMaster(draw()))
	c := mikey.Certificate{KMSURI: "kms.example.org", Period: 2592000, Z: encryption.PublicKey(), KPAK: signing.PublicKey()}
	sender := must(sakke.NewSender(c.Z))
	m := mikey.Message{From: "sip:gms@example.org", KMSURI: c.KMSURI}
	var signer *eccsi.Signer
	var message, rsk []byte
	for i := range 4 {
		key, period := draw(), uint64(1534+i)
		m.Key = mikey.GroupKey{Secret: [16]byte(key[:16]), Rand: [16]byte(key[16:]), ID: uint32(random.Uint64() >> 36), Group: "sip:fire@example.org"}
		m.To, m.Time, m.Format = fmt.Sprintf("sip:user-%d@example.org", i), c.PeriodStart(period).Add(time.Hour), mikey.Format(i%2)
		from, to := c.UID(m.From, period), c.UID(m.To, period)
		ssk, pvt, err := signing.SigningKey(from[:])
		if err != nil {
			t.Fatal(err)
		}
		signer, rsk = must(eccsi.NewSigner(c.KPAK, from[:], ssk, pvt)), must(encryption.ReceiverKey(to[:]))
		m.Encapsulated = must(sender.Encapsulate(m.Key.Secret, to[:]))
		message = must(m.Sign(signer))
		if gmk, err := wolfssl.Open(t, message, c, m.To, rsk); err != nil || gmk != m.Key.Secret {
			t.Fatalf("wolfSSL opens %x as %x, %v; want %x", message, gmk, err, m.Key.Secret)
		}
	}

	damaged := bytes.Clone(message)
	damaged[25] ^= 1 // in RAND
	m.Encapsulated[sakke.DataBytes-1] ^= 1
	for name, tc := range map[string]struct {
		message   []byte
		uri, want string
	}{
		"damage after signing":  {damaged, m.To, "wolfSSL refuses the signature"},
		"damage before signing": {must(m.Sign(signer)), m.To, "wolfSSL refuses the SAKKE data"},
		"another user":          {message, "sip:other@example.org", "wolfSSL refuses the SAKKE data"},
	} {
		if _, err := wolfssl.Open(t, tc.message, c, tc.uri, rsk); err == nil || !strings.Contains(err.Error(), tc.want) {
			t.Errorf("%s: got %v, want %q", name, err, tc.want)
		}
	}

	if took := wolfssl.Encapsulations(t, c.Z, 2); took <= 0 {
		t.Errorf("two encapsulations took %v", took)
	}
}
