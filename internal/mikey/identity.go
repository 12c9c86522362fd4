package mikey

import (
	"crypto/sha256"
	"encoding/base64"
	"encoding/binary"
	"encoding/hex"
	"math/bits"
	"time"
)

// Certificate is what a KMS publishes (annex D).
type Certificate struct {
	KMSURI         string
	Period, Offset uint64 // seconds
	Z, KPAK        []byte // the public keys of SAKKE and of ECCSI
}

// PeriodAt returns the number of the key period that holds t (F.2.1).
// It is 0 before the first period, and for a certificate with no period.
func (c Certificate) PeriodAt(t time.Time) uint64 {
	seconds := uint64(max(t.Unix()+ntpToUnix, 0))
	if c.Period == 0 || seconds < c.Offset {
		return 0
	}
	return (seconds - c.Offset) / c.Period
}

// PeriodStart returns the first instant of a key period.
func (c Certificate) PeriodStart(number uint64) time.Time {
	return time.Unix(int64(number*c.Period+c.Offset)-ntpToUnix, 0).UTC()
}

// UID returns the identifier under which the KMS keys a URI for one period (F.2.1).
// The URI's bytes count, so it must be spelled as the KMS spells it.
func (c Certificate) UID(uri string, period uint64) [32]byte {
	input := make([]byte, 1, 256)
	for _, text := range []string{"MIKEY-SAKKE-UID", uri, c.KMSURI} {
		input = appendThenLength(input, []byte(text))
	}
	for _, number := range []uint64{c.Period, c.Offset, period} {
		leadingZeros := min(bits.LeadingZeros64(number)/8, 7)
		input = appendThenLength(input, binary.BigEndian.AppendUint64(nil, number)[leadingZeros:])
	}
	return sha256.Sum256(input)
}

// IDForm is how a UID enters SAKKE and ECCSI. KMSs differ on this.
type IDForm int

// The forms of a UID.
const (
	RawID    IDForm = iota // the 32 bytes
	Base64ID               // their base64, with padding
	HexID                  // their hexadecimal, in lower case
)

// Of returns the UID in this form.
func (f IDForm) Of(uid [32]byte) []byte {
	switch f {
	case Base64ID:
		return base64.StdEncoding.AppendEncode(nil, uid[:])
	case HexID:
		return hex.AppendEncode(nil, uid[:])
	default:
		return uid[:]
	}
}
