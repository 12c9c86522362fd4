package sipevent

import (
	"math"
	"strconv"
	"strings"
	"time"
)

// Answer is a subscriber's final response to a NOTIFY.
type Answer struct {
	Status int
	// RetryAfter is the wait that the response asks for, or 0 if it names none.
	// The peer chooses it, so it may be years.
	RetryAfter time.Duration
}

func answerOf(response *message) Answer {
	return Answer{Status: response.status, RetryAfter: retryAfter(response.get("retry-after"))}
}

// retryAfter reads the seconds that start the value. A comment and parameters
// may follow them (RFC 3261 §20.33). A malformed value counts as none.
func retryAfter(value string) time.Duration {
	if end := strings.IndexAny(value, "(;"); end >= 0 {
		value = value[:end]
	}
	wait, _ := deltaSeconds(strings.TrimSpace(value))
	return wait
}

// deltaSeconds clamps to 2³²−1 seconds, the most that RFC 3261 §20.19 allows.
func deltaSeconds(digits string) (d time.Duration, ok bool) {
	if digits == "" || strings.Trim(digits, "0123456789") != "" {
		return 0, false
	}
	seconds, err := strconv.ParseUint(digits, 10, 32)
	if err != nil {
		seconds = math.MaxUint32
	}
	return time.Duration(seconds) * time.Second, true
}
