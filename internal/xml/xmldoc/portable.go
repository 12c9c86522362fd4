package xmldoc

import (
	"maps"
	"strings"
)

// Portable is Standalone for people to read: it leaves out the inherited
// bindings that the element does not mention.
func (e Element) Portable() string {
	inherited := e.Namespaces()
	if _, bound := inherited[""]; !bound {
		inherited[""] = "" // or the element would take the default namespace of its new place
	}
	maps.DeleteFunc(inherited, func(prefix, _ string) bool {
		if prefix == "" {
			return !e.hasBareTag()
		}
		return !strings.Contains(e.String(), prefix+":")
	})
	for _, a := range e.node.attrs {
		if a.name.Space == xmlnsNamespace {
			delete(inherited, a.name.Local)
		}
	}
	at := e.attributesEnd()
	return e.doc.text[e.start:at] + Declarations(inherited) + e.doc.text[at:e.End()]
}

func (e Element) hasBareTag() bool {
	for child := range e.Children() {
		if child.hasBareTag() {
			return true
		}
	}
	return !strings.Contains(e.Tag(), ":")
}
