package configdoc

import (
	"slices"
	"strconv"

	"github.com/mcx-gms/gms/internal/uri"
	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

func (k *Kind) checkProfile(root schema.Node, report *schema.Report) {
	for _, group := range k.groupsOf(root) {
		if err := uri.Check(group.ID); err != nil {
			report.Add(schema.Advice, group.Offset, "%.80q cannot be the ID of a group; %v", group.ID, err)
		}
	}
	for _, conditions := range below(root, cp, "ruleset", "rule", "conditions") {
		if conditions.Len() > 0 {
			report.Add(schema.Advice, conditions.Start(), "the conditions of a profile's rule are ignored: its actions always apply; remove them")
		}
	}
	for _, actions := range below(root, cp, "ruleset", "rule", "actions") {
		for _, right := range below(actions, k.Namespace, "anyExt", "allow-regroup") {
			report.Add(schema.Advice, right.Start(), "allow-regroup gives no right inside anyExt; move it up, into actions")
		}
	}
	for n := range descendants(root) {
		switch {
		case n.Name() == k.Namespace.Name("User-Info-ID") && k.Service != MCData:
			checkOctets(n, 6, "Invalid User Info ID", report)
		case n.Name() == k.Namespace.Name("DiscoveryGroupID") && k.Service == MCPTT:
			checkOctets(n, 3, "Invalid Discovery Group ID", report)
		}
	}
}

// conformanceIDs are too short, but test systems must be able to store them (TS 36.579-1 table 5.5.8.3-1).
var conformanceIDs = []string{"5555", "6666", "1234"}

func checkOctets(n schema.Node, octets int, phrase string, report *schema.Report) {
	if len(n.Value()) != 2*octets && !slices.Contains(conformanceIDs, n.Value()) {
		report.AddTolerated(n.Start(), "%s: %s is %.40q; it must be %d hexadecimal digits", phrase, n.Name().Local, n.Value(), 2*octets)
	}
}

// CheckAddress reports a profile that disagrees with the tree or the name under which it is stored (TS 24.484 §8.3.2.6, §9.3.2.6, §10.3.2.6).
func (k *Kind) CheckAddress(doc *xmldoc.Document, xui, name string, report *schema.Report) {
	if k.Class != ProfileClass {
		return
	}
	root := k.Schema.Root(doc)
	if user := root.Attr("XUI-URI"); uri.Canonical(user) != uri.Canonical(xui) {
		report.AddTolerated(root.Start(), "Wrong User Profile URI: XUI-URI is %.200q, but the profile is in the tree of %.200s", user, xui)
	}
	written, _ := strconv.Atoi(root.Attr("user-profile-index")) // the table reports a bad one
	if named, ok := k.ProfileIndex(name); !ok || named != written {
		report.AddTolerated(root.Start(), "The user profile document name does not comply with the format: a profile with the index %d is called %s",
			written, k.ProfileName(written))
	}
}
