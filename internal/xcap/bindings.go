package xcap

import (
	"errors"
	"fmt"
	"strings"

	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// parseBindings reads the XPointer parts of a query. Schemes other than xmlns
// are ignored (RFC 4825 §6.4).
func parseBindings(query string) (map[string]string, error) {
	if xmldoc.IsNCName(query) {
		return nil, nil // a shorthand pointer, which binds nothing
	}
	var bindings map[string]string
	for query = xmldoc.Trim(query); query != ""; query = xmldoc.Trim(query) {
		scheme, rest, opened := strings.Cut(query, "(")
		if _, local, after := xmldoc.CutQName(scheme); !opened || local == "" || after != "" {
			return nil, fmt.Errorf("found %.80q", query)
		}
		var data string
		var err error
		if data, query, err = cutSchemeData(rest); err != nil {
			return nil, err
		}
		if scheme != "xmlns" {
			continue
		}
		prefix, namespace, _ := strings.Cut(data, "=")
		prefix, namespace = xmldoc.Trim(prefix), xmldoc.Trim(namespace)
		if !xmldoc.IsNCName(prefix) || namespace == "" {
			return nil, fmt.Errorf("found xmlns(%.80s)", data)
		}
		if bindings == nil {
			bindings = map[string]string{}
		}
		bindings[prefix] = namespace
	}
	return bindings, nil
}

// cutSchemeData reads up to the parenthesis that closes a part. Inside it,
// parentheses balance or are escaped with ^.
func cutSchemeData(s string) (data, rest string, err error) {
	var out strings.Builder
	for i, depth := 0, 0; i < len(s); i++ {
		switch s[i] {
		case '^':
			i++
			if i == len(s) || !strings.Contains("^()", s[i:i+1]) {
				return "", "", errors.New("a ^ must be written ^^")
			}
		case '(':
			depth++
		case ')':
			depth--
			if depth < 0 {
				return out.String(), s[i+1:], nil
			}
		}
		out.WriteByte(s[i])
	}
	return "", "", errors.New("a ( is never closed")
}
