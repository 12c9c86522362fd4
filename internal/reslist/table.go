package reslist

import (
	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// The names of the usage (RFC 4826 §3.4).
const (
	AUID                       = "resource-lists"
	MediaType                  = "application/resource-lists+xml"
	Namespace schema.Namespace = "urn:ietf:params:xml:ns:resource-lists"
)

const rl = Namespace

// DisplayNameType is rl:display-nameType.
var DisplayNameType = &schema.Type{
	Value:      schema.String,
	Attributes: []schema.Attribute{{Name: xmldoc.Name{Space: xmldoc.XMLNamespace, Local: "lang"}, Value: schema.Language}},
}

// The types of a list's items.
var (
	EntryType    = itemType(schema.Required("uri", schema.UserURI))
	ExternalType = itemType(schema.Allowed("anchor", schema.AnyURI))
)

// Schema is that of RFC 4826 §3.2.
var Schema = schema.New(rootElement(), "")

func itemType(key schema.Attribute) *schema.Type {
	return &schema.Type{
		Attributes:      []schema.Attribute{key},
		OtherAttributes: rl.Others(),
		Content:         []schema.Slot{schema.Optional(rl.Element("display-name", DisplayNameType)), schema.Many().Or(rl.Others())},
	}
}

func rootElement() *schema.Element {
	list := rl.Element("list", &schema.Type{
		Attributes:      []schema.Attribute{schema.Allowed("name", schema.String)},
		OtherAttributes: rl.Others(),
	})
	list.Type.Content = []schema.Slot{
		schema.Optional(rl.Element("display-name", DisplayNameType)),
		schema.Many(list,
			rl.Element("external", ExternalType),
			rl.Element("entry", EntryType),
			rl.Element("entry-ref", itemType(schema.Required("ref", schema.AnyURI)))),
		schema.Many().Or(rl.Others()),
	}
	return rl.Element("resource-lists", schema.Sequence(schema.Many(list)))
}
