package xdm

import (
	"context"
	"slices"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/groupdoc/groupedit"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/rules"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// Post carries out a group management operation (TS 24.481 §6.3.14, §6.3.16).
func (s *Server) Post(ctx context.Context, caller xcap.Caller, ref xcap.Ref, body *xmldoc.Document, conditions xcap.Preconditions) (xcap.Reply, error) {
	request, err := groupdoc.ReadRequest(body)
	if err != nil {
		return xcap.Reply{}, xcap.SchemaValidationError.New("%v", err)
	}
	if request.Temporary != nil {
		written, err := s.Regroup(ctx, caller.Identity, ref, request.Temporary, conditions)
		return xcap.Reply{Written: written, MediaType: groupdoc.GMOPMediaType, Body: groupdoc.CreationResponse(written.ETag)}, err
	}

	view, err := s.Read(ctx, caller, ref)
	if err != nil {
		return xcap.Reply{}, err
	}
	if err := conditions.Check(&view); err != nil {
		return xcap.Reply{}, err
	}
	doc, err := groupdoc.WithoutList(view.Doc)
	if err != nil {
		return xcap.Reply{}, err
	}
	return xcap.Reply{Written: xcap.Written{ETag: view.ETag}, MediaType: groupdoc.MediaType, Body: doc.String()}, nil
}

// Regroup creates a temporary group and marks its constituents, in one transaction.
func (s *Server) Regroup(ctx context.Context, who auth.Identity, ref xcap.Ref, doc *xmldoc.Document, conditions xcap.Preconditions) (xcap.Written, error) {
	at, err := targetOf(who, ref)
	if err != nil {
		return xcap.Written{}, err
	}
	if _, ok := inUserTree(at.ref); !ok || at.usage != groupsUsage {
		return xcap.Written{}, notInOwnTree()
	}
	return s.transact(ctx, who, func(t *transaction) error { return t.form(at, doc, conditions) })
}

func notInOwnTree() error {
	return refusal.Forbidden.New("a temporary group is formed at a new address in the sender's own tree")
}

func (t *transaction) form(at target, doc *xmldoc.Document, conditions xcap.Preconditions) error {
	at, occupant, err := t.resolve(t.who, at)
	if err != nil {
		return err
	}
	if !ownsTree(t.who, at.ref.XUI) {
		return notInOwnTree()
	}
	if allowed, err := t.mayRegroup(t.who); err != nil {
		return err
	} else if !allowed {
		return refusal.Forbidden.New("%s lacks the right to form a temporary group", t.who.Name())
	}
	if err := conditions.Check(occupant.version()); err != nil {
		return err
	}
	requested, err := t.checkTemporary(at, doc, occupant)
	if err != nil {
		return err
	}
	constituents, err := t.findConstituents(requested.group.Constituents)
	if err != nil {
		return err
	}
	temporary, report, err := t.inherit(at, doc, constituents)
	if err != nil {
		return err
	}
	if err := t.accept(nil, temporary, report); err != nil {
		return err
	}
	for _, d := range constituents {
		marked, err := d.group.Regrouped(temporary.group, t.who.Name())
		if err != nil {
			return err
		}
		t.stageMarks(d, marked)
	}
	return nil
}

// checkTemporary judges a temporary group as it was sent, so that a refusal names the sender's own lines.
func (t *transaction) checkTemporary(at target, doc *xmldoc.Document, occupant *document) (*document, error) {
	requested, report, err := t.validate(at, nil, doc)
	if err != nil {
		return nil, err
	}
	if !requested.group.Temporary || requested.group.Policy.Regrouped {
		report.Add(schema.Constraint, requested.group.Offset(), "a temporary group needs on-network-temporary, and may not hold on-network-regrouped")
	}
	if err := t.checkNewID(requested, report); err != nil {
		return nil, err
	}
	if _, failed := report.Failure(); !failed && occupant != nil {
		return nil, xcap.ConstraintFailure.New("there is a document at %s already; form the group at a new address", occupant.Path)
	}
	if err := t.checkLists(requested, report); err != nil {
		return nil, err
	}
	if problem, failed := report.Failure(); failed {
		return nil, xcap.Rejected(doc, problem)
	}
	return requested, nil
}

// findConstituents returns the groups to join. A regroup silences them, so a stranger to one may not.
func (t *transaction) findConstituents(ids []string) ([]*document, error) {
	var constituents []*document
	for _, id := range ids {
		d, err := t.find(key{group: id})
		if err != nil {
			return nil, err
		}
		if d == nil {
			return nil, refusal.Forbidden.New("the constituent %.200s does not exist", id)
		}
		facts, err := t.facts(d, t.who.IDs)
		switch {
		case err != nil:
			return nil, err
		case !facts.Member && !ownsTree(t.who, d.XUI):
			return nil, refusal.Forbidden.New("%s neither owns nor belongs to the constituent %s", t.who.Name(), id)
		case d.group.Temporary:
			return nil, refusal.Forbidden.New("the constituent %s is itself a temporary group", id)
		case d.group.Policy.Regrouped:
			return nil, refusal.Forbidden.New("the constituent %s is already part of %s", id, d.group.RegroupedInto)
		}
		constituents = append(constituents, d)
	}
	return constituents, nil
}

// inherit completes a temporary group from its constituents, within the limits of a document that was sent.
func (t *transaction) inherit(at target, doc *xmldoc.Document, constituents []*document) (*document, *schema.Report, error) {
	var groups []*groupdoc.Group
	for _, d := range constituents {
		groups = append(groups, d.group)
	}
	doc, err := groupedit.Inherit(doc, groups)
	if err != nil {
		return nil, nil, err
	}
	doc, err = xcap.ParseDocument(doc.String(), t.config.Limits)
	if err != nil {
		return nil, nil, err
	}
	temporary, report, err := t.validate(at, nil, doc)
	if err != nil {
		return nil, nil, err
	}
	for _, g := range groups {
		if g.Policy.Disabled {
			report.Add(schema.Advice, temporary.group.Offset(), "the constituent %s is disabled, so it brings no members", g.ID)
		}
	}
	return temporary, report, t.checkLists(temporary, report)
}

// checkInherited warns when a constituent comes to grant what its temporary group did not inherit.
func (t *transaction) checkInherited(before, after *document, report *schema.Report) error {
	if before == nil || !after.group.Policy.Regrouped {
		return nil
	}
	temporary, err := t.find(key{group: after.group.RegroupedInto})
	if temporary == nil || !temporary.group.Inherits() {
		return err
	}
	known := slices.Concat(before.group.InheritableActions(), temporary.group.InheritableActions())
	for _, action := range after.group.InheritableActions() {
		if !slices.Contains(known, action) {
			report.Add(schema.Advice, after.group.Offset(), "this group is part of %s, which does not grant %s; add it to the rule %s there too",
				temporary.group.ID, action, rules.InheritedRule)
		}
	}
	return nil
}

// checkNarrowed warns of an action that is added to the inherited rule in vain, since no constituent grants it.
func (t *transaction) checkNarrowed(before, after *document, report *schema.Report) error {
	if before == nil || !after.group.Inherits() || t.importing {
		return nil
	}
	constituents, err := t.constituents(after)
	if err != nil {
		return err
	}
	for _, action := range groupdoc.Actions {
		added := after.group.InheritedRuleGrants(action) && !before.group.InheritedRuleGrants(action)
		if added && !slices.ContainsFunc(constituents, func(d *document) bool { return d.group.GrantsToAnyone(action) }) {
			report.Add(schema.Advice, after.group.Offset(), "no constituent grants %s, so the rule %s gives it to nobody; grant it in another rule",
				action.Name, rules.InheritedRule)
		}
	}
	return nil
}

// tearDown deletes a temporary group and its constituents' marks (§6.3.15).
func (t *transaction) tearDown(temporary *document, conditions xcap.Preconditions) error {
	constituents, err := t.constituents(temporary)
	if err != nil {
		return err
	}
	if !ownsTree(t.who, temporary.XUI) && !slices.ContainsFunc(constituents, func(d *document) bool { return t.who.Is(d.XUI) }) {
		return refusal.Forbidden.New("a temporary group is torn down by its owner, a constituent's owner or an administrator")
	}
	for _, d := range constituents {
		released, err := d.group.Released()
		if err != nil {
			return err
		}
		t.stageMarks(d, released)
	}
	return t.deleteIf(temporary.ref, temporary, conditions)
}

// stageMarks stages a change to a group's marks alone. The rest was judged when
// it was written, and no flag or limit since may keep a group silenced.
func (t *transaction) stageMarks(before *document, next *xmldoc.Document) {
	after := newDocument(before.ref, next)
	groups{}.understand(after, &schema.Report{})
	t.stage(before, after)
}

// constituents returns the groups that are part of a temporary one.
func (r *reading) constituents(temporary *document) ([]*document, error) {
	var found []*document
	for _, id := range temporary.group.Constituents {
		d, err := r.find(key{group: id})
		if err != nil {
			return nil, err
		}
		if d != nil && !d.group.Temporary && d.group.RegroupedInto == temporary.GroupID {
			found = append(found, d)
		}
	}
	return found, nil
}

// enabledConstituents returns those whose members are the temporary group's. A
// disabled constituent gives its members nothing.
func (r *reading) enabledConstituents(temporary *document) ([]*document, error) {
	constituents, err := r.constituents(temporary)
	return slices.DeleteFunc(constituents, func(d *document) bool { return d.group.Policy.Disabled }), err
}
