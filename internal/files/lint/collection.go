package lint

import (
	"cmp"
	"path"
	"slices"
	"strings"

	"github.com/mcx-gms/gms/internal/configdoc"
	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/groupdoc/membership"
	"github.com/mcx-gms/gms/internal/reslist"
	"github.com/mcx-gms/gms/internal/uri"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// Source is one text of a Collection.
type Source struct {
	// Name is a file's, with slashes. Address is below the XCAP root, or "" for a bare file.
	Name, Address string
	Text          string
}

// Collection is documents that belong together.
type Collection struct {
	Sources []Source
	// Complete says that they are all of a server's, so that what is not among them does not exist.
	Complete bool
	// Elsewhere are the IDs of groups that exist, or gain members, outside the sources.
	Elsewhere []string
	// HasOthers says that there are more such groups, whose IDs only a server can tell.
	HasOthers bool
}

// catalogue holds the parsed documents of a Collection.
type catalogue struct {
	complete  bool
	elsewhere map[string]bool
	groups    map[string]*groupdoc.Group
	// lists has no XUI in the key of a bare file, and nil for a key that two files claim.
	lists    map[xcap.Ref]*membership.Lists
	profiles []profile
	// temporary holds each temporary group that is a document by itself, by its source.
	temporary map[int]*groupdoc.Group
	// sources holds the source of each group, by its key.
	sources map[string]int
	// unread are the texts that are not well-formed, any of which may be a group.
	unread []string
}

type profile struct {
	configdoc.UserProfile
	source int
	doc    *xmldoc.Document
	// tree is the XUI under which it is stored, or "" for a bare file. Name is its name there.
	tree, name string
}

// ids returns the canonical IDs of the profile's user: that of its tree, and that in its service.
func (p profile) ids() []string {
	user := cmp.Or(p.tree, p.User)
	return []string{uri.Canonical(user), uri.Canonical(cmp.Or(p.ID, user))}
}

func (c Collection) read() *catalogue {
	cat := &catalogue{
		complete: c.Complete, elsewhere: map[string]bool{},
		groups: map[string]*groupdoc.Group{}, lists: map[xcap.Ref]*membership.Lists{}, temporary: map[int]*groupdoc.Group{},
		sources: map[string]int{},
	}
	for _, id := range c.Elsewhere {
		cat.elsewhere[uri.Canonical(id)] = true
	}
	for i, source := range c.Sources {
		cat.add(i, source)
	}
	return cat
}

func (c *catalogue) add(i int, source Source) {
	doc, _ := parse([]byte(source.Text))
	if doc == nil {
		c.unread = append(c.unread, source.Text)
		return
	}
	// A bare file has the name that gms import would give it.
	ref := xcap.Ref{Name: strings.TrimSuffix(path.Base(source.Name), ".xml")}
	if address, err := xcap.ParseAddress(source.Address); err == nil && source.Address != "" {
		ref = address.Ref
	}
	switch doc.Root().Name() {
	case ls.Name("group"):
		for _, alone := range split(doc) {
			group := groupdoc.Read(alone, &schema.Report{})
			c.groups[group.Key], c.sources[group.Key] = group, i
			if group.Temporary && alone.String() == doc.String() {
				c.temporary[i] = group
			}
		}
	case reslist.Namespace.Name("resource-lists"):
		if _, taken := c.lists[listsKey(ref)]; taken {
			c.lists[listsKey(ref)] = nil
		} else {
			c.lists[listsKey(ref)] = membership.NewLists(doc, "", &schema.Report{})
		}
	}
	if configdoc.IsProfile(doc) {
		c.profiles = append(c.profiles, profile{configdoc.ReadProfile(doc), i, doc, ref.XUI, ref.Name})
	}
}

func listsKey(ref xcap.Ref) xcap.Ref {
	return xcap.Ref{XUI: uri.Canonical(ref.XUI), Folder: ref.Folder, Name: ref.Name}
}

// lacks reports whether a group that is not at hand can be called missing. If
// the files hold no group at all, the groups must be kept somewhere else.
func (c *catalogue) lacks(id string) bool {
	return (c.complete || len(c.groups)+len(c.elsewhere) > 0) &&
		!slices.ContainsFunc(c.unread, func(text string) bool { return strings.Contains(text, id) })
}
