package mikey

import (
	"bytes"
	"crypto/rand"
	"encoding/binary"
	"encoding/hex"
	"encoding/json"
	"os"
	"slices"
	"testing"
	"time"

	"github.com/mcx-gms/gms/internal/mikey/eccsi"
	"github.com/mcx-gms/gms/internal/mikey/sakke"
	"github.com/mcx-gms/gms/internal/testenv"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func unhex(text string) []byte { return must(hex.DecodeString(text)) }

// vector is one set of values from the references folder.
type vector map[string]json.RawMessage

func decode[T any](v vector, name string) (value T) {
	err := json.Unmarshal(v[name], &value)
	return must(value, err)
}

func vectors[T any](t *testing.T, name string) T {
	t.Helper()
	var file vector
	if err := json.Unmarshal(must(os.ReadFile(testenv.Shared(t, "spec/key-vectors.json"))), &file); err != nil {
		t.Fatal(err)
	}
	return decode[T](file, name)
}

func (v vector) text(name string) string   { return decode[string](v, name) }
func (v vector) number(name string) uint64 { return decode[uint64](v, name) }
func (v vector) bytes(name string) []byte  { return unhex(v.text(name)) }
func (v vector) id(name string) uint32     { return binary.BigEndian.Uint32(v.bytes(name)) }
func (v vector) time() time.Time           { return time.Unix(int64(v.number("ntp_seconds"))-2208988800, 0) }

func (v vector) certificate() Certificate {
	c := Certificate{KMSURI: v.text("kms_uri"), Period: v.number("period"), Offset: v.number("offset")}
	if v["Z"] != nil {
		c.Z, c.KPAK = v.bytes("Z"), v.bytes("KPAK")
	}
	return c
}

func (v vector) key() GroupKey {
	return GroupKey{Secret: [16]byte(v.bytes("gmk")), Rand: [16]byte(v.bytes("rand")), ID: v.id("gmk_id")}
}

func TestUIDsAreThoseOfF21(t *testing.T) {
	for _, v := range vectors[[]vector](t, "uid") {
		c, number := v.certificate(), v.number("number")
		uid := c.UID(v.text("uri"), number)
		if !bytes.Equal(RawID.Of(uid), v.bytes("uid")) || string(HexID.Of(uid)) != v.text("uid") {
			t.Errorf("the UID is %x, want %s", uid, v.text("uid"))
		}
		if v["base64"] != nil && (string(Base64ID.Of(uid)) != v.text("base64") || c.PeriodAt(v.time()) != number) {
			t.Errorf("got %s in period %d, want %s in %d", Base64ID.Of(uid), c.PeriodAt(v.time()), v.text("base64"), number)
		}
	}
}

func TestDerivationsAreThoseOfF13AndF15(t *testing.T) {
	for _, v := range vectors[[]vector](t, "guk_id") {
		key := GroupKey{Secret: [16]byte(v.bytes("gmk")), ID: v.id("gmk_id")}
		if got := key.UserKeyID(v.text("uri")); got != v.id("guk_id") {
			t.Errorf("the GUK-ID is %08x, want %s", got, v.text("guk_id"))
		}
	}
	v := vectors[vector](t, "dpck")
	if got := protectionKey([16]byte(v.bytes("key")), v.id("id")); !bytes.Equal(got, v.bytes("dpck")) {
		t.Errorf("the protection key is %x, want %s", got, v.text("dpck"))
	}
}

// This test replaces the process's source of randomness, so it must not run in parallel.
func TestOurMessageIsTheVectorByteForByte(t *testing.T) {
	v := vectors[vector](t, "gmk_message_ours")
	c, key := v.certificate(), v.key()
	key.Group = v.text("group")
	key.Activation, key.Expiry = time.Unix(int64(v.number("activation")), 0).UTC(), time.Unix(int64(v.number("expiry")), 0).UTC()
	m := Message{Key: key, From: v.text("gms_uri"), To: v.text("user_uri"), KMSURI: c.KMSURI, Time: v.time()}
	from, to := c.UID(m.From, c.PeriodAt(m.Time)), c.UID(m.To, c.PeriodAt(m.Time))
	sender := must(sakke.NewSender(c.Z))
	m.Encapsulated = must(sender.Encapsulate(key.Secret, to[:]))
	signer := must(eccsi.NewSigner(c.KPAK, from[:], v.bytes("gms_SSK"), v.bytes("gms_PVT")))

	system := rand.Reader
	defer func() { rand.Reader = system }()
	rand.Reader = bytes.NewReader(slices.Concat(v.bytes("iv"), make([]byte, 32-len(v.bytes("j"))), v.bytes("j")))
	got := must(m.Sign(signer))
	rand.Reader = system

	if !bytes.Equal(got, v.bytes("message")) {
		t.Errorf("got  %x\nwant %s", got, v.text("message"))
	}
	if opened, err := Open(v.bytes("message"), c, RawID, sender, m.To, v.bytes("user_RSK")); err != nil || opened != key {
		t.Errorf("opened %v, %v; want %v", opened, err, key)
	}
}

func TestStreamwidesMessageOpens(t *testing.T) {
	v := vectors[vector](t, "gmk_message_streamwide")
	c := v.certificate()
	key, err := Open(v.bytes("message"), c, RawID, must(sakke.NewSender(c.Z)), v.text("user_uri"), v.bytes("user_RSK"))
	if err != nil || key != v.key() {
		t.Fatalf("opened %v, %v; want %v", key, err, v.key())
	}
	p := must(Parse(v.bytes("message")))
	if p.From.Hidden != [32]byte(v.bytes("gms_uid")) || p.UserKeyID != v.id("guk_id") || !p.Time.Equal(v.time()) {
		t.Errorf("parsed %+v", p)
	}
	if got := must(decryptParameters(p.Parameters, key.Secret, p.UserKeyID)); !bytes.Equal(got, v.bytes("key_parameters")) {
		t.Errorf("the key parameters are %x, want %s", got, v.text("key_parameters"))
	}
}
