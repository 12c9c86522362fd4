package groupdoc

import (
	"github.com/mcx-gms/gms/internal/rules"
	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// serviceOf returns a document's list-service, valid or not.
func serviceOf(doc *xmldoc.Document) (schema.Node, bool) {
	return Schema.Root(doc).First(ls.Name("list-service"))
}

// IDOf returns the group ID that a document writes, valid or not; "" if it has none.
func IDOf(doc *xmldoc.Document) string {
	if service, ok := serviceOf(doc); ok {
		return service.Attr("uri")
	}
	return ""
}

// WithoutList returns a document less its member list (TS 24.481 §6.3.16).
func WithoutList(doc *xmldoc.Document) (*xmldoc.Document, error) {
	if service, ok := serviceOf(doc); ok {
		if list, ok := service.First(ls.Name("list")); ok {
			return doc.Apply(list.Replace(""), xmldoc.Limits{})
		}
	}
	return doc, nil
}

// IsTemporary reports whether a document, valid or not, is that of a temporary group.
func IsTemporary(doc *xmldoc.Document) bool {
	service, ok := serviceOf(doc)
	if ok {
		_, ok = service.First(temporaryMark)
	}
	return ok
}

// NameOf returns the display name of a document's group, or "".
func NameOf(doc *xmldoc.Document) string {
	service, _ := serviceOf(doc)
	if name, ok := service.First(ls.Name("display-name")); ok {
		return name.Value()
	}
	return ""
}

// ServicesOf returns the services of a valid document. With none named, it is an MCPTT group.
func ServicesOf(doc *xmldoc.Document) rules.Services {
	service, _ := serviceOf(doc)
	if supported, ok := service.First(oxe.Name("supported-services")); ok {
		return readServices(supported)
	}
	return rules.MCPTT
}
