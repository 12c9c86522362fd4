package groupedit

import (
	"time"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

func endText(end time.Time) string { return end.UTC().Format(time.RFC3339Nano) }

// setEnd gives, moves or clears the end of an entry or a list-service.
func (e *editor) setEnd(n schema.Node, end client.End) {
	have, has := n.Element.Attribute(groupdoc.UntilAttribute)
	stored, _ := time.Parse(time.RFC3339, have.Value) // zero if there is none
	switch {
	case end.At.IsZero() && end.Cleared && has:
		e.RemoveAttribute(n, have)
	case !end.At.IsZero() && !end.At.Equal(stored):
		e.SetAttribute(n, groupdoc.UntilAttribute, endText(end.At))
	}
}

// WithoutEnded returns the document less the entries that are over, and those entries.
func WithoutEnded(g *groupdoc.Group, now time.Time) (doc *xmldoc.Document, ended []groupdoc.Member, err error) {
	if !g.HoldsEnded(now) {
		return g.Document(), nil, nil
	}
	doc, err = edit(g.Document(), func(e *editor) {
		for _, m := range g.Members {
			if m.HasEnded(now) {
				e.Remove(m.Element())
				ended = append(ended, m)
			}
		}
	})
	return doc, ended, err
}
