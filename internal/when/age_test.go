package when

import (
	"testing"
	"time"
)

func TestAnAgeIsRoundedDownAndNeverNegative(t *testing.T) {
	now := time.Now()
	for age, want := range map[time.Duration]string{
		-time.Second: "0s", 59 * time.Second: "59s", 119 * time.Second: "1m", 185 * time.Minute: "3h 5m", 49 * time.Hour: "2d 1h",
	} {
		if got := Age(now.Add(-age), now); got != want {
			t.Errorf("%v is %q, want %q", age, got, want)
		}
	}
}
