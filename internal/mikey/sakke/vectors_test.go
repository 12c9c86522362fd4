package sakke

import (
	"bytes"
	"encoding/hex"
	"encoding/json"
	"os"
	"sync"
	"testing"

	"filippo.io/bigmod"

	"github.com/mcx-gms/gms/internal/testenv"
)

type hexBytes []byte

func (h *hexBytes) UnmarshalText(text []byte) (err error) {
	*h, err = hex.DecodeString(string(text))
	return err
}

type messageVector struct {
	Z, Message, GMK hexBytes
	UID             hexBytes `json:"user_uid"`
	RSK             hexBytes `json:"user_RSK"`
}

type vectors struct {
	RFC struct {
		Secret          hexBytes `json:"z"`
		Public          hexBytes `json:"Z"`
		Scalar          hexBytes `json:"r"`
		Point           hexBytes `json:"R"`
		Power           hexBytes `json:"g_r"`
		ID, RSK, SSV, H hexBytes
	} `json:"sakke"`
	Range        struct{ M, Result hexBytes } `json:"hash_to_integer_range"`
	Streamwide   messageVector                `json:"gmk_message_streamwide"`
	Ours         messageVector                `json:"gmk_message_ours"`
	LeadingZeros struct {
		Cases []struct {
			Case          string
			ID, SSV, Data hexBytes
		}
	} `json:"sakke_leading_zeros"`
}

func readVectors(t *testing.T) vectors {
	t.Helper()
	text, err := os.ReadFile(testenv.Shared(t, "spec/key-vectors.json"))
	if err != nil {
		t.Fatal(err)
	}
	var v vectors
	if err := json.Unmarshal(text, &v); err != nil {
		t.Fatal(err)
	}
	return v
}

// rfcKeys has the master secret of RFC 6508 appendix A. The tests share it, because a Sender is costly to make.
var rfcKeys = sync.OnceValues(func() (*Master, *Sender) {
	z := must(bigmod.NewNat().SetBytes(fromHex("aff429d35f84b110d094803b3595a6e2998bc99f"), q))
	master := must(newMaster(z))
	return master, must(NewSender(master.PublicKey()))
})

func wantBytes(t *testing.T, name string, got, want []byte) {
	t.Helper()
	if !bytes.Equal(got, want) {
		t.Errorf("%s is %x, want %x", name, got, want)
	}
}

// wantExchange checks both directions of one vector.
func wantExchange(t *testing.T, sender *Sender, id, rsk, ssv, data []byte) {
	t.Helper()
	sent, err := sender.Encapsulate([16]byte(ssv), id)
	if err != nil {
		t.Fatal(err)
	}
	wantBytes(t, "the data", sent[:], data)
	opened, err := sender.Decapsulate(data, id, rsk)
	if err != nil {
		t.Fatal(err)
	}
	wantBytes(t, "the secret", opened[:], ssv)
}

func TestRFC6508AppendixA(t *testing.T) {
	all := readVectors(t)
	v := all.RFC
	master, sender := rfcKeys()
	wantBytes(t, "Z", master.PublicKey(), v.Public)
	wantBytes(t, "the RSK", must(master.ReceiverKey(v.ID)), v.RSK)
	wantBytes(t, "the hash", hashToScalar(all.Range.M).Bytes(q), all.Range.Result)
	wantBytes(t, "r", hashToScalar(v.SSV, v.ID).Bytes(q), v.Scalar)
	R, key := must(parsePoint(v.Point)), must(parsePoint(v.RSK))
	w := pair(&R, &key)
	wantBytes(t, "the pairing", w.bytes(), v.Power)
	if err := sender.CheckReceiverKey(v.ID, v.RSK); err != nil {
		t.Error(err)
	}
	wantExchange(t, sender, v.ID, v.RSK, v.SSV, append(v.Point, v.H...))
}

func TestLeadingZerosAreKept(t *testing.T) {
	cases := readVectors(t).LeadingZeros.Cases
	if len(cases) == 0 {
		t.Fatal("the vectors have no cases")
	}
	master, sender := rfcKeys()
	for _, v := range cases {
		t.Run(v.Case, func(t *testing.T) {
			wantExchange(t, sender, v.ID, must(master.ReceiverKey(v.ID)), v.SSV, v.Data)
		})
	}
}

func TestDataMatchesTheGroupKeyMessages(t *testing.T) {
	all := readVectors(t)
	_, sender := rfcKeys()
	for sender, v := range map[*Sender]messageVector{sender: all.Ours, must(NewSender(all.Streamwide.Z)): all.Streamwide} {
		// Parameter set 1, identifier scheme 2, and a length of 273.
		_, rest, found := bytes.Cut(v.Message, []byte{1, 2, 0x01, 0x11})
		if !found {
			t.Fatal("the message has no SAKKE payload")
		}
		wantExchange(t, sender, v.UID, v.RSK, v.GMK, rest[:DataBytes])
	}
}
