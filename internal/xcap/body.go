package xcap

import (
	"fmt"
	"mime"
	"strings"
	"unicode"

	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// readXML returns a request's body. Its charset parameter outranks what the body says of itself
// (RFC 3023 §3.2), so a body that the parameter would read differently is not UTF-8 (RFC 4825 §8.2.2).
func (h *Handler) readXML(r *request, mediaType string) (string, error) {
	body, err := ReadBody(r.Request, mediaType, h.MaxBytes)
	if err != nil {
		return "", err
	}
	_, parameters, _ := mime.ParseMediaType(r.Header.Get("Content-Type")) // parameters that do not parse name no charset
	charset := parameters["charset"]
	if readsAsUTF8(body, charset) {
		return body, nil
	}
	fault := fmt.Sprintf("the Content-Type has the charset %.40q, but gms reads only UTF-8", charset)
	if h.Strict {
		return "", NotUTF8.New("%s", fault)
	}
	r.warnings = append(r.warnings, fault)
	return body, nil
}

// readsAsUTF8 reports whether a body means the same in a charset as in UTF-8.
// Some HTTP libraries label every body ISO-8859-1, which does no harm to ASCII.
func readsAsUTF8(body, charset string) bool {
	switch strings.ToLower(charset) {
	case "", "utf-8", "utf8":
		return true
	case "us-ascii", "iso-8859-1", "windows-1252":
		return !strings.ContainsFunc(body, func(c rune) bool { return c > unicode.MaxASCII })
	default:
		return false
	}
}

// attributeLiteral adds the quotes that some clients leave off, though RFC 4825 §8.2.2 requires them.
func (h *Handler) attributeLiteral(r *request, body string) string {
	body = xmldoc.Trim(strings.TrimPrefix(body, "\uFEFF"))
	if h.Strict || body == "" || strings.ContainsAny(body, `"'`) {
		return body
	}
	r.warnings = append(r.warnings, "an attribute's value must be sent in quotes")
	return `"` + body + `"`
}
