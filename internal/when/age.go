package when

import (
	"fmt"
	"time"
)

// Age says roughly how long ago a moment was, such as 40s, 3h 5m or 2d 1h. One in the future is 0s old.
func Age(moment, now time.Time) string {
	const day = 24 * time.Hour
	switch age := max(now.Sub(moment), 0); {
	case age < time.Minute:
		return fmt.Sprintf("%ds", age/time.Second)
	case age < time.Hour:
		return fmt.Sprintf("%dm", age/time.Minute)
	case age < day:
		return fmt.Sprintf("%dh %dm", age/time.Hour, age%time.Hour/time.Minute)
	default:
		return fmt.Sprintf("%dd %dh", age/day, age%day/time.Hour)
	}
}
