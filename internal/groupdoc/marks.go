package groupdoc

import (
	"crypto/sha256"
	"fmt"
	"hash"
	"maps"
	"slices"
	"strings"

	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// The marks that a regroup leaves, and that nothing else may touch (TS 24.481 §7.2.12).
var (
	temporaryMark = gi.Name("on-network-temporary")
	regroupedMark = gi.Name("on-network-regrouped")
)

// inheritedSettings are copied from a temporary group into its constituents' marks.
var inheritedSettings = []string{
	"on-network-group-priority", "protect-media", "protect-floor-control-signalling", "require-multicast-floor-control-signalling",
}

func constituentIDs(mark schema.Node) []string {
	var ids []string
	for list := range mark.All(gi.Name("constituent-MCPTT-group-IDs")) {
		for id := range list.All(gi.Name("constituent-MCPTT-group-ID")) {
			ids = append(ids, id.Value())
		}
	}
	return ids
}

// Marks returns a digest of the group's marks that is equal whenever they mean the
// same, whatever their prefixes and layout. It is "" if there are none.
func (g *Group) Marks() string {
	out := sha256.New()
	for _, name := range []xmldoc.Name{temporaryMark, regroupedMark} {
		for mark := range g.service.All(name) {
			writeMeaning(out, mark.Element)
		}
	}
	if digest := string(out.Sum(nil)); digest != string(sha256.New().Sum(nil)) {
		return digest
	}
	return ""
}

func writeMeaning(out hash.Hash, e xmldoc.Element) {
	var attributes []string
	for a := range e.Attributes() {
		attributes = append(attributes, fmt.Sprintf("%q=%q", a.Name, a.Value))
	}
	slices.Sort(attributes)
	out.Write(fmt.Appendf(nil, "(%q %s %q %d)", e.Name(), attributes, xmldoc.Trim(e.Text()), e.Len()))
	for child := range e.Children() {
		writeMeaning(out, child)
	}
}

// Regrouped returns the document marked as a constituent of a temporary group (§6.3.14).
func (g *Group) Regrouped(into *Group, requestor string) (*xmldoc.Document, error) {
	prefix, declaration := g.service.Prefix(string(gi), "mcpttgi")
	element := func(name, attributes, content string) string {
		return "<" + prefix + ":" + name + attributes + ">" + content + "</" + prefix + ":" + name + ">"
	}

	var ids strings.Builder
	mark, _ := into.service.First(temporaryMark)
	for _, id := range constituentIDs(mark) {
		ids.WriteString(element("constituent-MCPTT-group-ID", "", xmldoc.Escape(id)))
	}
	content := element("constituent-MCPTT-group-IDs", "", ids.String())
	for _, name := range inheritedSettings {
		if setting, ok := into.service.First(gi.Name(name)); ok {
			content += element(name, "", xmldoc.Escape(setting.Value()))
		}
	}
	attributes := declaration + ` temporary-MCPTT-group-ID="` + xmldoc.Escape(into.ID) +
		`" temporary-MCPTT-group-requestor="` + xmldoc.Escape(requestor) + `"`
	return g.doc.Apply(g.service.Append(element(regroupedMark.Local, attributes, content)), xmldoc.Limits{})
}

// Released returns the document without the mark of a constituent (§6.3.15).
func (g *Group) Released() (*xmldoc.Document, error) {
	mark, ok := g.service.First(regroupedMark)
	if !ok {
		return g.doc, nil
	}
	return g.doc.Apply(mark.Replace(""), xmldoc.Limits{})
}

// WithMarksOf returns the document with another version's marks in place of its own.
func (g *Group) WithMarksOf(other *Group) (*xmldoc.Document, error) {
	doc := g.doc
	if g.Marks() == other.Marks() {
		return doc, nil
	}
	var err error
	for _, name := range []xmldoc.Name{temporaryMark, regroupedMark} {
		service, _ := serviceOf(doc)
		text := ""
		if mark, ok := other.service.First(name); ok && maps.Equal(service.Namespaces(), other.service.Namespaces()) {
			text = mark.String()
		} else if ok {
			text = mark.Standalone()
		}
		splice := service.Append(text)
		if own, ok := service.First(name); ok {
			splice = own.Replace(text)
		}
		if doc, err = doc.Apply(splice, xmldoc.Limits{}); err != nil {
			return nil, err
		}
	}
	return doc, nil
}
