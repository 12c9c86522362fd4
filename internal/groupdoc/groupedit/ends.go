package groupedit

import (
	"slices"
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
	hasEnded := func(m groupdoc.Member) bool { return m.HasEnded(now) }
	doc, err = Without(g, hasEnded)
	return doc, slices.DeleteFunc(slices.Clone(g.Members), func(m groupdoc.Member) bool { return !hasEnded(m) }), err
}

// Without returns the document less some entries.
func Without(g *groupdoc.Group, goes func(groupdoc.Member) bool) (*xmldoc.Document, error) {
	return edit(g.Document(), func(e *editor) {
		for _, m := range g.Members {
			if goes(m) {
				e.Remove(m.Element())
			}
		}
	})
}
