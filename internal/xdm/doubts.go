package xdm

import (
	"fmt"
	"slices"
	"strings"

	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/uri"
	"github.com/mcx-gms/gms/internal/xml/schema"
)

// doubt says why a member that a group gains may be nobody.
type doubt struct {
	member groupdoc.Member
	cause  string
	// meant is the canonical ID that was probably intended, or "".
	meant string
}

// doubtsAboutNewMembers judges the members that a group gains. Before may be nil. The
// usual domains are those given, the group's own, and that of most of its members.
func doubtsAboutNewMembers(before, after *groupdoc.Group, domains ...string) []doubt {
	gained := after.Members
	if before != nil {
		head, tail := sameMembers(before.Members, after.Members)
		gained = gained[head : len(gained)-tail]
	}
	if len(gained) == 0 {
		return nil
	}
	domains = append(domains, usualDomainOf(after), uri.Domain(after.Key))
	var doubts []doubt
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
			doubts = append(doubts, doubt{member: m, cause: cause})
		case meantDomain >= 0 && !slices.Contains(domains[:meantDomain], domain):
			usual := domains[meantDomain]
			doubts = append(doubts, doubt{m, "its domain " + domain + " is one slip away from " + usual, strings.Replace(id, "@"+domain, "@"+usual, 1)})
		case lower != id && before != nil && len(before.EntriesOf([]string{lower})) > 0:
			doubts = append(doubts, doubt{m, "it differs from another member's ID only in letter case, which counts", lower})
		}
	}
	return doubts
}

// usualDomainOf goes by a sample of the members, so that its cost does not grow with the group.
func usualDomainOf(g *groupdoc.Group) string {
	const sample = 32
	counts := uri.DomainCounts{}
	for i := 0; i < len(g.Members); i += 1 + len(g.Members)/sample {
		counts.Add(g.Members[i].IDs[0])
	}
	return counts.Usual()
}

func (d doubt) String() string {
	return fmt.Sprintf("the member %.200s may be nobody: %s", d.member.IDs[0], d.cause)
}

// checkNewMembers warns of each member that a group gains and that may be nobody. An import has its own words for that.
func (t *transaction) checkNewMembers(before, after *document, report *schema.Report) {
	if t.importing || report.Has(schema.Constraint) {
		return
	}
	for _, d := range doubtsAboutNewMembers(before.groupOrNil(), after.group, strings.ToLower(t.config.Domain)) {
		report.Add(schema.Advice, d.member.Element().Start(), "%s", d)
	}
}

func (d *document) groupOrNil() *groupdoc.Group {
	if d == nil {
		return nil
	}
	return d.group
}
