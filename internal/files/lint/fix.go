package lint

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/mcx-gms/gms/internal/files/textfile"
	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// Fix returns a file with its spellings in the field rewritten, and what was done at
// which place of the old one. With nothing to do, or no document to read, it returns
// the file as it is. Otherwise the result is UTF-8.
func Fix(data []byte) (fixed []byte, done []Finding, err error) {
	decoded, err := textfile.XML(data)
	text := fromDeclaration(decoded)
	doc, _ := parse([]byte(text))
	if doc == nil || err != nil {
		return data, nil, nil // Check says why
	}
	u, ok := usageOf(doc)
	if !ok {
		return data, nil, nil
	}
	var steps []schema.Problem
	if text != decoded {
		done = append(done, Finding{Line: 1, Column: 1, Message: "removed the white space before the XML declaration"})
	}
	fixable := u.fixable(doc)
	for _, p := range fixable {
		steps = append(steps, schema.Problem{Offset: p.Offset + len(decoded) - len(text), Message: p.Fix.Done})
	}
	if done = append(done, locate(decoded, steps)...); len(done) == 0 {
		return data, nil, nil
	}
	if decoded != string(data) {
		done = slices.Insert(done, 0, Finding{Line: 1, Column: 1, Message: "saved the file as UTF-8"})
	}
	// Elements move only once they are right inside.
	if doc, err = apply(doc, fixable, false); err == nil {
		doc, err = apply(doc, u.fixable(doc), true)
	}
	if err != nil {
		return nil, nil, fmt.Errorf("the fixes would damage the document, so none was made: %w", err)
	}
	return []byte(doc.String()), done, nil
}

func (u usage) fixable(doc *xmldoc.Document) []schema.Problem {
	report := &schema.Report{Full: true, Prefixes: groupdoc.Prefixes}
	u.schema.Validate(doc, report)
	return slices.DeleteFunc(report.Problems, func(p schema.Problem) bool { return p.Fix == nil })
}

// apply makes either the fixes that move elements, or the others. Neither kind overlaps itself.
func apply(doc *xmldoc.Document, problems []schema.Problem, moves bool) (*xmldoc.Document, error) {
	var splices []xmldoc.Splice
	for _, p := range problems {
		if p.Fix.Moves == moves {
			splices = append(splices, p.Fix.Splices...)
		}
	}
	if len(splices) == 0 {
		return doc, nil
	}
	slices.SortStableFunc(splices, func(a, b xmldoc.Splice) int { return cmp.Compare(a.Start, b.Start) })
	var out strings.Builder
	text, at := doc.String(), 0
	for _, s := range splices {
		if s.Start < at {
			return nil, fmt.Errorf("two of them overlap at byte %d", s.Start)
		}
		out.WriteString(text[at:s.Start])
		out.WriteString(s.Text)
		at = s.End
	}
	out.WriteString(text[at:])
	return xmldoc.Parse(out.String(), limits)
}
