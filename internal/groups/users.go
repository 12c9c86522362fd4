package groups

import (
	"cmp"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/configdoc"
	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/groupdoc/groupedit"
	"github.com/mcx-gms/gms/internal/groupdoc/membership"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/rules"
	"github.com/mcx-gms/gms/internal/uri"
	"github.com/mcx-gms/gms/internal/xdm"
	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// Users is what groups must know of people. Package users has it, and stands below this one.
type Users interface {
	// SiteDomain returns the domain that gms init stored; "" if that has not run.
	SiteDomain(r *xdm.Reader) (string, error)
	// RecordedName returns the name in a user's record, or "".
	RecordedName(r *xdm.Reader, id string) string
	// MayCreateGroups reports whether the template of the user with some IDs allows that.
	MayCreateGroups(r *xdm.Reader, ids []string) (bool, error)
	// IsSuspended reports whether any of some IDs is a suspended user's.
	IsSuspended(r *xdm.Reader, ids []string) (bool, error)
	// Profiles returns the rights in a user's stored profiles of one service, or else those in its derived one.
	Profiles(r *xdm.Reader, kind *configdoc.Kind, ids []string) ([]configdoc.UserProfile, error)
}

// AllowsRegroup reports whether a user's profiles of any service give it the regroup right.
func (p Policy) AllowsRegroup(r *xdm.Reader, who auth.Identity) (bool, error) {
	for _, kind := range configdoc.KindsOf(configdoc.ProfileClass) {
		profiles, err := p.Users.Profiles(r, kind, who.IDs)
		if err != nil || configdoc.AllowsRegroup(profiles) {
			return err == nil, err
		}
	}
	return false, nil
}

// admitCreation applies once gms init has run. A group then appears on its members' radios, so not everyone may make one.
func (p Policy) admitCreation(t *xdm.Transaction, g *membership.Group, report *schema.Report) error {
	if domain, err := p.Users.SiteDomain(t.Reader); domain == "" {
		return err
	}
	if g.Name == "" {
		report.Add(schema.Advice, g.Offset(), "the group has no display-name, and some radios fail on such a group; add one")
	}
	if t.Who.Has(auth.Admin) {
		return nil
	}
	allowed, err := p.Users.MayCreateGroups(t.Reader, t.Who.IDs)
	if err == nil && !allowed {
		return refusal.Forbidden.New("%s may not create groups; that takes an administrator, or a template with the right create-groups", t.Who.Name())
	}
	return err
}

// Named gives a new group that gms has composed the name of its ID, if it has none and gms init has run.
func (p Policy) Named(t *xdm.Transaction, doc *xmldoc.Document) (*xmldoc.Document, error) {
	domain, err := p.Users.SiteDomain(t.Reader)
	if domain == "" || groupdoc.NameOf(doc) != "" {
		return doc, err
	}
	return groupedit.Change(doc, client.GroupChange{Name: new(NameAfter(groupdoc.IDOf(doc)))})
}

// NameAfter returns the name that stands in for that of a group or a user who has none.
func NameAfter(id string) string { return cmp.Or(uri.User(uri.Canonical(id)), id) }

// profileRights gives the element of a profile that must be true for an action to be of any use.
var profileRights = map[string]string{
	"allow-MCPTT-emergency-call":               "allow-emergency-group-call",
	"allow-imminent-peril-call":                "allow-imminent-peril-call",
	"allow-MCPTT-emergency-alert":              "allow-activate-emergency-alert",
	"mcvideo-allow-emergency-call":             "allow-emergency-group-call",
	"mcvideo-allow-imminent-peril-call":        "allow-imminent-peril-call",
	"mcvideo-allow-emergency-alert":            "allow-activate-emergency-alert",
	"mcdata-allow-transmit-data-in-this-group": "allow-transmit-data",
	"mcdata-allow-emergency-alert":             "allow-activate-emergency-alert",
}

// factsWithSuspension goes by the ID that was asked about, as the check of a token does. The other IDs in an entry may be other users'.
func (p Policy) factsWithSuspension(r *xdm.Reader, who auth.Identity, g *membership.Group, id string) (rules.Facts, error) {
	facts, err := factsAbout(r, who, g, id)
	if err == nil {
		facts.Suspended, err = p.Users.IsSuspended(r, []string{id})
	}
	return facts, err
}

// decideWithProfiles is decideAll, and also notes where the user's profile forbids what the group allows.
// An action of every service is held against the profile of the group's first.
func (p Policy) decideWithProfiles(r *xdm.Reader, g *membership.Group, facts rules.Facts) ([]rules.Decision, error) {
	decisions := decideAll(g, facts)
	if !facts.Member {
		return decisions, nil
	}
	checked := make([]bool, len(decisions))
	for _, kind := range configdoc.KindsOf(configdoc.ProfileClass) {
		service := kind.Service.Set()
		if g.Policy.Services&service == 0 {
			continue
		}
		profiles, err := p.Users.Profiles(r, kind, facts.IDs)
		if err != nil {
			return nil, err
		}
		for i, action := range groupdoc.Actions {
			if decisions[i].Allowed() && action.Services&service != 0 && !checked[i] {
				decisions[i].ForbiddenBy, checked[i] = configdoc.Forbidding(profiles, profileRights[action.Name]), true
			}
		}
	}
	return decisions, nil
}
