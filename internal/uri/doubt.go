package uri

import (
	"errors"
	"net/url"
	"regexp"
	"strings"
	"unicode"

	"github.com/mcx-gms/gms/internal/uri/typo"
)

const months = `(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)`

// manglings are what a spreadsheet makes of an ID that it takes for a number, a date or a formula.
var manglings = []struct {
	pattern *regexp.Regexp
	cause   error
}{
	{regexp.MustCompile(`^(?i)\+?\d[.,]\d+e\+?\d+$|^\de\+\d+$`), errors.New("a spreadsheet has shortened it, and digits may be lost; format the column as text, and type it again")},
	{regexp.MustCompile(`^\+?\d+\.0{1,2}$`), errors.New("a spreadsheet has given it decimals; format the column as text, and type it again")},
	{regexp.MustCompile(`^-\d+$`), errors.New("a spreadsheet has taken it for a subtraction; format the column as text, and type it again")},
	{
		regexp.MustCompile(`^(?i)(?:(?:19|20)\d\d-[01]\d-[0-3]\d|[0-3]?\d[/.][0-3]?\d[/.](?:19|20)\d\d|[0-3]?\d/[0-3]?\d/\d\d|[0-3]?\d-` + months + `(?:-\d\d)?|` + months + `-\d\d)(?:[ T][\d:]+)?$`),
		errors.New("a spreadsheet has taken it for a date; format the column as text, and type it again"),
	},
	{regexp.MustCompile(`^#[A-Z][A-Z0-9/_]+[!?A]$|^Err:5\d\d$`), errors.New("it is a formula that failed; correct the formula")},
	{regexp.MustCompile(`^0+$`), errors.New("it is what a formula shows for an empty cell; fill in the ID")},
}

// Mangled says how a spreadsheet has spoiled a bare ID or a user part. It never says what that was before.
func Mangled(text string) error {
	// Nearly every ID is a word or a plain number, which spares the patterns.
	isWord := text == "" || unicode.IsLetter(rune(text[0])) && strings.IndexAny(text, "-:") != len("Mar")
	isNumber := strings.Trim(text, "0123456789") == "" && strings.Trim(text, "0") != ""
	if isWord || isNumber {
		return nil
	}
	for _, m := range manglings {
		if m.pattern.MatchString(text) {
			return m.cause
		}
	}
	return nil
}

// A parameter with no value is more often a second ID than one of the few flags that a user's URI may have.
var (
	strayParameter = regexp.MustCompile(`@.*;[^=;]*$`)
	knownFlag      = regexp.MustCompile(`;(?:lr|ob|gr)$`)
)

// Doubt says why a valid, canonical ID may be nobody's. It is "" for an ordinary one.
func Doubt(id string) string {
	if number, isTel := strings.CutPrefix(id, "tel:"); isTel {
		switch {
		case strings.Contains(number, "tel:") || strings.Contains(number, ";+"):
			return "it holds several numbers"
		case !strings.HasPrefix(number, "+") && !strings.Contains(number, ";phone-context="):
			return "it has no + and country code" // RFC 3966 §5.1.5
		}
		return ""
	}
	user, domain := User(id), Domain(id)
	switch {
	case user == "":
		return "it has no @, so it names a host and not a user"
	case strings.Contains(user, ":") && HasScheme(user):
		return "it has two schemes"
	case strings.HasPrefix(domain, ".") || strings.HasSuffix(domain, ".") || strings.Contains(domain, ".."):
		return "its domain has a stray dot"
	case strings.HasSuffix(user, "."):
		return "its user part ends in a stray dot"
	case hasLookalikes(user):
		return "it has characters that only look like Latin letters or digits"
	case strayParameter.MatchString(id) && !knownFlag.MatchString(id):
		return "what follows its semicolon counts as part of the ID"
	}
	if err := Mangled(user); err != nil {
		return err.Error()
	}
	return ""
}

// hasLookalikes reports whether a user part has full-width characters, or Cyrillic or Greek letters among Latin ones.
func hasLookalikes(user string) bool {
	if unescaped, err := url.PathUnescape(user); err == nil {
		user = unescaped
	}
	var latin, similar bool
	for _, c := range user {
		if '！' <= c && c <= '～' {
			return true
		}
		latin = latin || unicode.Is(unicode.Latin, c)
		similar = similar || c > unicode.MaxASCII && unicode.In(c, unicode.Cyrillic, unicode.Greek)
	}
	return latin && similar
}

// IsTypoOf reports whether a domain is one slip away from another. Domains that differ
// in one digit, such as those of two stations, are not.
func IsTypoOf(domain, usual string) bool {
	withoutDigits := func(s string) string {
		return strings.Map(func(c rune) rune {
			if unicode.IsDigit(c) {
				return '0'
			}
			return c
		}, s)
	}
	return domain != "" && usual != "" && typo.Within(domain, usual, 1) && withoutDigits(domain) != withoutDigits(usual)
}

// DomainCounts counts the IDs in each domain.
type DomainCounts map[string]int

// Add counts a canonical ID.
func (c DomainCounts) Add(id string) {
	if domain := Domain(id); domain != "" {
		c[domain]++
	}
}

// Usual returns the domain of more IDs than any other; "" if there is none.
func (c DomainCounts) Usual() string {
	usual, most := "", 0
	for domain, count := range c {
		if count > most {
			usual, most = domain, count
		} else if count == most {
			usual = ""
		}
	}
	return usual
}
