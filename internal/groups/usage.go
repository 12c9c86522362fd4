package groups

import (
	"strings"
	"time"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/groupdoc/membership"
	"github.com/mcx-gms/gms/internal/store"
	"github.com/mcx-gms/gms/internal/uri"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xdm"
	"github.com/mcx-gms/gms/internal/xdm/configuration"
	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// Policy is what a server decides about groups (TS 24.481 §7.2).
type Policy struct {
	// Domain, if set, is the only one that a new group's ID may have. It is in lower case.
	Domain string
	// StartUp names the trees in which clients create groups.
	StartUp *configuration.StartUp
	Users   Users
}

// Usages returns those of groups and of resource lists.
func (p Policy) Usages() []*xdm.Usage {
	return []*xdm.Usage{{
		Usage: xcap.Usage{
			AUID: groupdoc.AUID, MediaType: groupdoc.MediaType, Namespace: string(groupdoc.Namespace),
			Prefixes: groupdoc.Prefixes, Schema: groupdoc.Schema, PostType: groupdoc.GMOPMediaType,
		},
		Scope:     auth.GroupManagement,
		Addresses: xdm.Addresses{Locate: locate, Alias: p.alias, Home: home},
		Reading:   xdm.Reading{Understand: understand, View: view, Reduced: reduced},
		Writing: xdm.Writing{
			MayWrite: mayWrite, Revise: revise, Admit: p.admit, Remove: remove, Post: p.post,
			Restore: p.restore, Summarize: summarize, Describe: p.describe, ChangedNames: changedNames,
		},
		Following: xdm.Following{ReadAcrossTrees: true, Dependents: dependents, NextBoundary: nextBoundary, AddressFor: addressFor},
	}, p.listsUsage()}
}

// Ref returns a group's address by its ID.
func Ref(id string) xcap.Ref { return xcap.Ref{AUID: groupdoc.AUID, Folder: "byGroupID", Name: id} }

func locate(ref xcap.Ref) (xdm.Key, bool) {
	if ref.XUI != "" {
		return xdm.InUserTree(ref)
	}
	id, ok := IDAt(ref)
	return xdm.Key{GroupID: id}, ok
}

// IDAt returns the canonical ID in an address by group ID, and false for any other address.
func IDAt(ref xcap.Ref) (string, bool) {
	// An ID that was sent unescaped may hold a slash. MCOP's client writes byGroup.
	folder, id, _ := strings.Cut(ref.Folder+"/"+ref.Name, "/")
	id = uri.Canonical(id)
	return id, ref.XUI == "" && (folder == "byGroupID" || folder == "byGroup") && id != ""
}

// alias lets the creation tree stand for the sender's own, so that a creator owns its
// group and names cannot collide. Administrators and that tree's own user mean it literally.
func (p Policy) alias(r *xdm.Reader, who auth.Identity, ref xcap.Ref) (xcap.Ref, error) {
	if ref.XUI == "" || xdm.OwnsTree(who, ref.XUI) {
		return ref, nil
	}
	isCreationTree, err := p.StartUp.IsCreationTree(r, ref.XUI)
	if isCreationTree {
		ref.XUI = who.Name()
	}
	return ref, err
}

func home(owner, _ string, doc *xmldoc.Document) xcap.Ref {
	return xcap.Ref{AUID: groupdoc.AUID, XUI: owner, Name: groupdoc.IDOf(doc)}
}

func understand(d *xdm.Document, report *schema.Report) { setMeaning(d, groupdoc.Read(d.XML, report)) }

func revise(before, after *xdm.Document) bool {
	g, ok := Of(before).Revise(after.XML)
	if ok {
		setMeaning(after, g)
	}
	return ok
}

func setMeaning(d *xdm.Document, g *groupdoc.Group) {
	d.Meaning = membership.NewGroup(g, d.XUI)
	d.GroupID, d.Label, d.Services = g.Key, label(g), int(g.Policy.Services)
	d.Schedule = store.Schedule{FirstEnd: g.FirstEnd(), LastBoundary: g.LastBoundary(), Temporary: g.Temporary}
}

// changedNames leaves out the entries that two versions share at either end, so that one edit of a large group costs little.
func changedNames(before, after *xdm.Document) (was, is []string) {
	old, next := Of(before), Of(after)
	if old.Temporary || next.Temporary {
		return old.Names(), next.Names() // an entry may repeat a constituent's ID
	}
	gone, gained := differingMembers(old.Group, next.Group)
	return old.NamesWith(gone), next.NamesWith(gained)
}

// differingMembers returns the members of two versions, less the entries at either end that are of the same users.
func differingMembers(before, after *groupdoc.Group) (gone, gained []groupdoc.Member) {
	a, b := before.MembersDifferingFrom(after)
	for len(a) > 0 && len(b) > 0 && a[0].SameIDs(b[0]) {
		a, b = a[1:], b[1:]
	}
	for len(a) > 0 && len(b) > 0 && a[len(a)-1].SameIDs(b[len(b)-1]) {
		a, b = a[:len(a)-1], b[:len(b)-1]
	}
	return a, b
}

// dependents is a constituent's temporary group, or the constituents of a temporary group, which can call again when it ends.
func dependents(d *xdm.Document) []xdm.Key {
	if id := Of(d).RegroupedInto; id != "" {
		return []xdm.Key{{GroupID: id}}
	}
	var keys []xdm.Key
	for _, id := range Of(d).Constituents {
		keys = append(keys, xdm.Key{GroupID: id})
	}
	return keys
}

func nextBoundary(d *xdm.Document, now time.Time) time.Time { return Of(d).NextBoundary(now) }

// addressFor keeps the name of a group's owner from its members.
func addressFor(who auth.Identity, d *xdm.Document) xcap.Ref {
	if xdm.ReadsTree(who, d.XUI) {
		return d.Ref
	}
	return Ref(Of(d).ID)
}
