package mikey

import (
	"encoding/binary"
	"time"
)

// ntpToUnix is the seconds from 1900 to 1970.
const ntpToUnix = 2_208_988_800

// NTP's 32 bits of seconds wrap in 2036. Read as RFC 4330 §3 says, they last until 2104.
const (
	ntpEra        = 1 << 32
	lastTimestamp = ntpEra + ntpEra/2 - 1 - ntpToUnix // in Unix seconds
)

func appendTimestamp(b []byte, t time.Time) []byte {
	b = binary.BigEndian.AppendUint32(b, uint32(t.Unix()+ntpToUnix))
	// Rounded up, so that the reader's rounding down gives the same nanosecond.
	return binary.BigEndian.AppendUint32(b, uint32((uint64(t.Nanosecond())<<32+1e9-1)/1e9))
}

// appendSeconds appends Unix seconds in 5 bytes, and 0 for the zero time.
func appendSeconds(b []byte, t time.Time) []byte {
	var seconds int64
	if !t.IsZero() {
		seconds = t.Unix()
	}
	return binary.BigEndian.AppendUint32(append(b, byte(seconds>>32)), uint32(seconds))
}

// appendField appends a 2-byte length, then the value.
func appendField(b, value []byte) []byte {
	return append(binary.BigEndian.AppendUint16(b, uint16(len(value))), value...)
}

// appendThenLength appends the value, then a 2-byte length, as key derivations do.
func appendThenLength(b, value []byte) []byte {
	return binary.BigEndian.AppendUint16(append(b, value...), uint16(len(value)))
}

// reader reads fields in turn. Past the end it returns empty values and sets short.
type reader struct {
	rest  []byte
	short bool
}

func (r *reader) take(n int) []byte {
	if n > len(r.rest) {
		r.rest, r.short = nil, true
		return nil
	}
	taken := r.rest[:n:n]
	r.rest = r.rest[n:]
	return taken
}

// number reads a big-endian number of n bytes.
func (r *reader) number(n int) (value uint64) {
	for _, b := range r.take(n) {
		value = value<<8 | uint64(b)
	}
	return value
}

func (r *reader) byte() byte { return byte(r.number(1)) }

// field reads a 2-byte length, then that many bytes.
func (r *reader) field() []byte { return r.take(int(r.number(2))) }

func (r *reader) timestamp() time.Time {
	seconds, fraction := int64(r.number(4)), r.number(4)
	if seconds < ntpEra/2 {
		seconds += ntpEra
	}
	return time.Unix(seconds-ntpToUnix, int64(fraction*1e9>>32)).UTC()
}

// seconds reads what appendSeconds writes.
func (r *reader) seconds() time.Time {
	seconds := int64(r.number(5))
	if seconds == 0 {
		return time.Time{}
	}
	return time.Unix(seconds, 0).UTC()
}
