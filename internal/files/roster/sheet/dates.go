package sheet

import (
	"math"
	"regexp"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"
)

// dateFormat is how a cell shows its number.
type dateFormat uint8

const (
	noDate dateFormat = iota
	dateAlone
	dateAndTime
)

const secondsInDay = 24 * 60 * 60

// literals are the parts of a number format that stand for no part of the number.
var literals = regexp.MustCompile(`(?i)"[^"]*"|\[[^\]]*\]|[\\_*].|general`)

// dateFormatOf knows the built-in formats by their numbers (ECMA-376 part 1 §18.8.30).
func dateFormatOf(style *excelize.Style) dateFormat {
	code, id := "", style.NumFmt
	if style.CustomNumFmt != nil {
		code = strings.ToLower(literals.ReplaceAllString(*style.CustomNumFmt, ""))
	}
	switch {
	case strings.Contains(code, "h") || id >= 18 && id <= 22:
		return dateAndTime
	case strings.ContainsAny(code, "ymd") || id >= 14 && id <= 17 || id >= 27 && id <= 36 || id >= 50 && id <= 58:
		return dateAlone
	}
	return noDate
}

func epochOf(book *excelize.File) (time.Time, error) {
	properties, err := book.GetWorkbookProps()
	if properties.Date1904 != nil && *properties.Date1904 {
		return time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC), err
	}
	return time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC), err
}

// daysOf returns the number that stands for a date which is stored as ISO 8601 text.
func (w *workbook) daysOf(text string) (days float64, ok bool) {
	for _, layout := range []string{"2006-01-02T15:04:05", time.DateOnly} {
		if t, err := time.Parse(layout, strings.TrimSuffix(text, "Z")); err == nil {
			return float64(t.Unix()-w.epoch.Unix()) / secondsInDay, true
		}
	}
	return 0, false
}

// DateOf returns what a date cell stores, as 2030-01-31 or 2030-01-31 18:00:00, whatever order its format shows.
// Midnight is left out unless the format shows the time of day.
func (s Sheet) DateOf(c Cell) (text string, isDate bool) {
	const mostDays = 3_000_000 // beyond the year 9999
	if c.format == noDate || !(c.Number >= 0 && c.Number < mostDays) {
		return "", false
	}
	seconds := int64(math.Round(c.Number * secondsInDay))
	t := time.Unix(s.epoch.Unix()+seconds, 0).UTC()
	if c.format == dateAlone && seconds%secondsInDay == 0 {
		return t.Format(time.DateOnly), true
	}
	return t.Format(time.DateTime), true
}
