package membership

import (
	"strings"

	"github.com/mcx-gms/gms/internal/reslist"
	"github.com/mcx-gms/gms/internal/uri"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// ListsUsage is what XCAP needs to know of resource lists.
var ListsUsage = xcap.Usage{
	AUID: reslist.AUID, MediaType: reslist.MediaType, Namespace: string(reslist.Namespace),
	Prefixes: map[string]string{"rl": string(reslist.Namespace)}, Schema: reslist.Schema,
}

// Reference is the address of a list or an entry, as a place among the server's own documents.
type Reference struct {
	Document xcap.Ref
	// Selector is nil if the address leads nowhere that may be followed.
	Selector *xcap.Selector
	// Foreign says that it leads into another owner's tree.
	Foreign bool
}

// References holds the references of one document, by the address as it is written.
type References map[string]Reference

func (r *References) add(address, owner string) {
	if *r == nil {
		*r = References{}
	}
	(*r)[address] = ParseReference(address, owner)
}

func (r References) paths() []string {
	var paths []string
	for _, ref := range r {
		if ref.Selector != nil {
			paths = append(paths, ref.Document.Path())
		}
	}
	return paths
}

// ParseReference parses an address in an owner's document. Its host and root are ignored: lists
// are never fetched, and a server goes by many names. With no owner, any tree may be named.
func ParseReference(anchor, owner string) Reference {
	path := "/" + xcap.OriginForm(anchor)
	root := strings.Index(path, "/"+reslist.AUID+"/")
	if root < 0 {
		return Reference{}
	}
	address, err := xcap.ParseAddress(path[root+1:])
	if err != nil {
		return Reference{}
	}
	address.XUI = uri.Canonical(address.XUI)
	if owner != "" && address.XUI != owner {
		return Reference{Foreign: true}
	}
	selector, err := address.Selector(&ListsUsage)
	if err != nil || selector == nil || selector.Kind != xcap.Element {
		return Reference{}
	}
	return Reference{Document: address.Ref, Selector: selector}
}

// MayBeList reports whether the reference can lead to a list element.
func (r Reference) MayBeList() bool {
	return r.Selector != nil && r.Selector.MaySelect(reslist.Namespace.Name("list"))
}

// Resolver follows references. It asks its library once for each document, even for one that is missing.
type Resolver struct {
	library   Library
	documents map[xcap.Ref]*Lists
	elements  xcap.Finder
}

// NewResolver returns a Resolver for one request: it never notices that a document has changed.
func NewResolver(library Library) Resolver {
	return Resolver{library, map[xcap.Ref]*Lists{}, xcap.Finder{}}
}

// Resolve returns the element at a reference, with its document; a nil document if there is no such element.
func (r Resolver) Resolve(ref Reference) (*Lists, xmldoc.Element, error) {
	if ref.Selector == nil {
		return nil, xmldoc.Element{}, nil
	}
	lists, asked := r.documents[ref.Document]
	if !asked {
		var err error
		if lists, err = r.library.Lists(ref.Document); err != nil {
			return nil, xmldoc.Element{}, err
		}
		r.documents[ref.Document] = lists
	}
	if lists != nil {
		if n, found := r.elements.Element(ref.Selector, lists.Doc); found {
			return lists, n.Element, nil
		}
	}
	return nil, xmldoc.Element{}, nil
}
