package sipevent

import (
	"testing"
	"testing/synctest"
	"time"
)

func TestRecentIsBoundedInSizeAndTime(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := recent[int, int]{ttl: time.Minute, size: 10}
		for i := range 100 {
			r.put(i, i)
		}
		equal(t, "the size", len(r.young)+len(r.old), 10)
		for _, remembered := range []bool{true, false, false} {
			time.Sleep(time.Minute - 1) // the bubble's clock
			r.sweep()
			_, ok := r.get(99)
			equal(t, "remembered", ok, remembered)
		}
		time.Sleep(time.Minute)
		r.sweep()
		equal(t, "the size", len(r.young)+len(r.old), 0)
	})
}
