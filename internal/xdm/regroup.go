package xdm

import (
	"context"
	"slices"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/schema"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xmldoc"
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
	if _, ok := inUserTree(at.ref); !ok || at.usage != groupsUsage || !ownsTree(who, at.ref.XUI) {
		return xcap.Written{}, refusal.Forbidden.New("a temporary group is formed at a new address in the sender's own tree")
	}
	return s.transact(ctx, who, func(t *transaction) error { return t.form(at, doc, conditions) })
}

func (t *transaction) form(at target, doc *xmldoc.Document, conditions xcap.Preconditions) error {
	if allowed, err := t.mayRegroup(t.who); err != nil {
		return err
	} else if !allowed {
		return refusal.Forbidden.New("%s lacks the right to form a temporary group", t.who.Name())
	}
	occupant, err := t.at(at)
	if err != nil {
		return err
	}
	if err := conditions.Check(occupant.version()); err != nil {
		return err
	}
	temporary, report, err := t.validate(at, nil, doc)
	if err != nil {
		return err
	}
	if !temporary.group.Temporary || temporary.group.Policy.Regrouped {
		report.Add(schema.Constraint, temporary.group.Offset(), "a temporary group needs on-network-temporary, and may not hold on-network-regrouped")
	}
	if err := t.checkNewID(temporary, report); err != nil {
		return err
	}
	if _, failed := report.Failure(); !failed && occupant != nil {
		return xcap.ConstraintFailure.New("there is a document at %s already; form the group at a new address", occupant.Path)
	}
	if err := t.checkLists(temporary, report); err != nil {
		return err
	}
	if err := t.accept(nil, temporary, report); err != nil {
		return err
	}
	for _, id := range temporary.group.Constituents {
		if err := t.enrol(id, temporary); err != nil {
			return err
		}
	}
	return nil
}

// enrol marks a constituent. A regroup silences it, so a stranger to it may not.
func (t *transaction) enrol(id string, temporary *document) error {
	d, err := t.find(key{group: id})
	if err != nil {
		return err
	}
	if d == nil {
		return refusal.Forbidden.New("the constituent %.200s does not exist", id)
	}
	facts, err := t.facts(d, t.who.IDs)
	switch {
	case err != nil:
		return err
	case !facts.Member && !ownsTree(t.who, d.XUI):
		return refusal.Forbidden.New("%s neither owns nor belongs to the constituent %s", t.who.Name(), id)
	case d.group.Temporary:
		return refusal.Forbidden.New("the constituent %s is itself a temporary group", id)
	case d.group.Policy.Regrouped:
		return refusal.Forbidden.New("the constituent %s is already part of %s", id, d.group.RegroupedInto)
	}
	marked, err := d.group.Regrouped(temporary.group, t.who.Name())
	if err == nil {
		t.stageMarks(d, marked)
	}
	return err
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
