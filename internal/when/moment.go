package when

import (
	"cmp"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"
)

var (
	// clockAtEnd is a time of day, with AM or PM and a zone if it has them.
	clockAtEnd = regexp.MustCompile(`(?i)(?:^|[ ,T]+)(\d{1,2}):(\d\d)(?::(\d\d)(?:\.\d+)?)? *([ap]m)? *(z|utc|gmt|[+-]\d\d:?\d\d|[a-z]{3,4})?$`)
	// yearLast may have the day or the month first.
	yearLast      = regexp.MustCompile(`^(\d{1,2})[/.-](\d{1,2})[/.-](\d{4}|\d\d)$`)
	unambiguously = []string{"2006-1-2", "2006/1/2", "2006.1.2", "2 Jan 2006", "2 January 2006", "2-Jan-2006", "2-Jan-06", "Jan 2 2006", "January 2 2006"}
)

// moment reads a date, a time of day, which is today's, or both. isDay says that there was only a date.
func moment(text string, now time.Time) (t time.Time, isDay bool, err error) {
	if t, err := time.Parse(time.RFC3339, text); err == nil {
		return t, false, nil
	}
	clock := clockAtEnd.FindStringSubmatch(text)
	if clock == nil {
		day, err := date(text, text)
		return time.Date(day.Year(), day.Month(), day.Day(), 0, 0, 0, 0, now.Location()), true, err
	}
	location, err := zone(clock[5], now)
	if err != nil {
		return time.Time{}, false, err
	}
	day := now.In(location)
	if before := strings.TrimSuffix(text, clock[0]); before != "" {
		if day, err = date(before, text); err != nil {
			return time.Time{}, false, err
		}
	}
	hour, minute, second, half := number(clock[1]), number(clock[2]), number(clock[3]), strings.ToLower(clock[4])
	if hour > 23 || minute > 59 || second > 59 || half != "" && (hour == 0 || hour > 12) {
		return time.Time{}, false, fmt.Errorf("%.40q has a time of day that does not exist", text)
	}
	if half != "" {
		hour = hour%12 + map[string]int{"am": 0, "pm": 12}[half]
	}
	t = time.Date(day.Year(), day.Month(), day.Day(), hour, minute, second, 0, location)
	return t, false, checkClockChange(text, t, hour, minute)
}

// checkClockChange refuses a time of day that a change to or from summer time skips or repeats.
func checkClockChange(text string, t time.Time, hour, minute int) error {
	if t.Hour() != hour || t.Minute() != minute {
		return fmt.Errorf("%.40q does not exist, since the clocks go forward then", text)
	}
	for _, shift := range []time.Duration{-time.Hour, time.Hour} {
		if other := t.Add(shift); other.Hour() == hour && other.Minute() == minute {
			return fmt.Errorf("%.40q reads two ways, since the clocks go back then; write %s or %s", text, t.Format(time.RFC3339), other.Format(time.RFC3339))
		}
	}
	return nil
}

// zone knows no abbreviation but UTC and those of now's location: IST is in India, Ireland and Israel.
func zone(name string, now time.Time) (*time.Location, error) {
	name = strings.ToUpper(name)
	switch {
	case name == "":
		return now.Location(), nil
	case name == "Z" || name == "UTC" || name == "GMT":
		return time.UTC, nil
	case name[0] == '+' || name[0] == '-':
		t, err := time.Parse("-0700", strings.Replace(name, ":", "", 1))
		_, offset := t.Zone()
		return time.FixedZone(name, offset), err
	}
	for _, season := range []time.Time{now, now.AddDate(0, 4, 0), now.AddDate(0, 8, 0)} {
		if local, offset := season.Zone(); local == name {
			return time.FixedZone(name, offset), nil
		}
	}
	return nil, fmt.Errorf("the zone %s is not known here; give its offset, such as +02:00", name)
}

// date reads the date part of a whole text.
func date(part, whole string) (time.Time, error) {
	part = strings.Join(strings.Fields(strings.ReplaceAll(part, ",", " ")), " ")
	for _, layout := range unambiguously {
		if day, err := time.Parse(layout, part); err == nil {
			return day, nil
		}
	}
	numbers := yearLast.FindStringSubmatch(part)
	if numbers == nil {
		return time.Time{}, fmt.Errorf("%.40q is %w", whole, ErrNoTime)
	}
	if len(numbers[3]) == 2 {
		return time.Time{}, fmt.Errorf("%.40q reads more than one way, since any part may be the year; write it as in 2030-01-31", whole)
	}
	const layout = "2 1 2006"
	dayFirst, dayErr := time.Parse(layout, numbers[1]+" "+numbers[2]+" "+numbers[3])
	monthFirst, monthErr := time.Parse(layout, numbers[2]+" "+numbers[1]+" "+numbers[3])
	switch {
	case dayErr != nil && monthErr != nil:
		return time.Time{}, fmt.Errorf("%.40q has a date that does not exist", whole)
	case dayErr == nil && monthErr == nil && !dayFirst.Equal(monthFirst):
		return time.Time{}, fmt.Errorf("%.40q reads two ways, as %s and as %s; write %s or %s", whole,
			dayFirst.Format("2 January"), monthFirst.Format("2 January"), dayFirst.Format(time.DateOnly), monthFirst.Format(time.DateOnly))
	case dayErr == nil:
		return dayFirst, nil
	}
	return monthFirst, nil
}

func number(digits string) int {
	n, _ := strconv.Atoi(cmp.Or(digits, "0")) // the patterns admit only digits
	return n
}
