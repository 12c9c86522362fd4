package groupdoc

import (
	"github.com/mcx-gms/gms/internal/uri"
	"github.com/mcx-gms/gms/internal/xml/schema"
)

// IDField selects the group ID, for a uniqueness failure (TS 24.481 §6.3.2).
const IDField = "group/list-service/@uri"

// checkConstraints applies those of TS 24.481 §7.2.7 that concern the whole
// document. Clients match on the phrases that start the messages.
func (g *Group) checkConstraints(report *schema.Report) {
	root := Schema.Root(g.doc)
	for service := range root.All(ls.Name("list-service")) {
		if service != g.service {
			report.Add(schema.Constraint, service.Start(), "No more than one list-service element allowed: put %.200s in a document of its own", service.Attr("uri"))
		}
	}
	if err := uri.Check(g.ID); err != nil {
		report.Add(schema.Constraint, g.Offset(), "URI syntax error: the uri of list-service is %.80q; %v", g.ID, err)
	}
	if invite, ok := g.service.First(gi.Name("on-network-invite-members")); ok && invite.True() {
		if _, bounded := g.service.First(gi.Name("on-network-maximum-duration")); !bounded {
			report.Add(schema.Constraint, invite.Start(), "on-network-invite-members is true, so the group needs on-network-maximum-duration")
		}
	}
	checkUnderstood(root, report)
	if g.Temporary {
		g.checkTemporary(report)
	}
}

// checkUnderstood refuses what would make clients drop the whole document (§7.2.8).
func checkUnderstood(n schema.Node, report *schema.Report) {
	if !n.Known() {
		if a, ok := n.Attribute(oxe.Name("must-understand")); ok && schema.IsTrue(a.Value) {
			report.Add(schema.Constraint, n.Start(), "the unknown element %.80s has must-understand, so clients would drop the group", n.Tag())
		}
	}
	for i := range n.Len() {
		checkUnderstood(n.Child(i), report)
	}
}

func (g *Group) checkTemporary(report *schema.Report) {
	mark, _ := g.service.First(temporaryMark)
	if len(g.Constituents) == 0 {
		report.Add(schema.Constraint, mark.Start(), "on-network-temporary needs a constituent-MCPTT-group-ID")
	}
	// Each constituent's mark lists them all.
	const maxConstituents = 256
	if len(g.Constituents) > maxConstituents {
		report.Add(schema.Constraint, mark.Start(), "on-network-temporary names more than the limit of %d constituents", maxConstituents)
	}
	seen := map[string]bool{}
	for _, key := range g.Constituents {
		if seen[key] {
			report.Add(schema.Constraint, mark.Start(), "Duplicate entry: on-network-temporary names %.200s twice", key)
		}
		seen[key] = true
	}
	if len(g.Members)+len(g.Externals) > 0 {
		report.Add(schema.Advice, g.list.Start(), "the list of a temporary group is ignored: its members are its constituents' members")
	}
	if len(g.Policy.Rules) == 0 {
		report.Add(schema.Advice, g.Offset(), "the temporary group has no rule, so nobody can call in it")
	}
}
