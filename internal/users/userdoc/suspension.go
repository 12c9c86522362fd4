package userdoc

import (
	"time"

	"github.com/mcx-gms/gms/internal/uri"
	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// Suspension is when a user was last suspended and resumed. It outlasts both the suspension
// and the user's record, because tokens from before the resumption stay refused.
type Suspension struct {
	// IDs are canonical: the user's own, and then those that it has in other services.
	IDs []string
	// Resumed is zero if the user never was.
	Since, Resumed time.Time
	Reason         string
}

func suspensionType() *schema.Type {
	return withAttributes(schema.Sequence(schema.Optional(leaf("reason", shortText)), schema.Many(leaf("other-id", userID))),
		schema.Required("id", userID), schema.Required("since", schema.DateTime), schema.Allowed("resumed", schema.DateTime))
}

// ReadSuspension reads a valid document.
func ReadSuspension(doc *xmldoc.Document) Suspension {
	root := SuspensionKind.Schema.Root(doc)
	s := Suspension{IDs: []string{uri.Canonical(root.Attr("id"))}, Reason: valueOf(root, "reason")}
	for _, id := range valuesOf(root, "other-id") {
		s.IDs = append(s.IDs, uri.Canonical(id))
	}
	s.Since, _ = schema.ParseDateTime(root.Attr("since")) // the table reports a bad one
	if resumed, ok := schema.ParseDateTime(root.Attr("resumed")); ok {
		s.Resumed = resumed
	}
	return s
}

// IsActive reports whether the user is suspended now.
func (s Suspension) IsActive() bool { return s.Since.After(s.Resumed) }

// Document writes the suspension.
func (s Suspension) Document() (*xmldoc.Document, error) {
	attributes := []field{{"id", s.IDs[0]}, {"since", s.Since.UTC().Format(time.RFC3339Nano)}}
	if !s.Resumed.IsZero() {
		attributes = append(attributes, field{"resumed", s.Resumed.UTC().Format(time.RFC3339Nano)})
	}
	children := []field{{"reason", s.Reason}}
	for _, id := range s.IDs[1:] {
		children = append(children, field{"other-id", id})
	}
	return SuspensionKind.write(attributes, children)
}
