package sipevent

import (
	"math"
	"testing"
	"time"
)

func TestAnswerCarriesRetryAfter(t *testing.T) {
	f := serve(t, patient)
	for _, transport := range []Transport{UDP, TCP} {
		p := f.peer(transport)
		d := f.subscribe(p)
		for value, seconds := range map[string]int64{
			"7":                           7,
			"90;duration=600":             90,
			"12 (in a tunnel; back in 3)": 12,
			"4(busy (very)) ; duration=9": 4,
			"99999999999999999999":        math.MaxUint32,
			"-3":                          0,
			"1.5":                         0,
			"23 Dec 2026 07:00:00 GMT":    0,
			"(5)":                         0,
		} {
			result := f.notify(d, Notification{})
			p.answer(p.read(), 503, "Retry-After: "+value)
			equal(t, "the outcome of "+value, await(t, result), outcome{status: 503, retryAfter: time.Duration(seconds) * time.Second})
		}
	}
}
