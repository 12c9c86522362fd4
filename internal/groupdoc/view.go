package groupdoc

import (
	"strings"

	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// OwnView returns the document with its list cut down to a user's own entries
// (TS 24.481 §7.2.12). Not even white space in it depends on the other members.
func (g *Group) OwnView(ids []string) (*xmldoc.Document, error) {
	if g.list == (schema.Node{}) {
		return g.doc, nil
	}
	var entries strings.Builder
	for _, m := range g.EntriesOf(ids) {
		entries.WriteString(m.entry.WithoutComments())
	}
	return g.doc.Apply(g.list.SetContent(entries.String()), xmldoc.Limits{})
}
