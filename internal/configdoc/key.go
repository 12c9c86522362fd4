package configdoc

import (
	"encoding/xml"
	"fmt"
	"regexp"
	"strings"

	"github.com/mcx-gms/gms/internal/xmldoc"
)

const (
	tunnelMethod = "tls-tunnel-auth-method"
	tunnelKey    = "key"
)

// keyInComment finds a key that was commented out.
var keyInComment = regexp.MustCompile(`(?is)<!--(?:[^-]|-[^-])*key\s*>`)

// WithoutKey returns an initial configuration less every TLS tunnel key, or doc itself if it has none.
func WithoutKey(doc *xmldoc.Document) (*xmldoc.Document, error) {
	if keyInComment.MatchString(doc.String()) {
		bare, err := xmldoc.Parse(xml.Header+doc.Root().WithoutComments()+"\n", xmldoc.Limits{})
		if err != nil {
			return nil, err
		}
		doc = bare
	}
	cuts := keyCuts(doc.Root(), false)
	if len(cuts) == 0 {
		return doc, nil
	}
	var out strings.Builder
	text, at := doc.String(), 0
	for _, cut := range cuts {
		out.WriteString(text[at:cut.Start])
		out.WriteString(cut.Text)
		at = cut.End
	}
	out.WriteString(text[at:])
	without, err := xmldoc.Parse(out.String(), xmldoc.Limits{})
	if err != nil {
		return nil, fmt.Errorf("withholding the TLS tunnel key: %w", err)
	}
	return without, nil
}

// HasKey reports whether a document is an initial configuration with a TLS tunnel key.
func HasKey(doc *xmldoc.Document) bool {
	return InitialUE.Schema.Root(doc).Known() && len(keyCuts(doc.Root(), false)) > 0
}

// keyCuts returns, in order, the splices that remove the keys below e. Wildcards admit a key
// in anyExt, and under another namespace, so the search does not follow the table.
func keyCuts(e xmldoc.Element, inMethod bool) []xmldoc.Splice {
	var cuts []xmldoc.Splice
	for child := range e.Children() {
		name := child.Name()
		if strings.EqualFold(name.Local, tunnelKey) && (inMethod || name.Space == string(iup)) {
			if child.String() != "<"+child.Tag()+"/>" { // which hides nothing
				cuts = append(cuts, child.Replace(""))
			}
			continue
		}
		cuts = append(cuts, keyCuts(child, inMethod || name.Local == tunnelMethod)...)
	}
	if e.Name().Local != tunnelMethod {
		return cuts
	}
	return withComments(e, cuts)
}

// withComments adds the cuts for the comments directly in a method that has a key, or
// that mention one: a key that was replaced is often left in one.
func withComments(method xmldoc.Element, keys []xmldoc.Splice) []xmldoc.Splice {
	var cuts []xmldoc.Splice
	hasKey := len(keys) > 0
	for i := 0; method.Len() > 0 && i <= method.Len(); i++ {
		gap := method.Gap(i)
		start := method.Child(0).Start() - len(gap)
		if i > 0 {
			start = method.Child(i - 1).End()
		}
		for len(keys) > 0 && keys[0].Start < start {
			cuts, keys = append(cuts, keys[0]), keys[1:]
		}
		if xmldoc.Trim(gap) != "" && (hasKey || strings.Contains(gap, tunnelKey+">")) {
			indent := gap[len(strings.TrimRight(gap, xmldoc.Space)):]
			cuts = append(cuts, xmldoc.Splice{Start: start, End: start + len(gap), Text: indent})
		}
	}
	return cuts
}
