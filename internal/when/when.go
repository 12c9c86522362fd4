package when

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// These are in the errors for an end that is not in the future, one that JSON cannot write, and a text that is none at all.
var (
	ErrPassed = errors.New("that is in the past")
	ErrTooFar = errors.New("too far ahead; for no end, write never")
	ErrNoTime = errors.New("no duration or time, such as 12h, 3d, 18:00, 2030-01-31 18:00 or 2030-01-31T18:00:00Z")
)

// End reads when something is to end: a duration from now, or a time. A time with no zone is in now's
// location, and a date alone lasts to the end of that day. With ErrPassed and ErrTooFar, the time is returned too.
func End(text string, now time.Time) (time.Time, error) {
	text = strings.TrimSpace(text)
	if d, isDuration := duration(text); isDuration {
		if d <= 0 {
			return now.Add(d), fmt.Errorf("%.40q: %w", text, ErrPassed)
		}
		// An end is shown to the second, and must not come early.
		return now.Add(d).Add(time.Second - 1).Truncate(time.Second), nil
	}
	t, isDay, err := moment(text, now)
	if err != nil {
		return time.Time{}, err
	}
	if isDay {
		t = t.AddDate(0, 0, 1)
	}
	if t.UTC().Year() > 9999 {
		return t, fmt.Errorf("%.40q is %w", text, ErrTooFar)
	}
	if !t.After(now) {
		return t, fmt.Errorf("%.40q is %s, and %w", text, Format(t.In(now.Location())), ErrPassed)
	}
	return t, nil
}

// Since reads when a period started: a duration before now, or a time. A date alone is the start of that day.
func Since(text string, now time.Time) (time.Time, error) {
	text = strings.TrimSpace(text)
	if d, isDuration := duration(text); isDuration {
		return now.Add(-d.Abs()), nil
	}
	if daysAgo, isWord := map[string]int{"today": 0, "yesterday": 1}[strings.ToLower(text)]; isWord {
		return time.Date(now.Year(), now.Month(), now.Day()-daysAgo, 0, 0, 0, 0, now.Location()), nil
	}
	t, _, err := moment(text, now)
	return t, err
}

// IsNever reports whether a text asks for no end at all.
func IsNever(text string) bool {
	switch strings.ToLower(strings.TrimSpace(text)) {
	case "never", "none", "permanent":
		return true
	}
	return false
}

// Format writes a time in its own location, in a form that reads only one way.
func Format(t time.Time) string {
	if t.Second() != 0 {
		return t.Format("2006-01-02 15:04:05 MST")
	}
	return t.Format("2006-01-02 15:04 MST")
}

var (
	durationPart = regexp.MustCompile(`^(\d+(?:\.\d+)?) *([a-z]+) *`)
	units        = map[string]time.Duration{
		"s": time.Second, "sec": time.Second, "second": time.Second, "m": time.Minute, "min": time.Minute, "minute": time.Minute,
		"h": time.Hour, "hr": time.Hour, "hour": time.Hour, "d": 24 * time.Hour, "day": 24 * time.Hour, "w": 7 * 24 * time.Hour, "week": 7 * 24 * time.Hour,
	}
)

// duration reads 12h, 1d12h or 90 minutes.
func duration(text string) (total time.Duration, ok bool) {
	const longest = 100 * 365 * 24 * float64(time.Hour)
	rest, isNegative := strings.CutPrefix(strings.ToLower(text), "-")
	for ok = rest != ""; ok && rest != ""; {
		part := durationPart.FindStringSubmatch(rest)
		if part == nil {
			return 0, false
		}
		unit, known := units[part[2]]
		if len(part[2]) > len("ms") && !known {
			unit, known = units[strings.TrimSuffix(part[2], "s")]
		}
		count, _ := strconv.ParseFloat(part[1], 64) // the pattern admits only numbers
		sum := float64(total) + count*float64(unit)
		total, rest, ok = time.Duration(sum), rest[len(part[0]):], known && sum < longest
	}
	if isNegative {
		total = -total
	}
	return total, ok
}
