package configdoc

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// UserProfile is what the server reads from a user profile.
type UserProfile struct {
	// User is XUI-URI if that is a SIP URI, else ID.
	User string
	// ID is the MCPTTUserID as it is written, or "".
	ID          string
	Index       int
	PreSelected bool
	// Disabled says that Status is false.
	Disabled bool
	// Allowed holds the actions that some rule sets true.
	Allowed map[string]bool
	// Groups are the places that name a group, in document order.
	Groups []GroupReference
}

// GroupReference is an entry of a profile that names a group.
type GroupReference struct {
	ID string
	// Offset is that of the uri-entry in the document.
	Offset int
	// Emergency says that the user's emergency group calls may go to it.
	Emergency bool
}

// groupEntries are the paths to the entries that name groups. That of EmergencyAlert may name a user instead.
var groupEntries = []struct {
	path      []string
	emergency bool
}{
	{[]string{"Common", "MCPTT-group-call", "EmergencyCall", "MCPTTGroupInitiation"}, true},
	{[]string{"Common", "MCPTT-group-call", "ImminentPerilCall", "MCPTTGroupInitiation"}, false},
	{[]string{"OnNetwork", "MCPTTGroupInfo"}, false},
	{[]string{"OnNetwork", "ImplicitAffiliations"}, false},
	{[]string{"OffNetwork", "MCPTTGroupInfo"}, false},
}

// ReadProfile reads a profile. What an invalid one lacks is zero.
func ReadProfile(doc *xmldoc.Document) UserProfile {
	root := Profile.Schema.Root(doc)
	p := UserProfile{User: root.Attr("XUI-URI"), Allowed: map[string]bool{}, Groups: groupsOf(root)}
	if ids := below(root, up, "Common", "MCPTTUserID", "uri-entry"); len(ids) > 0 {
		p.ID = ids[0].Value()
	}
	if !isSIP(p.User) {
		p.User = p.ID
	}
	p.Index, _ = strconv.Atoi(root.Attr("user-profile-index")) // the table reports a bad one
	_, p.PreSelected = root.First(up.Name("Pre-selected-indication"))
	for status := range root.All(up.Name("Status")) {
		p.Disabled = p.Disabled || !status.True()
	}
	for _, actions := range below(root, cp, "ruleset", "rule", "actions") {
		for action := range actions.Children() {
			if action.Known() && action.True() {
				p.Allowed[action.Name().Local] = true
			}
		}
	}
	return p
}

func groupsOf(root schema.Node) []GroupReference {
	var groups []GroupReference
	for _, place := range groupEntries {
		for _, id := range below(root, up, slices.Concat(place.path, []string{"entry", "uri-entry"})...) {
			if id.Value() != "" {
				groups = append(groups, GroupReference{ID: id.Value(), Offset: id.Start(), Emergency: place.emergency})
			}
		}
	}
	slices.SortFunc(groups, func(a, b GroupReference) int { return cmp.Compare(a.Offset, b.Offset) })
	return groups
}

// AllowsRegroup reports whether one user's profiles give the regroup right. The one that
// counts is pre-selected, else has the lowest index. If several tie, all must give it.
func AllowsRegroup(profiles []UserProfile) bool {
	if len(profiles) == 0 {
		return false
	}
	counts := slices.MinFunc(profiles, byPrecedence)
	return !slices.ContainsFunc(profiles, func(p UserProfile) bool {
		return byPrecedence(p, counts) == 0 && (p.Disabled || !p.Allowed["allow-regroup"])
	})
}

func byPrecedence(a, b UserProfile) int {
	switch {
	case a.PreSelected == b.PreSelected:
		return cmp.Compare(a.Index, b.Index)
	case a.PreSelected:
		return -1
	}
	return 1
}
