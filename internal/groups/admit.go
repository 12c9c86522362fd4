package groups

import (
	"errors"
	"slices"

	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/groupdoc/membership"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/rules"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xdm"
	"github.com/mcx-gms/gms/internal/xml/schema"
)

// admit checks what depends on a group's previous version, or on other documents.
func (p Policy) admit(t *xdm.Transaction, beforeDocument, afterDocument *xdm.Document, report *schema.Report) error {
	before, after := Of(beforeDocument), Of(afterDocument)
	marks := ""
	if before != nil {
		marks = before.Marks()
	}
	switch {
	case after.Owner == "":
		return xcap.ConstraintFailure.New("there is no group %.200s; a group is created in its owner's tree, at %s",
			afterDocument.Ref.Name, home(t.Who.Name(), "", afterDocument.XML).Path())
	case after.Marks() != marks && !t.Importing:
		return refusal.Forbidden.New("on-network-temporary and on-network-regrouped change only when a temporary group is formed or torn down")
	case before == nil:
		if err := p.admitCreation(t, after, report); err != nil {
			return err
		}
		if err := p.checkNewID(t, after, report); err != nil {
			return err
		}
	case before.Key != after.Key:
		report.Add(schema.Constraint, after.Offset(), "the uri of list-service must stay %s; for another ID, create another group", before.ID)
	}
	checkEnds(t, ContentOf(beforeDocument), after.Group, report)
	// An import has its own words for these doubts.
	if !t.Importing && !report.Has(schema.Constraint) {
		for _, d := range DoubtsAboutNewMembers(ContentOf(beforeDocument), after.Group, p.Domain, "") {
			report.Add(schema.Advice, d.Member.Element().Start(), "%s", d)
		}
	}
	if before != nil {
		if err := errors.Join(warnOfUninherited(t, before, after, report), warnOfGrantWithNoEffect(t, before, after, report)); err != nil {
			return err
		}
	}
	return checkLists(t, after, report)
}

// checkLists applies the constraints on a group's external lists (OMA XDM Group §5.1.6).
func checkLists(t *xdm.Transaction, g *membership.Group, report *schema.Report) error {
	const maxLists = 256
	if len(g.References) > maxLists {
		report.Add(schema.Constraint, g.Offset(), "the group names more than the limit of %d external lists", maxLists)
		return nil
	}
	resolver := membership.NewResolver(library{t.Reader})
	for _, list := range g.Lists() {
		ref := g.References[list.Anchor]
		holder, element, err := resolver.Resolve(ref)
		switch {
		case err != nil:
			return err
		case ref.Foreign:
			report.Add(schema.Constraint, list.Offset, "Access denied to list: %.300s is outside the tree of the group's owner, %s", list.Anchor, g.Owner)
		case !ref.MayBeList() || holder != nil && holder.ByElement[element] == nil:
			report.Add(schema.Constraint, list.Offset, "Wrong type of list: %.300q must be the address of a list element in a resource-lists document", list.Anchor)
		case holder == nil:
			report.Add(schema.Advice, list.Offset, "the list %.300s does not exist yet, so it matches nobody", list.Anchor)
		}
	}
	return nil
}

// warnOfUninherited warns when a constituent comes to grant what its temporary group did not inherit.
func warnOfUninherited(t *xdm.Transaction, before, after *membership.Group, report *schema.Report) error {
	if !after.Policy.Regrouped {
		return nil
	}
	temporary, err := library{t.Reader}.Group(after.RegroupedInto)
	if temporary == nil || !temporary.Inherits() {
		return err
	}
	known := slices.Concat(before.InheritableActions(), temporary.InheritableActions())
	for _, action := range after.InheritableActions() {
		if !slices.Contains(known, action) {
			report.Add(schema.Advice, after.Offset(), "this group is part of %s, which does not grant %s; add it to the rule %s there too",
				temporary.ID, action, rules.InheritedRule)
		}
	}
	return nil
}

// warnOfGrantWithNoEffect warns of an action that is added to the inherited rule although no constituent grants it.
func warnOfGrantWithNoEffect(t *xdm.Transaction, before, after *membership.Group, report *schema.Report) error {
	if !after.Inherits() || t.Importing {
		return nil
	}
	constituents, err := membership.Constituents(library{t.Reader}, after)
	if err != nil {
		return err
	}
	for _, action := range groupdoc.Actions {
		added := after.InheritedRuleGrants(action) && !before.InheritedRuleGrants(action)
		if added && !slices.ContainsFunc(constituents, func(g *membership.Group) bool { return g.GrantsToAnyone(action) }) {
			report.Add(schema.Advice, after.Offset(), "no constituent grants %s, so the rule %s gives it to nobody; grant it in another rule",
				action.Name, rules.InheritedRule)
		}
	}
	return nil
}
