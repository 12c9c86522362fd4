package groups

import (
	"fmt"
	"slices"
	"strings"

	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/uri"
)

// Doubt says why a member that a group gains may be nobody.
type Doubt struct {
	Member groupdoc.Member
	Cause  string
	// Meant is the canonical ID that was probably intended, or "".
	Meant string
}

// DoubtsAboutNewMembers judges the members that a group gains. Before may be nil.
// ImportDomain is the usual one of the import that brings them, or "".
func DoubtsAboutNewMembers(before, after *groupdoc.Group, serverDomain, importDomain string) []Doubt {
	gained := after.Members
	if before != nil {
		_, gained = differingMembers(before, after)
	}
	if len(gained) == 0 {
		return nil
	}
	// The most trusted comes first. The newcomers' own come last, since all of them may have one typo.
	domains := []string{serverDomain, usualDomainOf(before), uri.Domain(after.Key), importDomain, usualDomainOf(after)}
	var doubts []Doubt
	for _, m := range gained {
		if before != nil && len(before.EntriesOf(m.IDs)) > 0 {
			continue
		}
		id := m.IDs[0]
		domain := uri.Domain(id)
		meantDomain := slices.IndexFunc(domains, func(usual string) bool { return uri.IsTypoOf(domain, usual) })
		lower := strings.ToLower(id)
		switch cause := uri.Doubt(id); {
		case cause != "":
			doubts = append(doubts, Doubt{Member: m, Cause: cause})
		case meantDomain >= 0 && !slices.Contains(domains[:meantDomain], domain):
			usual := domains[meantDomain]
			doubts = append(doubts, Doubt{m, "its domain " + domain + " is one slip away from " + usual, strings.Replace(id, "@"+domain, "@"+usual, 1)})
		case lower != id && before != nil && len(before.EntriesOf([]string{lower})) > 0:
			doubts = append(doubts, Doubt{m, "it differs from another member's ID only in letter case, which counts", lower})
		}
	}
	return doubts
}

// usualDomainOf goes by a sample of the members, so that its cost does not grow with the group.
func usualDomainOf(g *groupdoc.Group) string {
	if g == nil {
		return ""
	}
	const sample = 32
	counts := uri.DomainCounts{}
	for i := 0; i < len(g.Members); i += 1 + len(g.Members)/sample {
		counts.Add(g.Members[i].IDs[0])
	}
	return counts.Usual()
}

func (d Doubt) String() string {
	return fmt.Sprintf("the member %.200s may be nobody: %s", d.Member.IDs[0], d.Cause)
}
