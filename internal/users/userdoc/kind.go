package userdoc

import (
	"encoding/xml"
	"strings"

	"github.com/mcx-gms/gms/internal/uri"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// Namespace is that of all four kinds.
const Namespace schema.Namespace = "https://github.com/mcx-gms/gms/users/1.0"

// Kind is one kind of document.
type Kind struct {
	xcap.Usage
	// Title names it for people.
	Title string
	root  string
}

// The kinds. Their AUIDs are a vendor's (RFC 4825 §5.1).
var (
	SiteKind       = newKind("site", "Site settings", siteType())
	TemplateKind   = newKind("template", "Template", templateType())
	RecordKind     = newKind("user", "User record", recordType())
	SuspensionKind = newKind("suspension", "Suspension", suspensionType())
)

func newKind(root, title string, t *schema.Type) *Kind {
	return &Kind{root: root, Title: title, Usage: xcap.Usage{
		AUID: "io.github.mcx-gms." + root, MediaType: "application/vnd.mcx-gms." + root + "+xml",
		Namespace: string(Namespace), Schema: schema.New(Namespace.Element(root, t), ""),
	}}
}

// Kinds returns all four, each before those that may name it.
func Kinds() []*Kind { return []*Kind{SiteKind, TemplateKind, RecordKind, SuspensionKind} }

// Root returns the name of the root element.
func (k *Kind) Root() xmldoc.Name { return Namespace.Name(k.root) }

// KindOf returns the kind that a document's root element says it is.
func KindOf(doc *xmldoc.Document) (*Kind, bool) {
	for _, k := range Kinds() {
		if doc.Root().Name() == k.Root() {
			return k, true
		}
	}
	return nil, false
}

// KindByAUID returns the kind of a usage.
func KindByAUID(auid string) (*Kind, bool) {
	for _, k := range Kinds() {
		if k.AUID == auid {
			return k, true
		}
	}
	return nil, false
}

// Ref returns the address of a document: by a template's name, by a user's canonical ID, or with "" of the site.
func (k *Kind) Ref(subject string) xcap.Ref {
	switch k {
	case SiteKind:
		return xcap.Ref{AUID: k.AUID, Name: "site"}
	case TemplateKind:
		return xcap.Ref{AUID: k.AUID, Name: subject}
	}
	return xcap.Ref{AUID: k.AUID, XUI: subject, Name: k.root}
}

// CanBeAt reports whether a document of the kind can have an address.
func (k *Kind) CanBeAt(ref xcap.Ref) bool {
	switch k {
	case SiteKind:
		return ref == k.Ref("")
	case TemplateKind:
		return ref == k.Ref(ref.Name) && CheckTemplateName(ref.Name) == nil
	}
	return ref == k.Ref(ref.XUI) && ref.XUI != ""
}

// Home returns the one address that a document can have.
func (k *Kind) Home(doc *xmldoc.Document) xcap.Ref {
	if k == TemplateKind {
		return k.Ref(doc.Root().Attr("name"))
	}
	return k.Ref(uri.Canonical(doc.Root().Attr("id")))
}

var userID = &schema.Value{Want: "an ID such as sip:ann@example.org", Valid: func(s string) bool { return uri.Check(s) == nil }}

func withAttributes(t *schema.Type, attributes ...schema.Attribute) *schema.Type {
	t.Attributes = attributes
	return t
}

func leaf(name string, v *schema.Value) *schema.Element {
	return Namespace.Element(name, schema.Simple(v))
}

func valuesOf(parent schema.Node, name string) []string {
	var values []string
	for child := range parent.All(Namespace.Name(name)) {
		values = append(values, child.Value())
	}
	return values
}

func valueOf(parent schema.Node, name string) string { return strings.Join(valuesOf(parent, name), "") }

// field is an attribute, or a child that holds only text.
type field struct{ name, value string }

// write returns a document of the kind, without the fields that are "".
func (k *Kind) write(attributes, children []field) (*xmldoc.Document, error) {
	var text strings.Builder
	text.WriteString(xml.Header + "<" + k.root + ` xmlns="` + string(Namespace) + `"`)
	for _, a := range attributes {
		if a.value != "" {
			text.WriteString(" " + a.name + `="` + xmldoc.Escape(a.value) + `"`)
		}
	}
	text.WriteString(">\n")
	for _, child := range children {
		if child.value != "" {
			text.WriteString("  <" + child.name + ">" + xmldoc.Escape(child.value) + "</" + child.name + ">\n")
		}
	}
	text.WriteString("</" + k.root + ">\n")
	return xmldoc.Parse(text.String(), xmldoc.Limits{})
}
