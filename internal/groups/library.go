package groups

import (
	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/groupdoc/membership"
	"github.com/mcx-gms/gms/internal/rules"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xdm"
)

// library finds groups and lists for package membership.
type library struct{ *xdm.Reader }

// Library returns the groups and lists that a reader sees. It checks no access.
func Library(r *xdm.Reader) membership.Library { return library{r} }

func (l library) Group(id string) (*membership.Group, error) {
	d, err := l.Find(xdm.Key{GroupID: id})
	g := Of(d)
	if g != nil {
		l.DependsOnTime(g.NextBoundary)
	}
	return g, err
}

func (l library) Lists(ref xcap.Ref) (*membership.Lists, error) {
	if err := l.Context().Err(); err != nil {
		return nil, err // a search may lead through very many
	}
	d, err := l.Find(xdm.Key{Path: ref.Path()})
	if d == nil {
		return nil, err
	}
	return d.Meaning.(*membership.Lists), nil
}

// Of returns the group in a document; nil if it is nil or of another usage.
func Of(d *xdm.Document) *membership.Group {
	if d == nil {
		return nil
	}
	g, _ := d.Meaning.(*membership.Group)
	return g
}

// ContentOf is Of without the owner and the references.
func ContentOf(d *xdm.Document) *groupdoc.Group {
	if g := Of(d); g != nil {
		return g.Group
	}
	return nil
}

// Facts gathers all that a group's rules can ask about the user with these canonical IDs. It checks no access.
func Facts(r *xdm.Reader, g *membership.Group, ids []string) (rules.Facts, error) {
	r.DependsOnTime(g.NextBoundary)
	return membership.Facts(library{r}, g, ids, r.Now)
}
