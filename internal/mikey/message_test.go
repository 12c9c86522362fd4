package mikey

import (
	"bytes"
	"fmt"
	"log/slog"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/mcx-gms/gms/internal/mikey/eccsi"
	"github.com/mcx-gms/gms/internal/mikey/sakke"
	"github.com/mcx-gms/gms/internal/testenv"
)

// example returns a message with nothing encapsulated, a certificate with no Z, and the sender's signer.
func example(form IDForm) (Message, Certificate, *eccsi.Signer) {
	start := time.Date(2026, 1, 1, 0, 0, 0, 0, time.UTC)
	m := Message{
		Key: GroupKey{
			Secret: [16]byte([]byte("a secret of ours")), Rand: [16]byte{1, 2, 3}, ID: 0x0abcdef1,
			Group: "sip:fire@example.org", Activation: start, Expiry: start.Add(24 * time.Hour),
		},
		From: "sip:gms@example.org", To: "sip:ann@example.org", KMSURI: "kms.example.org", Time: start,
	}
	master := must(eccsi.NewMaster([32]byte{1}))
	c := Certificate{KMSURI: m.KMSURI, Period: 2592000, Offset: 100, KPAK: master.PublicKey()}
	id := form.Of(c.UID(m.From, c.PeriodAt(m.Time)))
	ssk, pvt, err := master.SigningKey(id)
	return m, c, must(eccsi.NewSigner(c.KPAK, id, must(ssk, err), pvt))
}

func wantError(t *testing.T, name string, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("%s: got %v, want an error with %q", name, err, want)
	}
}

func TestOnlyTheRecipientOpensAMessageAndOnlyAsItWasSigned(t *testing.T) {
	m, c, signer := example(Base64ID)
	master := must(sakke.NewMaster([32]byte{2}))
	c.Z, m.Format = master.PublicKey(), Wrapped
	id := Base64ID.Of(c.UID(m.To, c.PeriodAt(m.Time)))
	sender, rsk := must(sakke.NewSender(c.Z)), must(master.ReceiverKey(id))
	m.Encapsulated = must(sender.Encapsulate(m.Key.Secret, id))
	message := must(m.Sign(signer))
	if key, err := Open(message, c, Base64ID, sender, m.To, rsk); err != nil || key != m.Key {
		t.Fatalf("opened %v, %v; want %v", key, err, m.Key)
	}

	_, err := Open(message, c, Base64ID, sender, "sip:bob@example.org", rsk)
	wantError(t, "another user", err, "for another user")
	_, err = Open(message, c, RawID, sender, m.To, rsk)
	wantError(t, "another form of UID", err, "signature does not match")
	for want, change := range map[string]func(*Message){
		"signature does not match":   func(m *Message) { m.Time = c.PeriodStart(c.PeriodAt(m.Time) + 1) },
		`names the KMS "elsewhere"`:  func(m *Message) { m.KMSURI = "elsewhere" },
		"not encrypted for this key": func(m *Message) { m.Key.Secret[0]++ },
	} {
		changed := m
		change(&changed)
		_, err := Open(must(changed.Sign(signer)), c, Base64ID, sender, m.To, rsk)
		wantError(t, "a changed message", err, want)
	}
	for i := 0; i < len(message); i += 7 {
		damaged := bytes.Clone(message)
		damaged[i] ^= 1
		if _, err := Open(damaged, c, Base64ID, sender, m.To, rsk); err == nil {
			t.Errorf("a message opens with byte %d damaged", i)
		}
	}
}

func TestWrappedParametersHaveTheirCodes(t *testing.T) {
	m, _, signer := example(RawID)
	m.Format, m.Key.Group, m.Key.Expiry = Wrapped, "g", time.Time{}
	p := must(Parse(must(m.Sign(signer))))
	header, iv := p.Parameters[:32], p.Parameters[12:28]
	if !bytes.HasPrefix(header, unhex("0a"+"006955b900"+"0000000000"+"01")) || p.Parameters[32] != 0x78 {
		t.Errorf("the protected parameters are %x", p.Parameters)
	}
	got := must(must(parametersCipher(m.Key.Secret, p.UserKeyID)).Open(nil, iv, p.Parameters[35:], header))
	if want := unhex("790018" + "00" + "00000001" + "006955b900" + "0000000000" + "0000" + "0005017b000167"); !bytes.Equal(got, want) {
		t.Errorf("the plaintext is %x, want %x", got, want)
	}
	if again := must(Parse(must(m.Sign(signer)))); bytes.Equal(again.Parameters[12:28], iv) {
		t.Error("two messages share an IV")
	}
}

