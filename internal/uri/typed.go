package uri

import (
	"errors"
	"regexp"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// ErrNeedsDomain says that a typed ID is a bare user part, such as ann or 1001.
var ErrNeedsDomain = errors.New("it has no domain")

var (
	schemePrefix = regexp.MustCompile(`^(?i)(sips?|tel|mailto):\s*`)
	// international is a telephone number with its country code, as people space it.
	international = regexp.MustCompile(`^\(?\+[\d\pZ().\-\x{2010}-\x{2015}]+$`)
	spacedDigits  = regexp.MustCompile(`^\(?\d[\d.-]*[\pZ()][\d\pZ().-]*\d$`)
	bareUser      = regexp.MustCompile(`^[\pL\pN][\pL\pM\pN._'+-]*$`)
	domainName    = regexp.MustCompile(`^[A-Za-z0-9]+(?:(?:\.|-+)[A-Za-z0-9]+)*$`)
)

// HasScheme reports whether a text starts like a sip:, sips:, tel: or mailto: URI.
func HasScheme(typed string) bool { return schemePrefix.MatchString(typed) }

// IsTelephone reports whether a text is a telephone number with a plus sign and no scheme.
func IsTelephone(typed string) bool { return international.MatchString(typed) }

// CheckDomain says why a text cannot complete an ID.
func CheckDomain(domain string) error {
	if !domainName.MatchString(domain) || Check("sip:a@"+domain) != nil {
		return errors.New("it must be a domain name, such as example.org")
	}
	return nil
}

// Complete returns the ID that a person means by what they typed: ann@example.org is a sip: URI,
// +44 20 7946 0000 a tel: one, and ann takes the domain. A valid URI comes back as it is.
// It refuses what it could only guess at, because a wrong guess names somebody else.
func Complete(typed, domain string) (string, error) {
	if Check(typed) == nil {
		return typed, nil
	}
	scheme, rest := "sip:", norm.NFC.String(typed)
	if match := schemePrefix.FindStringSubmatch(rest); match != nil {
		rest = rest[len(match[0]):]
		if strings.EqualFold(match[1], "sips") {
			scheme = "sips:"
		}
	}
	user, _, hasDomain := strings.Cut(rest, "@")
	if err := Mangled(user); err != nil {
		return "", err
	}
	switch {
	case IsTelephone(rest):
		return completeTelephone(rest)
	case spacedDigits.MatchString(rest):
		return "", errors.New("it may be several IDs, or a telephone number with no country code; put semicolons between IDs, and start a number with + and its country code")
	case hasDomain && !strings.ContainsAny(user, ":,;/") && Check(scheme+rest) == nil:
		return scheme + rest, nil
	case HasScheme(typed) || strings.Contains(typed, ":"):
		return "", Check(typed)
	case !bareUser.MatchString(rest):
		return "", errors.New("it must be an ID, such as ann@example.org, ann, 1001 or +44 20 7946 0000")
	case domain == "":
		return "", ErrNeedsDomain
	}
	id := scheme + rest + "@" + domain
	return id, Check(id)
}

func completeTelephone(number string) (string, error) {
	const fewestDigits, mostDigits = 7, 15 // ITU-T E.164 allows no more
	digits := strings.Map(func(c rune) rune {
		if '0' <= c && c <= '9' {
			return c
		}
		return -1
	}, number)
	switch {
	case strings.Contains(number, "(0)"):
		return "", errors.New("its (0) is dialled only within the country; write the number without it")
	case len(digits) < fewestDigits || len(digits) > mostDigits || digits[0] == '0':
		return "", errors.New("a telephone number has a country code, and 7 to 15 digits in all")
	}
	return "tel:+" + digits, nil
}
