package groups

import (
	"errors"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/groupdoc/membership"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/rules"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xdm"
)

// ownerAt returns the owner of the group that is, or would be, at an address; "" if nobody.
func ownerAt(ref xcap.Ref, d *xdm.Document) string {
	if d != nil {
		return d.XUI
	}
	return ref.XUI
}

// view is the table of TS 24.481 §7.2.12.
func view(r *xdm.Reader, who auth.Identity, ref xcap.Ref, d *xdm.Document) (xcap.Version, error) {
	if owner := ownerAt(ref, d); owner == "" || xdm.ReadsTree(who, owner) {
		return xdm.WholeView(ref, d)
	}
	if d == nil {
		return xcap.Version{}, notAReader(who)
	}
	facts, err := Facts(r, Of(d), who.IDs)
	switch {
	case err != nil:
		return xcap.Version{}, err
	case !facts.Member:
		return xcap.Version{}, notAReader(who)
	case seesMemberList(Of(d), facts):
		return xdm.WholeView(ref, d)
	}
	return reduced(who, d)
}

func seesMemberList(g *membership.Group, facts rules.Facts) bool {
	return g.Policy.Decide(groupdoc.GetMemberList, facts).Allowed()
}

// reduced shows a member only its own entry.
func reduced(who auth.Identity, d *xdm.Document) (xcap.Version, error) {
	return d.ReducedTo(Of(d).OwnView(who.IDs))
}

func notAReader(who auth.Identity) error {
	return refusal.Forbidden.New("%s may not read this address: a group is for its members, its owner, MC service servers and administrators", who.Name())
}

func mayWrite(who auth.Identity, ref xcap.Ref, d *xdm.Document) error {
	if owner := ownerAt(ref, d); owner != "" && !xdm.OwnsTree(who, owner) {
		return refusal.Forbidden.New("%s may not write this address: a group is changed by its owner or an administrator", who.Name())
	}
	return nil
}

func remove(t *xdm.Transaction, ref xcap.Ref, d *xdm.Document, conditions xcap.Preconditions) error {
	g := Of(d)
	if g != nil && g.Temporary {
		return tearDown(t, d, conditions)
	}
	if err := mayWrite(t.Who, ref, d); err != nil {
		return err
	}
	if g != nil && g.Policy.Regrouped {
		return refusal.Forbidden.New("the group is part of the temporary group %s; tear that down first", g.RegroupedInto)
	}
	return t.DeleteIf(ref, d, conditions)
}

func isForbidden(err error) bool { return errors.Is(err, refusal.Forbidden) }
