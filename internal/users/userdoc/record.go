package userdoc

import (
	"cmp"
	"fmt"
	"unicode/utf8"

	"github.com/mcx-gms/gms/internal/uri"
	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// Record is what is said of a user apart from its groups.
type Record struct {
	// ID is canonical.
	ID string
	// Name and Template are "" if the record does not give them.
	Name, Template string
}

// MaxTextLength bounds a user's name and the reason for a suspension, in characters.
const MaxTextLength = 500

var shortText = &schema.Value{
	Want:  fmt.Sprintf("text of at most %d characters", MaxTextLength),
	Valid: func(s string) bool { return utf8.RuneCountInString(s) <= MaxTextLength },
}

func recordType() *schema.Type {
	return withAttributes(schema.Sequence(schema.Optional(leaf("name", shortText))),
		schema.Required("id", userID), schema.Allowed("template", templateName))
}

// ReadRecord reads a valid document.
func ReadRecord(doc *xmldoc.Document) Record {
	root := RecordKind.Schema.Root(doc)
	return Record{ID: uri.Canonical(root.Attr("id")), Name: valueOf(root, "name"), Template: root.Attr("template")}
}

// TemplateName returns the template that applies to the user.
func (r Record) TemplateName() string { return cmp.Or(r.Template, DefaultTemplate) }

// Document writes the record.
func (r Record) Document() (*xmldoc.Document, error) {
	return RecordKind.write([]field{{"id", r.ID}, {"template", r.Template}}, []field{{"name", r.Name}})
}
