package xdm

import (
	"strings"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/uri"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

var groupsUsage = &usage{
	Usage: xcap.Usage{
		AUID: groupdoc.AUID, MediaType: groupdoc.MediaType, Namespace: string(groupdoc.Namespace),
		Prefixes: groupdoc.Prefixes, Schema: groupdoc.Schema, PostType: groupdoc.GMOPMediaType,
	},
	scope:  auth.GroupManagement,
	stored: groups{},
}

// groups is the policy of group documents (TS 24.481 §7.2).
type groups struct{}

// GroupRef returns a group's address by its ID.
func GroupRef(id string) xcap.Ref {
	return xcap.Ref{AUID: groupdoc.AUID, Folder: "byGroupID", Name: id}
}

func (groups) locate(ref xcap.Ref) (key, bool) {
	if ref.XUI != "" {
		return inUserTree(ref)
	}
	// An ID that was sent unescaped may hold a slash. MCOP's client writes byGroup.
	folder, id, _ := strings.Cut(ref.Folder+"/"+ref.Name, "/")
	k := key{group: uri.Canonical(id)}
	return k, (folder == "byGroupID" || folder == "byGroup") && k.group != ""
}

// alias lets the creation tree stand for the sender's own, so that a creator owns its
// group and names cannot collide. Administrators and that tree's own user mean it literally.
func (groups) alias(r *reading, who auth.Identity, ref xcap.Ref) (xcap.Ref, error) {
	if ref.XUI == "" || ownsTree(who, ref.XUI) {
		return ref, nil
	}
	isCreationTree, err := r.isCreationTree(ref.XUI)
	if isCreationTree {
		ref.XUI = who.Name()
	}
	return ref, err
}

func (groups) fallback(xcap.Ref) (key, bool) { return key{}, false }

func (groups) home(owner, _ string, doc *xmldoc.Document) xcap.Ref {
	return xcap.Ref{AUID: groupdoc.AUID, XUI: owner, Name: groupdoc.IDOf(doc)}
}

// ownerAt returns the owner of the group that is, or would be, at an address; "" if nobody.
func ownerAt(ref xcap.Ref, d *document) string {
	if d != nil {
		return d.XUI
	}
	return ref.XUI
}

// view is the table of §7.2.12.
func (g groups) view(r *reading, who auth.Identity, ref xcap.Ref, d *document) (xcap.Version, error) {
	if owner := ownerAt(ref, d); owner == "" || readsTree(who, owner) {
		return whole(ref, d)
	}
	if d == nil {
		return xcap.Version{}, notAReader(who)
	}
	facts, err := r.facts(d, who.IDs)
	switch {
	case err != nil:
		return xcap.Version{}, err
	case !facts.Member:
		return xcap.Version{}, notAReader(who)
	case d.group.Policy.Decide(groupdoc.GetMemberList, facts).Allowed():
		return whole(ref, d)
	}
	return g.reduced(who, d)
}

func (groups) reduced(who auth.Identity, d *document) (xcap.Version, error) {
	return d.reducedTo(d.group.OwnView(who.IDs))
}

func (g groups) awaits(who auth.Identity, ref xcap.Ref) bool {
	_, ok := g.locate(ref)
	return ok && readsTree(who, ref.XUI)
}

func notAReader(who auth.Identity) error {
	return refusal.Forbidden.New("%s may not read this address: a group is for its members, its owner, MC service servers and administrators", who.Name())
}

func (groups) mayWrite(who auth.Identity, ref xcap.Ref, d *document) error {
	if owner := ownerAt(ref, d); owner != "" && !ownsTree(who, owner) {
		return refusal.Forbidden.New("%s may not write this address: a group is changed by its owner or an administrator", who.Name())
	}
	return nil
}

func (groups) understand(d *document, report *schema.Report) {
	d.setGroup(groupdoc.Read(d.xml, report))
}

// revise is the quick way to validate and understand the next version of a flawless group.
func (d *document) revise(before *document) bool {
	if before == nil || !before.flawless || before.group == nil {
		return false
	}
	var g *groupdoc.Group
	if g, d.flawless = before.group.Revise(d.xml); d.flawless {
		d.setGroup(g)
	}
	return d.flawless
}

func (d *document) setGroup(g *groupdoc.Group) {
	d.group, d.GroupID = g, g.Key
	for _, list := range d.group.Lists() {
		d.refer(list.Anchor)
	}
}

func (g groups) admit(t *transaction, before, after *document, report *schema.Report) error {
	marks := ""
	if before != nil {
		marks = before.group.Marks()
	}
	switch {
	case after.XUI == "":
		home := g.home(t.who.Name(), "", after.xml)
		return xcap.ConstraintFailure.New("there is no group %.200s; a group is created in its owner's tree, at %s", after.ref.Name, home.Path())
	case after.group.Marks() != marks && !t.importing:
		return refusal.Forbidden.New("on-network-temporary and on-network-regrouped change only when a temporary group is formed or torn down")
	case before == nil:
		if err := t.checkNewID(after, report); err != nil {
			return err
		}
	case before.GroupID != after.GroupID:
		report.Add(schema.Constraint, after.group.Offset(), "the uri of list-service must stay %s; for another ID, create another group", before.group.ID)
	}
	t.checkNewMembers(before, after, report)
	if err := t.checkInherited(before, after, report); err != nil {
		return err
	}
	if err := t.checkNarrowed(before, after, report); err != nil {
		return err
	}
	return t.checkLists(after, report)
}

func (g groups) remove(t *transaction, ref xcap.Ref, d *document, conditions xcap.Preconditions) error {
	if d != nil && d.group.Temporary {
		return t.tearDown(d, conditions)
	}
	if err := g.mayWrite(t.who, ref, d); err != nil {
		return err
	}
	if d != nil && d.group.Policy.Regrouped {
		return refusal.Forbidden.New("the group is part of the temporary group %s; tear that down first", d.group.RegroupedInto)
	}
	return t.deleteIf(ref, d, conditions)
}