func TestUnusableParametersAreRefused(t *testing.T) {
	const times = "00000000000000000000"
	for plaintext, want := range map[string]string{
		"0000000000" + times + "0000":             "revoked",
		"0100000001" + times + "0000":             "type 1",
		"0000000001" + times:                      "cut short",
		"0000000001" + times + "00000004027b0000": "cut short",
	} {
		wantError(t, plaintext, new(GroupKey).readParameters(unhex(plaintext)), want)
	}
}

func TestSignRefusesWhatAMessageCannotHold(t *testing.T) {
	for want, change := range map[string]func(*Message){
		"needs the URIs":        func(m *Message) { m.To = "" },
		"at most 8192 bytes":    func(m *Message) { m.Key.Group = strings.Repeat("g", 1<<16) },
		"unknown format":        func(m *Message) { m.Format = 2 },
		"top 4 bits":            func(m *Message) { m.Key.ID = 1 << 28 },
		"between 1970 and 2104": func(m *Message) { m.Time = time.Time{} },
		"cannot hold the time":  func(m *Message) { m.Key.Expiry = time.Unix(-1, 0) },
	} {
		m, _, signer := example(RawID)
		change(&m)
		_, err := m.Sign(signer)
		wantError(t, "Sign", err, want)
	}
}

func TestTimesAndPeriodsHoldAcrossTheNTPWrapOf2036(t *testing.T) {
	m, c, signer := example(RawID)
	for _, year := range []int{2026, 2036, 2037, 2104} {
		m.Time = time.Date(year, 1, 1, 0, 0, 0, 999_999_999, time.UTC)
		if got := must(Parse(must(m.Sign(signer)))).Time; !got.Equal(m.Time) {
			t.Errorf("%v is read as %v", m.Time, got)
		}
		number := c.PeriodAt(m.Time)
		start := c.PeriodStart(number)
		if m.Time.Before(start) || m.Time.Sub(start) > 30*24*time.Hour || c.PeriodAt(start) != number || c.PeriodAt(start.Add(-1)) != number-1 {
			t.Errorf("%v is in period %d, which starts at %v", m.Time, number, start)
		}
	}
}

func TestAGroupKeyPrintsAsItsID(t *testing.T) {
	m, _, _ := example(RawID)
	var out bytes.Buffer
	fmt.Fprintf(&out, "%v %+v %#v %x %d\n", m, &m, m, m.Key, &m.Key)
	slog.New(slog.NewJSONHandler(&out, nil)).Info("sent", "key", m.Key, "message", m)
	slog.New(slog.NewTextHandler(&out, nil)).Info("sent", "key", m.Key, "message", m)
	if got := out.String(); strings.Count(got, "GMK 0abcdef1") != 9 || strings.Contains(got, "Secret") {
		t.Errorf("printed %s", got)
	}
}

func TestTsharkDissectsAMessage(t *testing.T) {
	tshark, text2pcap, dir := testenv.Tool(t, "tshark"), testenv.Tool(t, "text2pcap"), t.TempDir()
	m, _, signer := example(RawID)
	file := filepath.Join(dir, "message.pcap")
	convert := exec.Command(text2pcap, "-u", "2269,2269", "-", file)
	convert.Stdin = strings.NewReader(fmt.Sprintf("000000 % x\n", must(m.Sign(signer))))
	if out, err := convert.CombinedOutput(); err != nil {
		t.Fatalf("text2pcap: %v\n%s", err, out)
	}
	dissect := exec.Command(tshark, "-n", "-r", file, "-O", "mikey")
	dissect.Env = append(os.Environ(), "WIRESHARK_CONFIG_DIR="+dir)
	out, err := dissect.CombinedOutput()
	if err != nil || bytes.Contains(out, []byte("Malformed")) || bytes.Contains(out, []byte("Expert Info")) {
		t.Fatalf("tshark: %v\n%s", err, out)
	}
	for _, want := range []string{
		fmt.Sprintf("CSB ID: 0x%08x", m.Key.UserKeyID(m.To)), "Jan  1, 2026 00:00:00", "RAND: 010203",
		"ID: " + m.From, "ID: " + m.To, "ID: " + m.KMSURI, "SAKKE data length: 273", "ECCSI (2)", "Signature len: 129",
	} {
		if !bytes.Contains(out, []byte(want)) {
			t.Errorf("tshark does not show %q in\n%s", want, out)
		}
	}
}

// BenchmarkSign is the cost of a delivery whose SAKKE part is cached.
func BenchmarkSign(b *testing.B) {
	m, _, signer := example(RawID)
	b.ReportAllocs()
	for b.Loop() {
		must(m.Sign(signer))
	}
}
