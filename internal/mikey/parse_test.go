package mikey

import (
	"slices"
	"strings"
	"testing"
)

// assemble chains payloads, each given in hexadecimal as its own type and its body, and ends with a blank signature.
func assemble(sessions string, payloads ...string) []byte {
	payloads = append(slices.Clone(payloads), "04")
	text := "011a" + payloads[0][:2] + "01" + "01020304" + sessions
	for i, payload := range payloads[:len(payloads)-1] {
		text += payloads[i+1][:2] + payload[2:]
	}
	return unhex(text + "2081" + strings.Repeat("00", 129))
}

const noSessions = "0001"

// required are a timestamp, RAND, the sender "a", the recipient "b", SAKKE data and key parameters.
func required() []string {
	return []string{
		"0500ed00378080000000", "0b10" + strings.Repeat("11", 16), "0e0101000161", "0e0201000162",
		"1a01020111" + strings.Repeat("22", 273), "1507000133",
	}
}

func TestParseTakesAnyOrderAndSkipsWhatItDoesNotNeed(t *testing.T) {
	payloads := append(required(), "0a00000003000106", "0a01000000", "1506000144", "0e0301000163")
	slices.Reverse(payloads)
	for _, sessions := range []string{noSessions, "0100" + strings.Repeat("00", 9), "0102" + "0400820001" + "0001ff" + "02aabb"} {
		p, err := Parse(assemble(sessions, payloads...))
		if err != nil {
			t.Fatal(err)
		}
		if p.UserKeyID != 0x01020304 || p.Time.UnixMilli() != 1767225600500 || p.Rand[15] != 0x11 ||
			p.From.URI != "a" || p.To.URI != "b" || p.Encapsulated[272] != 0x22 || string(p.Parameters) != "\x33" {
			t.Errorf("parsed %+v", p)
		}
	}
}

func TestParseNamesWhatIsWrong(t *testing.T) {
	with := func(payload string) []byte { return assemble(noSessions, append(required(), payload)...) }
	good := assemble(noSessions, required()...)
	for want, message := range map[string][]byte{
		"the limit is 65536":         make([]byte, MaxMessageBytes+1),
		"version 2":                  append([]byte{2}, good[1:]...),
		"map of unknown type 3":      assemble("0003", required()...),
		"payload of unknown type 99": with("63"),
		"has no signature":           with("00"),
		"not ECCSI":                  with("04"),
		"more than one recipient":    with("0e09010020" + strings.Repeat("00", 32)),
		"hidden sender of 1 bytes":   with("0e0801000161"),
		"empty KMS":                  with("0e06010000"),
		"RAND of 1 bytes":            with("0b0100"),
		"timestamp of type 2":        with("050200000000"),
		"ID scheme 1":                with("1a01010000"),
		"after its signature":        append(slices.Clone(good), 0),
	} {
		_, err := Parse(message)
		wantError(t, "Parse", err, want)
	}
	for i, payload := range required() {
		_, err := Parse(assemble(noSessions, slices.Delete(required(), i, i+1)...))
		wantError(t, "without "+payload, err, "has no")
		_, err = Parse(with(payload))
		wantError(t, "twice "+payload, err, "more than one")
	}
	for length := range good {
		_, err := Parse(good[:length])
		wantError(t, "a prefix", err, "cut short")
	}
}
