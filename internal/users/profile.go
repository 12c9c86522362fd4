package users

import (
	"cmp"
	"slices"

	"github.com/maypok86/otter/v2"

	"github.com/mcx-gms/gms/internal/configdoc"
	"github.com/mcx-gms/gms/internal/configdoc/starter"
	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/groupdoc/membership"
	"github.com/mcx-gms/gms/internal/groups"
	"github.com/mcx-gms/gms/internal/rules"
	"github.com/mcx-gms/gms/internal/uri"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xdm"
	"github.com/mcx-gms/gms/internal/xdm/configuration"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// listing is all that a profile takes from a group.
type listing struct {
	starter.Entry
	services rules.Services
	// takesCallsForHelp holds the services in which it is fit to be a radio's home group.
	takesCallsForHelp rules.Services
	// regroupedInto is the canonical ID of the temporary group that carries its calls, or "".
	regroupedInto string
}

// callsForHelp are the actions that a home group should grant, one for each service.
var callsForHelp = slices.DeleteFunc(slices.Clone(groupdoc.Actions), func(a rules.Action) bool {
	return !slices.Contains([]string{"allow-MCPTT-emergency-call", "mcvideo-allow-emergency-call", "mcdata-allow-emergency-alert"}, a.Name)
})

func listingOf(g *membership.Group) listing {
	l := listing{Entry: starter.Entry{ID: g.ID, Name: g.Name}, services: g.Policy.Services, regroupedInto: g.RegroupedInto}
	if l.Name == "" {
		l.Name = groups.NameAfter(g.ID)
	}
	if !g.Policy.Disabled && !g.Policy.PreconfiguredOnly && !g.Temporary {
		for _, action := range callsForHelp {
			if g.GrantsToAnyone(action) {
				l.takesCallsForHelp |= action.Services
			}
		}
	}
	return l
}

// profile returns what the user's derived profile of one service says, or nil if none is derived for it.
func (who person) profile(r *xdm.Reader, kind *configdoc.Kind) (*starter.Profile, error) {
	if who.template == nil || !who.exists() {
		return nil, nil
	}
	profile := &starter.Profile{
		Kind: kind, User: starter.Entry{ID: who.ID, Name: cmp.Or(who.name(), groups.NameAfter(who.ID))},
		Template: who.template.Name, Rights: who.template.elements, Disabled: who.suspended,
	}
	profile.Groups, profile.Home = who.groupsOf(kind.Service.Set())
	if len(profile.Groups) == 0 || kind.Service != configdoc.MCData {
		return profile, nil
	}
	initial, err := r.Find(xdm.Key{Path: configuration.DefaultInitial().Path()})
	profile.Addresses = configuration.AddressesOf(initial)
	return profile, err
}

// groupsOf returns the user's groups of one service, and its home group: the first that takes calls for help.
// While that one is regrouped, the home is the temporary group, which carries its calls.
func (who person) groupsOf(service rules.Services) (all []starter.Entry, home starter.Entry) {
	var first listing
	for _, g := range who.groups {
		l := listingOf(g)
		if l.services&service == 0 {
			continue
		}
		all = append(all, l.Entry)
		if first.ID == "" && l.takesCallsForHelp&service != 0 {
			first = l
		}
	}
	if len(all) == 0 {
		return nil, starter.Entry{}
	}
	for _, entry := range all {
		if first.regroupedInto != "" && uri.Canonical(entry.ID) == first.regroupedInto {
			return all, entry
		}
	}
	return all, cmp.Or(first.Entry, all[0])
}

// DerivedProfile returns the profile of a user who has none stored for that service, or nil.
// What it says is worked out on every read, from cached documents, so it cannot be stale.
func (p *Policy) DerivedProfile(r *xdm.Reader, kind *configdoc.Kind, user string) (*xcap.Version, error) {
	if derives, err := HasTemplates(r); !derives {
		return nil, err
	}
	if stored, err := configuration.StoredProfiles(r, kind, user); len(stored) > 0 || err != nil {
		return nil, err
	}
	who, err := p.findPerson(r, user)
	if err != nil {
		return nil, err
	}
	profile, err := who.profile(r, kind)
	if profile == nil || err != nil {
		return nil, err
	}
	return p.written.versionOf(profile)
}

// writtenProfiles keeps the last document that was written for each profile, with what it was written from.
type writtenProfiles struct {
	cache *otter.Cache[profileKey, *writtenProfile]
}

type profileKey struct {
	kind *configdoc.Kind
	user string
}

// writtenProfile holds no index of the XML, which would take four times the memory. A radio asks only for the bytes.
type writtenProfile struct {
	from *starter.Profile
	doc  *xmldoc.Document
	etag string
}

func newWrittenProfiles(maxBytes int) *writtenProfiles {
	const bytesBesideText, bytesForAGroup = 512, 128
	return &writtenProfiles{otter.Must(&otter.Options[profileKey, *writtenProfile]{
		MaximumWeight: uint64(maxBytes) + 1,
		Weigher: func(_ profileKey, w *writtenProfile) uint32 {
			return uint32(bytesBesideText + bytesForAGroup*len(w.from.Groups) + len(w.doc.String()))
		},
	})}
}

func (w *writtenProfiles) versionOf(profile *starter.Profile) (*xcap.Version, error) {
	if last, ok := w.cache.GetIfPresent(profileKey{profile.Kind, profile.User.ID}); ok && last.from.Equal(profile) {
		// A copy, so that an index which the reader builds is not kept.
		return &xcap.Version{Doc: last.doc.Unindexed(), ETag: last.etag}, nil
	}
	version, err := xdm.Derived(xmldoc.Parse(profile.Text(), xmldoc.Limits{}))
	if err != nil {
		return nil, err
	}
	kept := &writtenProfile{profile.Detached(), version.Doc.Unindexed(), version.ETag}
	w.cache.Set(profileKey{profile.Kind, kept.from.User.ID}, kept)
	return &version, nil
}
