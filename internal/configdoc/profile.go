package configdoc

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/mcx-gms/gms/internal/uri"
	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// UserProfile is what the server reads from a user profile.
type UserProfile struct {
	Service Service
	// User is XUI-URI if that is a SIP URI, else ID.
	User string
	// ID is the user's ID in the service, as it is written, or "".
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

// groupPlace is a path to entries that name groups.
type groupPlace struct {
	path      string
	emergency bool
}

// groupPlaces leaves out the entries of alerts, which may name a user instead.
func groupPlaces(service Service) []groupPlace {
	name := string(service)
	groupCall, listed := "Common/"+name+"-group-call", name+"GroupInfo/"+name+"-Group-ID"
	switch service {
	case MCPTT:
		listed = "MCPTTGroupInfo/entry"
	case MCData:
		groupCall = "Common/anyExt/MCData-group-call"
	}
	return []groupPlace{
		{groupCall + "/EmergencyCall/" + name + "GroupInitiation/entry", true},
		{groupCall + "/ImminentPerilCall/" + name + "GroupInitiation/entry", false},
		{"OnNetwork/" + listed, false},
		{"OnNetwork/ImplicitAffiliations/entry", false},
		{"OnNetwork/ConversationManagement/MCDataGroupHangTime/MCData-Group-ID", false},
		{"OffNetwork/" + listed, false},
	}
}

// IsProfile reports whether a document is a user profile of any service.
func IsProfile(doc *xmldoc.Document) bool {
	k, ok := KindOf(doc)
	return ok && k.Class == ProfileClass
}

// ReadProfile reads a document of which IsProfile holds. What an invalid one lacks is zero.
func ReadProfile(doc *xmldoc.Document) UserProfile {
	k, _ := KindOf(doc)
	root, up := k.Schema.Root(doc), k.Namespace
	p := UserProfile{Service: k.Service, User: root.Attr("XUI-URI"), Allowed: map[string]bool{}, Groups: k.groupsOf(root)}
	if ids := below(root, up, "Common", string(k.Service)+"UserID", "uri-entry"); len(ids) > 0 {
		p.ID = ids[0].Value()
	}
	if uri.Domain(uri.Canonical(p.User)) == "" {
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

func (k *Kind) groupsOf(root schema.Node) []GroupReference {
	var groups []GroupReference
	for _, place := range groupPlaces(k.Service) {
		for _, id := range below(root, k.Namespace, strings.Split(place.path+"/uri-entry", "/")...) {
			if id.Value() != "" {
				groups = append(groups, GroupReference{ID: id.Value(), Offset: id.Start(), Emergency: place.emergency})
			}
		}
	}
	slices.SortFunc(groups, func(a, b GroupReference) int { return cmp.Compare(a.Offset, b.Offset) })
	return groups
}

// Forbidding returns the element by which one user's profiles of one service withhold a right: Status, or
// the right itself. It is "" if they give it, or if there are none. With "" for the right it asks about Status alone.
// The profile that counts is pre-selected, else has the lowest index. If several tie, all must give it.
func Forbidding(profiles []UserProfile, right string) string {
	if len(profiles) == 0 {
		return ""
	}
	counts := slices.MinFunc(profiles, byPrecedence)
	for _, p := range profiles {
		switch {
		case byPrecedence(p, counts) != 0:
		case p.Disabled:
			return "Status"
		case right != "" && !p.Allowed[right]:
			return right
		}
	}
	return ""
}

// AllowsRegroup reports whether one user's profiles of one service give the regroup right.
func AllowsRegroup(profiles []UserProfile) bool {
	return len(profiles) > 0 && Forbidding(profiles, "allow-regroup") == ""
}

// Disabled returns a profile with its Status false.
func Disabled(doc *xmldoc.Document) (*xmldoc.Document, error) {
	k, _ := KindOf(doc)
	root := k.Schema.Root(doc)
	if status, ok := root.First(k.Namespace.Name("Status")); ok {
		return doc.Apply(status.SetContent("false"), xmldoc.Limits{})
	}
	return doc.Apply(root.Append(`<Status xmlns="`+string(k.Namespace)+`">false</Status>`), xmldoc.Limits{})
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
