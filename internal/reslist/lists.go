package reslist

import (
	"fmt"
	"strconv"

	"github.com/mcx-gms/gms/internal/uri"
	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// Lists holds each rl:list of a document, at any depth, by its element.
type Lists map[xmldoc.Element]*List

// List is what one rl:list holds directly.
type List struct {
	// Entries holds the canonical URIs of its entries.
	Entries map[string]bool
	// Escaped are those of the Entries that are written percent-escaped.
	Escaped []string
	Nested  []*List
	// Externals are the addresses of other lists, and EntryRefs of other lists' entries.
	Externals, EntryRefs []string
}

// keyAttributes names the attribute of each item that is unique among its
// siblings, by case-sensitive comparison (RFC 4826 §3.4.5).
var keyAttributes = map[xmldoc.Name]string{
	rl.Name("list"): "name", rl.Name("entry"): "uri", rl.Name("entry-ref"): "ref", rl.Name("external"): "anchor",
}

// Read reads a valid document, and reports the constraints that it breaks.
func Read(doc *xmldoc.Document, report *schema.Report) Lists {
	lists := Lists{}
	lists.read(doc.Root(), "resource-lists", report)
	return lists
}

func (lists Lists) read(parent xmldoc.Element, selector string, report *schema.Report) *List {
	checkUnique(parent, selector, report)
	list := &List{Entries: map[string]bool{}}
	for item := range parent.Children() {
		switch item.Name() {
		case rl.Name("list"):
			lists[item] = lists.read(item, selector+"/list["+strconv.Itoa(len(list.Nested)+1)+"]", report)
			list.Nested = append(list.Nested, lists[item])
		case rl.Name("entry"):
			id := EntryID(item)
			list.Entries[id] = true
			if id != uri.Canonical(item.Attr("uri")) {
				list.Escaped = append(list.Escaped, id)
			}
		case rl.Name("entry-ref"):
			checkRef(item, report)
			list.EntryRefs = append(list.EntryRefs, xmldoc.Trim(item.Attr("ref")))
		case rl.Name("external"):
			checkAnchor(item, report)
			if anchor := xmldoc.Trim(item.Attr("anchor")); anchor != "" {
				list.Externals = append(list.Externals, anchor)
			}
		}
	}
	return list
}

// EntryID returns the canonical ID of the user whom an entry names.
func EntryID(entry xmldoc.Element) string {
	return uri.Canonical(uri.Unescaped(xmldoc.Trim(entry.Attr("uri"))))
}

func checkUnique(parent xmldoc.Element, selector string, report *schema.Report) {
	type key struct{ element, value string }
	seen := map[key]bool{}
	for item := range parent.Children() {
		a, ok := item.Attribute(xmldoc.Name{Local: keyAttributes[item.Name()]})
		if !ok {
			continue
		}
		k := key{item.Name().Local, a.Value}
		if seen[k] {
			report.Record(schema.Problem{
				Kind:    schema.NotUnique,
				Offset:  a.Start,
				Message: fmt.Sprintf("another %s here has the %s %.200q", k.element, a.Name.Local, a.Value),
				Field:   selector + "/" + k.element + "/@" + a.Name.Local,
			})
		}
		seen[k] = true
	}
}
