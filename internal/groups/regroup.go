package groups

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/groupdoc/groupedit"
	"github.com/mcx-gms/gms/internal/groupdoc/membership"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xdm"
	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// form creates a temporary group and marks its constituents (TS 24.481 §6.3.14).
func (p Policy) form(t *xdm.Transaction, at xdm.Target, doc *xmldoc.Document, conditions xcap.Preconditions) error {
	at, occupant, err := t.Resolve(t.Who, at)
	if err != nil {
		return err
	}
	if _, inTree := xdm.InUserTree(at.Ref); !inTree || !xdm.OwnsTree(t.Who, at.Ref.XUI) {
		return refusal.Forbidden.New("a temporary group is formed at a new address in the sender's own tree")
	}
	if err := p.requireRegroupRight(t); err != nil {
		return err
	}
	if err := conditions.Check(occupant.Version()); err != nil {
		return err
	}
	requested, err := p.checkTemporary(t, at, doc, occupant)
	if err != nil {
		return err
	}
	constituents, err := findConstituents(t, requested.Constituents)
	if err != nil {
		return err
	}
	temporary, report, err := inherit(t, at, doc, constituents)
	if err != nil {
		return err
	}
	if err := t.Accept(nil, temporary, report); err != nil {
		return err
	}
	for _, d := range constituents {
		marked, err := Of(d).Regrouped(ContentOf(temporary), t.Who.Name())
		if err != nil {
			return err
		}
		t.Amend(d, marked)
	}
	return nil
}

// requireRegroupRight refuses a user who has that right neither by a role nor by its profile.
func (p Policy) requireRegroupRight(t *xdm.Transaction) error {
	if t.Who.Has(auth.Admin | auth.Regroup) {
		return nil
	}
	allowed, err := p.AllowsRegroup(t.Reader, t.Who)
	if err == nil && !allowed {
		return refusal.Forbidden.New("%s lacks the right to form a temporary group", t.Who.Name())
	}
	return err
}

// checkTemporary judges a temporary group as it was sent, so that a refusal names the sender's own lines.
func (p Policy) checkTemporary(t *xdm.Transaction, at xdm.Target, doc *xmldoc.Document, occupant *xdm.Document) (*membership.Group, error) {
	d, report, err := t.Validate(at, nil, doc)
	if err != nil {
		return nil, err
	}
	requested := Of(d)
	if !requested.Temporary || requested.Policy.Regrouped {
		report.Add(schema.Constraint, requested.Offset(), "a temporary group needs on-network-temporary, and may not hold on-network-regrouped")
	}
	checkEnds(t, nil, requested.Group, report)
	if err := p.checkNewID(t, requested, report); err != nil {
		return nil, err
	}
	if _, failed := report.Failure(); !failed && occupant != nil {
		return nil, xcap.ConstraintFailure.New("there is a document at %s already; form the group at a new address", occupant.Path)
	}
	if err := checkLists(t, requested, report); err != nil {
		return nil, err
	}
	return requested, t.Reject(doc, report)
}

// findConstituents returns the groups to join. A regroup silences them, so a stranger to one may not form it.
func findConstituents(t *xdm.Transaction, ids []string) ([]*xdm.Document, error) {
	var constituents []*xdm.Document
	for _, id := range ids {
		d, err := t.Find(xdm.Key{GroupID: id})
		if err != nil {
			return nil, err
		}
		if d == nil {
			return nil, refusal.Forbidden.New("the constituent %.200s does not exist", id)
		}
		g := Of(d)
		facts, err := Facts(t.Reader, g, t.Who.IDs)
		switch {
		case err != nil:
			return nil, err
		case !facts.Member && !xdm.OwnsTree(t.Who, g.Owner):
			return nil, refusal.Forbidden.New("%s neither owns nor belongs to the constituent %s", t.Who.Name(), id)
		case g.Temporary:
			return nil, refusal.Forbidden.New("the constituent %s is itself a temporary group", id)
		case g.Policy.Regrouped:
			return nil, refusal.Forbidden.New("the constituent %s is already part of %s", id, g.RegroupedInto)
		}
		constituents = append(constituents, d)
	}
	return constituents, nil
}

// inherit completes a temporary group from its constituents.
func inherit(t *xdm.Transaction, at xdm.Target, doc *xmldoc.Document, constituents []*xdm.Document) (*xdm.Document, *schema.Report, error) {
	var groups []*groupdoc.Group
	for _, d := range constituents {
		groups = append(groups, ContentOf(d))
	}
	doc, err := t.WithinLimits(groupedit.Inherit(doc, groups))
	if err != nil {
		return nil, nil, err
	}
	temporary, report, err := t.Validate(at, nil, doc)
	if err != nil {
		return nil, nil, err
	}
	for _, g := range groups {
		if g.Policy.Disabled {
			report.Add(schema.Advice, Of(temporary).Offset(), "the constituent %s is disabled, so it brings no members", g.ID)
		}
	}
	return temporary, report, checkLists(t, Of(temporary), report)
}

// tearDown deletes a temporary group and its constituents' marks (§6.3.15). The rest of a
// constituent was judged when it was written, and no flag or limit since may keep it silenced.
func tearDown(t *xdm.Transaction, temporary *xdm.Document, conditions xcap.Preconditions) error {
	constituents, err := membership.Constituents(library{t.Reader}, Of(temporary))
	if err != nil {
		return err
	}
	ownsConstituent := slices.ContainsFunc(constituents, func(g *membership.Group) bool { return t.Who.Is(g.Owner) })
	if !xdm.OwnsTree(t.Who, temporary.XUI) && !ownsConstituent {
		return refusal.Forbidden.New("a temporary group is torn down by its owner, a constituent's owner or an administrator")
	}
	for _, g := range constituents {
		d, findErr := t.Find(xdm.Key{GroupID: g.Key})
		released, err := g.Released()
		if err := cmp.Or(findErr, err); err != nil {
			return err
		}
		t.Amend(d, released)
	}
	return t.DeleteIf(temporary.Ref, temporary, conditions)
}

// brokenLink says how a group and its temporary group, or its constituents, fail to name each other; "" if they do not.
func brokenLink(r *xdm.Reader, id string) (string, error) {
	g, err := library{r}.Group(id)
	if g == nil {
		return "", err
	}
	if g.Policy.Regrouped {
		temporary, err := library{r}.Group(g.RegroupedInto)
		if err == nil && (temporary == nil || g.Temporary || !slices.Contains(temporary.Constituents, id)) {
			return fmt.Sprintf("%s would be regrouped into %s, which would not be made of it", id, g.RegroupedInto), nil
		}
		return "", err
	}
	constituents, err := membership.Constituents(library{r}, g)
	if err == nil && len(constituents) != len(g.Constituents) {
		return fmt.Sprintf("the temporary group %s would have a constituent that is missing, or not marked as regrouped into it", id), nil
	}
	return "", err
}

// BrokenLink is brokenLink for every group that a document is linked to, or was before a change. Either version may be nil.
func BrokenLink(r *xdm.Reader, before, after *xdm.Document) (string, error) {
	var linked []string
	if Of(after) != nil {
		linked = append(linked, after.GroupID)
	}
	if was := Of(before); was != nil {
		linked = append(append(linked, was.RegroupedInto), was.Constituents...)
	}
	for _, id := range slices.DeleteFunc(linked, func(id string) bool { return id == "" }) {
		if fault, err := brokenLink(r, id); fault != "" || err != nil {
			return fault, err
		}
	}
	return "", nil
}
