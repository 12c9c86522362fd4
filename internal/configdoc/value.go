package configdoc

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/mcx-gms/gms/internal/xml/schema"
)

// anyURI is tolerant because a SIP URI with an IPv6 host is outside RFC 3986.
var anyURI = &schema.Value{Want: "a URI (RFC 3986)", Valid: uriSyntax.MatchString, Tolerated: true}

// uriSyntax is a URI reference, with the characters that XML Schema escapes first (Part 2 §3.2.17).
var uriSyntax = func() *regexp.Regexp {
	but := func(reserved string) string { return `(?:[^%#\[\]` + reserved + `]|%[[:xdigit:]]{2})` }
	var (
		path      = `(?:/` + but(`?`) + `*)?`
		authority = `//(?:` + but(`/?@`) + `*@)?(?:\[[^\]]*\]|` + but(`/?@:`) + `*)(?::\d+)?` + path
		rooted    = `/(?:` + but(`/?`) + but(`?`) + `*)?`
		absolute  = `[A-Za-z][A-Za-z0-9+.-]*:(?:` + authority + `|` + rooted + `|` + but(`/?`) + but(`?`) + `*)?`
		relative  = authority + `|` + rooted + `|` + but(`/?:`) + `+` + path
	)
	return regexp.MustCompile(`^(?:` + absolute + `|` + relative + `)?(?:\?` + but(``) + `*)?(?:#(?:` + but(``) + `|[\[\]])*)?$`)
}()

// upTo narrows a type of the schema to the range of its management object's node.
func upTo(v *schema.Value, high int64) *schema.Value { return v.Within(schema.Range(0, high)) }

var decimalSyntax = regexp.MustCompile(`^[+-]?(?:\d+\.?\d*|\.\d+)$`)

// digits is an xs:decimal with totalDigits, which stands for part of an IMEI.
func digits(n int) *schema.Value {
	want := fmt.Sprintf("a number of at most %d digits", n)
	decimal := &schema.Value{Want: want, Valid: func(s string) bool {
		whole, fraction, _ := strings.Cut(strings.TrimLeft(s, "+-"), ".")
		return decimalSyntax.MatchString(s) && len(strings.TrimLeft(whole, "0"))+len(strings.TrimRight(fraction, "0")) <= n
	}}
	return decimal.Within(&schema.Value{Want: want, Valid: func(s string) bool { return !strings.ContainsAny(s, "-.") }})
}

// secondsUpTo is a duration that its node holds in seconds.
func secondsUpTo(high int) *schema.Value {
	return schema.Duration.Within(&schema.Value{
		Want: fmt.Sprintf("a duration from PT0S to PT%dS", high),
		Valid: func(s string) bool {
			n, ok := schema.Seconds(s)
			return ok && n <= float64(high)
		},
	})
}
