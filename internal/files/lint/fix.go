package lint

import (
	"fmt"
	"slices"

	"github.com/mcx-gms/gms/internal/files/textfile"
	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// Fix returns a file with its non-standard XML rewritten in standard form, and a finding
// for each change, at its position in the old file. With nothing to do, or no document to read, it returns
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
	done = append(done, locate(decoded, steps)...)
	if len(done) == 0 {
		return data, nil, nil
	}
	if decoded != string(data) {
		done = slices.Insert(done, 0, Finding{Line: 1, Column: 1, Message: "saved the file as UTF-8"})
	}
	// A move copies an element's bytes, so fix the insides of elements first and move them afterwards.
	doc, err = apply(doc, fixable, false)
	if err == nil {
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

// apply makes either the fixes that move elements, or the others. Two fixes of one kind never overlap.
func apply(doc *xmldoc.Document, problems []schema.Problem, moves bool) (*xmldoc.Document, error) {
	var splices []xmldoc.Splice
	for _, p := range problems {
		if p.Fix.Moves == moves {
			splices = append(splices, p.Fix.Splices...)
		}
	}
	return doc.ApplyAll(splices, limits)
}
