package starter

import (
	"maps"
	"slices"
	"strings"

	"github.com/mcx-gms/gms/internal/configdoc"
	"github.com/mcx-gms/gms/internal/uri"
)

// Entry is a user or a group, as a profile lists it. Some clients crash on one that has no name.
type Entry struct{ ID, Name string }

// Profile is all that a derived profile says.
type Profile struct {
	Kind     *configdoc.Kind
	User     Entry
	Template string
	Disabled bool
	// Rights holds each right to be written, by its element. Those that the service lacks are left out.
	Rights map[string]bool
	Groups []Entry
	// Home is the one of the Groups that the radio joins at the start, and calls for help in if none is selected.
	Home Entry
	// Addresses are written for MCData alone, whose schema needs them beside each group.
	Addresses configdoc.Addresses
}

// Equal reports whether two profiles say the same.
func (p *Profile) Equal(other *Profile) bool {
	if p == nil || other == nil {
		return p == other
	}
	return p.Kind == other.Kind && p.User == other.User && p.Template == other.Template && p.Disabled == other.Disabled &&
		p.Home == other.Home && p.Addresses == other.Addresses && slices.Equal(p.Groups, other.Groups) && maps.Equal(p.Rights, other.Rights)
}

// Detached returns a copy whose strings are its own. The originals are parts of groups' texts, which they would keep in memory.
func (p *Profile) Detached() *Profile {
	detach := func(e Entry) Entry { return Entry{strings.Clone(e.ID), strings.Clone(e.Name)} }
	copied := *p
	copied.User, copied.Home, copied.Groups = detach(p.User), detach(p.Home), make([]Entry, len(p.Groups))
	for i, group := range p.Groups {
		copied.Groups[i] = detach(group)
	}
	return &copied
}

type profileValues struct {
	*Profile
	Organization    string
	MaxAffiliations int
	Direct, Later   []string
}

// Text returns the profile as a document of Release 19, with the index 0.
func (p *Profile) Text() string {
	const usualAffiliations = 200
	v := profileValues{Profile: p, Organization: uri.Domain(p.User.ID), MaxAffiliations: max(usualAffiliations, len(p.Groups))}
	v.Direct, v.Later = p.Kind.RightsAmong(slices.Collect(maps.Keys(p.Rights)))
	return fill("profile.xml", v)
}
