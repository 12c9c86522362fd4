package client

import (
	"encoding/json"
	"fmt"
	"time"
)

// End is when a membership or a temporary group ends. The zero End says nothing: in
// an answer there is no end, and in a change any end stays as it is.
type End struct {
	At time.Time
	// Cleared, in a change, takes the end away.
	Cleared bool
}

// EndAt returns an end at a time.
func EndAt(t time.Time) End { return End{At: t} }

// NoEnd returns the End that makes a membership or a temporary group permanent.
func NoEnd() End { return End{Cleared: true} }

// IsZero reports whether the End says nothing.
func (e End) IsZero() bool { return e.At.IsZero() && !e.Cleared }

// MarshalJSON writes an RFC 3339 time, or null for no end.
func (e End) MarshalJSON() ([]byte, error) {
	if e.At.IsZero() {
		return []byte("null"), nil
	}
	return e.At.UTC().MarshalJSON()
}

// UnmarshalJSON reads an RFC 3339 time. Both null and "" clear the end.
func (e *End) UnmarshalJSON(data []byte) error {
	var text string
	err := json.Unmarshal(data, &text)
	if err == nil && text == "" {
		*e = NoEnd()
		return nil
	}
	at, err := time.Parse(time.RFC3339, text)
	if err != nil || at.IsZero() {
		return fmt.Errorf(`"until" is %.40s; it must be a time with its zone, such as "2030-01-31T08:00:00Z", or null`, data)
	}
	*e = EndAt(at)
	return nil
}
