package xdm

import (
	"strings"

	"github.com/mcx-gms/gms/internal/reslist"
	"github.com/mcx-gms/gms/internal/uri"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// reference is the address of a list or an entry, as a place in this store.
type reference struct {
	// path is "" if the address leads nowhere that may be followed.
	path     string
	selector *xcap.Selector
	// foreign says that it leads into another tree.
	foreign bool
}

// refer understands an address that the document names. Its host and root are
// ignored: lists are never fetched, and a server goes by many names.
func (d *document) refer(anchor string) {
	if d.references == nil {
		d.references = map[string]reference{}
	}
	d.references[anchor] = parseReference(anchor, d.XUI)
}

func parseReference(anchor, owner string) reference {
	path := "/" + xcap.OriginForm(anchor)
	root := strings.Index(path, "/"+reslist.AUID+"/")
	if root < 0 {
		return reference{}
	}
	address, err := xcap.ParseAddress(path[root+1:])
	if err != nil {
		return reference{}
	}
	if address.XUI = uri.Canonical(address.XUI); address.XUI != owner {
		return reference{foreign: true}
	}
	selector, err := address.Selector(&listsXCAP)
	if err != nil || selector == nil || selector.Kind != xcap.Element {
		return reference{}
	}
	return reference{path: address.Path(), selector: selector}
}

// resolver follows references. It asks once for each document, even for one that is missing.
type resolver struct {
	*reading
	documents map[string]*document
	elements  xcap.Finder
}

func (r *reading) newResolver() resolver {
	return resolver{r, map[string]*document{"": nil}, xcap.Finder{}}
}

// resolve returns the element at a reference, with its document; a nil one if there is none.
func (r resolver) resolve(ref reference) (d *document, _ xmldoc.Element, err error) {
	d, asked := r.documents[ref.path]
	if !asked {
		d, err = r.find(key{path: ref.path})
		r.documents[ref.path] = d
	}
	if d != nil {
		if n, found := r.elements.Element(ref.selector, d.xml); found {
			return d, n.Element, nil
		}
	}
	return nil, xmldoc.Element{}, err
}

// checkLists applies the constraints on a group's external lists (OMA XDM Group §5.1.6).
func (t *transaction) checkLists(d *document, report *schema.Report) error {
	const maxListsOfGroup = 256
	if len(d.references) > maxListsOfGroup {
		report.Add(schema.Constraint, d.group.Offset(), "the group names more than the limit of %d external lists", maxListsOfGroup)
		return nil
	}
	resolver := t.newResolver()
	for _, list := range d.group.Lists() {
		ref := d.references[list.Anchor]
		holder, element, err := resolver.resolve(ref)
		switch {
		case err != nil:
			return err
		case ref.foreign:
			report.Add(schema.Constraint, list.Offset, "Access denied to list: %.300s is outside the tree of the group's owner, %s", list.Anchor, d.XUI)
		case ref.path == "" || !ref.selector.MaySelect(reslist.Namespace.Name("list")) || holder != nil && holder.lists[element] == nil:
			report.Add(schema.Constraint, list.Offset, "Wrong type of list: %.300q must be the address of a list element in a resource-lists document", list.Anchor)
		case holder == nil:
			report.Add(schema.Advice, list.Offset, "the list %.300s does not exist yet, so it matches nobody", list.Anchor)
		}
	}
	return nil
}
