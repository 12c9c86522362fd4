package schema

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/mcx-gms/gms/internal/uri"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// Value is a simple type.
type Value struct {
	// Want completes "it must be …".
	Want string
	// Valid judges a text, trimmed unless Exact. Nil accepts all.
	Valid func(text string) bool
	// Respell turns a non-standard text that deployed clients send into the standard form.
	Respell func(text string) string
	// Default is what an empty element stands for.
	Default string
	// Exact makes white space around the text significant.
	Exact bool
	// Tolerated makes an invalid text only a NonStandard problem, which has no fix.
	Tolerated bool
	// Limit is narrower than the schema: a valid text outside it breaks a constraint.
	Limit *Value
}

// Within returns the type with a limit that the schema does not have.
func (v *Value) Within(limit *Value) *Value {
	limited := *v
	limited.Limit = limit
	return &limited
}

func (v *Value) valid(text string) bool { return v.Valid == nil || v.Valid(text) }

// respelled returns the valid text that an invalid one stands for.
func (v *Value) respelled(text string) (string, bool) {
	if v.Respell == nil || v.valid(text) {
		return "", false
	}
	right := v.Respell(text)
	return right, v.valid(right)
}

// The built-in types of XML Schema.
var (
	String  = &Value{Want: "text"}
	AnyURI  = &Value{Want: "a URI"}
	Boolean = &Value{Want: "true or false", Valid: func(s string) bool { return IsTrue(s) || s == "false" || s == "0" }}
	// ID is unique in its document.
	ID       = &Value{Want: "a name with no space or colon that starts with a letter", Valid: xmldoc.IsNCName}
	Language = &Value{Want: "a language tag such as en-GB", Valid: languageSyntax.MatchString, Exact: true}
	DateTime = &Value{Want: "a time such as 2030-01-31T08:00:00Z", Valid: func(s string) bool { _, ok := ParseDateTime(s); return ok }}

	Duration  = &Value{Want: "a duration such as PT30S or PT1H", Valid: isDuration}
	HexBinary = &Value{Want: "an even number of hexadecimal digits", Valid: hexSyntax.MatchString}

	UnsignedByte       = Range(0, math.MaxUint8)
	UnsignedShort      = Range(0, math.MaxUint16)
	UnsignedInt        = Range(0, math.MaxUint32)
	NonNegativeInteger = atLeast(0)
	PositiveInteger    = atLeast(1)
)

// UserURI is an AnyURI that names a user. Some clients percent-escape it as they would in an address.
var UserURI = &Value{Want: AnyURI.Want, Valid: func(s string) bool { return uri.Unescaped(s) == s }, Respell: uri.Unescaped}

var (
	languageSyntax = regexp.MustCompile(`^(?:\s*[A-Za-z]{1,8}(?:-[A-Za-z0-9]{1,8})*\s*)?$`)
	hexSyntax      = regexp.MustCompile(`^(?:[[:xdigit:]]{2})*$`)
	durationSyntax = regexp.MustCompile(`^-?P(?:\d+Y)?(?:\d+M)?(?:\d+D)?(?:T(?:\d+H)?(?:\d+M)?(?:(?:\d+\.?\d*|\.\d+)S)?)?$`)
	dateTimeSyntax = regexp.MustCompile(`^(\d{4}-\d\d-\d\d)T(\d\d:\d\d:\d\d(?:\.\d+)?)(Z|[+-](?:(?:0\d|1[0-3]):[0-5]\d|14:00))?$`)
)

// IsTrue reports whether text is one of the forms of the boolean true.
func IsTrue(text string) bool {
	text = xmldoc.Trim(text)
	return text == "true" || text == "1"
}

func isDuration(s string) bool {
	return durationSyntax.MatchString(s) && !strings.HasSuffix(s, "P") && !strings.HasSuffix(s, "T")
}

var fixedDuration = regexp.MustCompile(`^P(?:0+Y)?(?:0+M)?(?:(\d+)D)?(?:T(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?)?$`)

// Seconds reads an xs:duration, unless it is negative or has years or months, whose length varies.
func Seconds(duration string) (total float64, ok bool) {
	parts := fixedDuration.FindStringSubmatch(duration)
	if parts == nil || !isDuration(duration) {
		return 0, false
	}
	for i, unit := range []float64{24 * 3600, 3600, 60, 1} {
		n, _ := strconv.ParseFloat(parts[i+1], 64) // 0 if absent, infinite if too large
		total += n * unit
	}
	return total, true
}

// Range is the type of the integers from low to high.
func Range(low, high int64) *Value {
	return &Value{Want: fmt.Sprintf("a number from %d to %d", low, high), Valid: func(s string) bool {
		n, err := strconv.ParseInt(s, 10, 64)
		return err == nil && low <= n && n <= high
	}}
}

func atLeast(low int64) *Value {
	return &Value{Want: fmt.Sprintf("a whole number, %d or more", low), Valid: func(s string) bool {
		n, err := strconv.ParseInt(s, 10, 64)
		tooLargeToHold := n == math.MaxInt64 && strings.Trim(s[1:], "0123456789") == ""
		return err == nil && n >= low || tooLargeToHold
	}}
}

// ParseDateTime reads an xs:dateTime of the years 1 to 9999. One with no zone is in UTC.
func ParseDateTime(s string) (time.Time, bool) {
	parts := dateTimeSyntax.FindStringSubmatch(s)
	if parts == nil {
		return time.Time{}, false
	}
	date, clock, zone := parts[1], parts[2], parts[3]
	if zone == "" {
		zone = "Z"
	}
	var days int
	if strings.HasPrefix(clock, "24") && strings.Trim(clock[2:], "0:.") == "" {
		clock, days = "00:00:00", 1
	}
	t, err := time.Parse(time.RFC3339Nano, date+"T"+clock+zone)
	return t.AddDate(0, 0, days), err == nil && t.Year() > 0
}
