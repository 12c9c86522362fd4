package membership

import (
	"maps"
	"slices"
	"time"

	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/reslist"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// Group is a group, with its references to lists parsed.
type Group struct {
	*groupdoc.Group
	// Owner is the XUI of its tree; "" for a file that is in none.
	Owner      string
	References References
}

// NewGroup parses the references of an owner's group.
func NewGroup(g *groupdoc.Group, owner string) *Group {
	group := &Group{Group: g, Owner: owner}
	for _, list := range g.Lists() {
		group.References.add(list.Anchor, owner)
	}
	return group
}

// Names returns the names through which a user could be a member: the paths of the
// group's list documents, the IDs of its constituents and the IDs in its entries.
func (g *Group) Names() []string { return g.NamesWith(g.Members) }

// NamesWith is Names with only some of the entries.
func (g *Group) NamesWith(members []groupdoc.Member) []string {
	names := append(g.References.paths(), g.Constituents...)
	for _, m := range members {
		names = append(names, m.IDs...)
	}
	return names
}

// NamesAny reports whether Names holds any of some names. Its cost does not grow with the entries.
func (g *Group) NamesAny(names []string) bool {
	return len(g.EntriesOf(names)) > 0 || shareAny(g.NamesWith(nil), names)
}

func shareAny(some, others []string) bool {
	return slices.ContainsFunc(some, func(name string) bool { return slices.Contains(others, name) })
}

// Lists is a resource-lists document, with its references parsed.
type Lists struct {
	Doc *xmldoc.Document
	// ByElement holds each list, at any depth.
	ByElement  reslist.Lists
	References References
}

// NewLists reads an owner's document of lists, and reports the constraints that it breaks.
func NewLists(doc *xmldoc.Document, owner string, report *schema.Report) *Lists {
	l := &Lists{Doc: doc, ByElement: reslist.Read(doc, report)}
	for _, list := range l.ByElement {
		for _, address := range slices.Concat(list.Externals, list.EntryRefs) {
			l.References.add(address, owner)
		}
	}
	return l
}

// Names returns the users in the lists, and the paths of the documents that the lists include.
func (l *Lists) Names() []string {
	names := l.References.paths()
	for _, list := range l.ByElement {
		names = slices.AppendSeq(names, maps.Keys(list.Entries))
	}
	return names
}

// NamesAny reports whether Names holds any of some names.
func (l *Lists) NamesAny(names []string) bool {
	for _, list := range l.ByElement {
		if slices.ContainsFunc(names, func(name string) bool { return list.Entries[name] }) {
			return true
		}
	}
	return shareAny(l.References.paths(), names)
}

// Library finds the documents that membership rests on. Each method returns nil if there is none.
type Library interface {
	// Group takes a canonical ID.
	Group(id string) (*Group, error)
	Lists(ref xcap.Ref) (*Lists, error)
}

// Constituents returns the groups that are part of a temporary one.
func Constituents(library Library, temporary *Group) ([]*Group, error) {
	var found []*Group
	for _, id := range temporary.Constituents {
		g, err := library.Group(id)
		if err != nil {
			return nil, err
		}
		if g != nil && !g.Temporary && g.RegroupedInto == temporary.Key {
			found = append(found, g)
		}
	}
	return found, nil
}

// EnabledConstituents returns the constituents that give a temporary group its members.
// A disabled constituent gives none.
func EnabledConstituents(library Library, temporary *Group) ([]*Group, error) {
	constituents, err := Constituents(library, temporary)
	return slices.DeleteFunc(constituents, func(g *Group) bool { return g.Policy.Disabled }), err
}

// Members returns every canonical ID that is a member of a group at a time, by any route and in no order. An ID may repeat.
// At the zero time nothing has ended.
func Members(library Library, g *Group, now time.Time) ([]string, error) {
	if g.HasEnded(now) {
		return nil, nil
	}
	holders := []*Group{g}
	if g.Temporary {
		var err error
		if holders, err = EnabledConstituents(library, g); err != nil {
			return nil, err
		}
	}
	var ids []string
	for _, holder := range holders {
		listed, err := Listed(library, holder)
		if err != nil {
			return nil, err
		}
		ids = slices.AppendSeq(ids, maps.Keys(listed))
		for _, m := range holder.Members {
			if !m.HasEnded(now) {
				ids = append(ids, m.IDs...)
			}
		}
	}
	return ids, nil
}
