package groupdoc

import (
	"slices"

	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// ListService returns the element that the group was read from.
func (g *Group) ListService() schema.Node { return g.service }

// Element returns the entry that the member was read from.
func (m Member) Element() schema.Node { return m.entry }

// AnyExtSettings returns the settings that stand inside anyExt.
func AnyExtSettings() []Setting { return slices.Clone(extensionSettings) }

// ActionElement returns the name under which the schema writes a known action.
func ActionElement(name string) xmldoc.Name {
	for _, a := range actionRows {
		if a.name == name {
			return a.namespace.Name(name)
		}
	}
	return xmldoc.Name{}
}

// Name returns the display name in the member's entry, or "".
func (m Member) Name() string {
	if name, ok := m.entry.First(rl.Name("display-name")); ok {
		return name.Value()
	}
	return ""
}
