package users

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/configdoc"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/rules"
	"github.com/mcx-gms/gms/internal/users/userdoc"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xdm"
	"github.com/mcx-gms/gms/internal/xdm/configuration"
	"github.com/mcx-gms/gms/internal/xml/schema"
)

// ErrSuspensionStays is in the refusal of a write that would lift a suspension, or let earlier tokens in again.
var ErrSuspensionStays = errors.New("only resuming a user lifts its suspension")

// SuspensionStays returns the refusal of such a write.
func SuspensionStays(user string) error {
	return refusal.Conflict.New("whether %s is suspended stays as it is, and so does the refusal of its earlier tokens; use gms user suspend or gms user resume", user).
		Because(ErrSuspensionStays)
}

// admitSuspension judges the writes of XCAP, import and restore. Suspend and Resume amend an existing document, which bypasses it.
func admitSuspension(t *xdm.Transaction, beforeDocument, afterDocument *xdm.Document, report *schema.Report) error {
	if beforeDocument.Text() == afterDocument.Text() {
		return nil
	}
	before, after := meaningOf[*suspension](beforeDocument), meaningOf[*suspension](afterDocument)
	const clockError = 5 * time.Minute
	switch latest := t.Now.Add(clockError); {
	case before != nil && (before.IsActive() || after.Resumed.Before(before.Resumed) || !includes(after.IDs, before.IDs)):
		return SuspensionStays(before.IDs[0])
	case after.IsActive() && !t.Who.Internal && slices.ContainsFunc(after.IDs, t.Who.Is):
		return cannotSuspendItself(t.Who)
	case after.Since.After(latest) || after.Resumed.After(latest):
		report.Add(schema.Constraint, afterDocument.XML.Root().Start(), "a suspension's times cannot be in the future")
	}
	return nil
}

func cannotSuspendItself(admin auth.Identity) error {
	return refusal.Conflict.New("%s cannot suspend itself; ask another administrator", admin.Name())
}

func includes(all, some []string) bool {
	return !slices.ContainsFunc(some, func(id string) bool { return !slices.Contains(all, id) })
}

func keepSuspension(t *xdm.Transaction, ref xcap.Ref, d *xdm.Document, _ xcap.Preconditions) error {
	if err := requireAdmin(t.Who); err != nil {
		return err
	}
	if d == nil {
		return xcap.NoDocument(ref)
	}
	return SuspensionStays(ref.XUI)
}

// Suspend has every replica refuse a user from its next request. Given a user's MCVideo or MCData ID, it suspends that user.
// For one who is suspended already, it changes the reason, and takes in any ID that the user has gained.
func (s *Service) Suspend(ctx context.Context, admin auth.Identity, user, reason string) (Changed, error) {
	reason, err := checkText("reason", reason)
	if err != nil {
		return Changed{}, err
	}
	changed, err := s.change(ctx, admin, user, func(e *edit) error { return e.suspend(reason) })
	// The transaction's own change is not in the index of suspensions until it is committed.
	changed.Suspended, changed.SuspensionReason = true, cmp.Or(reason, changed.SuspensionReason)
	changed.ETag = etagOf(changed.User)
	return changed, err
}

func (e *edit) suspend(reason string) (err error) {
	if owner := e.user.belongsTo(); owner != "" {
		e.warn("%s is an ID of %s, so that user is suspended", e.user.ID, owner)
		if e.user, err = e.policy.findPerson(e.Reader, owner); err != nil {
			return err
		}
	}
	if e.Who.Is(e.user.ID) {
		return cannotSuspendItself(e.Who)
	}
	d, err := find(e.Reader, userdoc.SuspensionKind, e.user.ID)
	if err != nil {
		return err
	}
	var next userdoc.Suspension
	if last := meaningOf[*suspension](d); last != nil {
		next = last.Suspension
	}
	if !next.IsActive() {
		if err := e.requireKnownUser(); err != nil {
			return err
		}
		// The IDs of an earlier suspension may be another's by now. A resumption may lie up to a second ahead.
		next = userdoc.Suspension{IDs: []string{e.user.ID}, Since: rules.Later(e.Now, next.Resumed.Add(time.Millisecond)), Resumed: next.Resumed}
	}
	next.Reason = cmp.Or(reason, next.Reason)
	if next.IDs, err = e.withOtherIDs(next.IDs); err != nil {
		return err
	}
	if d != nil {
		return e.amend(d, next)
	}
	doc, err := next.Document()
	return e.write(userdoc.SuspensionKind.Ref(e.user.ID), doc, err)
}

// requireKnownUser refuses a mistyped ID, whose suspension would leave the real radio on the air.
func (e *edit) requireKnownUser() error {
	if e.user.exists() {
		return nil
	}
	for _, kind := range configdoc.KindsOf(configdoc.ProfileClass) {
		if stored, err := configuration.StoredProfiles(e.Reader, kind, e.user.ID); len(stored) > 0 || err != nil {
			return err
		}
	}
	return refusal.NotFound.New("%.200s has no record, group or profile, so nobody was suspended; check the ID, or add the user first", e.user.ID)
}

// withOtherIDs adds the user's MCVideo and MCData IDs to some others. It leaves out any that is a user in its own right, or the administrator's.
func (e *edit) withOtherIDs(ids []string) ([]string, error) {
	for _, id := range e.user.otherIDs() {
		other, err := e.policy.findPerson(e.Reader, id)
		switch {
		case err != nil:
			return nil, err
		case slices.Contains(ids, id):
		case other.belongsTo() != e.user.ID || e.Who.Is(id):
			e.warn("an entry gives %s as another ID of the user, but that is also a user by itself, and was not suspended; if it is the same person, suspend it too", id)
		default:
			e.warn("the suspension also covers the user's other ID, %s", id)
			ids = append(slices.Clip(ids), id)
		}
	}
	return ids, nil
}

// amend changes a suspension without the checks of admitSuspension.
func (e *edit) amend(d *xdm.Document, next userdoc.Suspension) error {
	doc, err := next.Document()
	if err == nil && doc.String() != d.Text() {
		e.Amend(d, doc)
	}
	return err
}

// Resume lifts a suspension. A token's iat is a whole second, so the resumption is put at the next
// one, and the call waits for that. Every token from before the call is then refused, and none from after it.
func (s *Service) Resume(ctx context.Context, admin auth.Identity, user string) (warnings []string, err error) {
	var wait time.Duration
	changed, err := s.change(ctx, admin, user, func(e *edit) error {
		d, err := find(e.Reader, userdoc.SuspensionKind, e.user.ID)
		if err != nil {
			return err
		}
		if len(suspendedIDs(d)) == 0 {
			return e.notSuspended()
		}
		next := meaningOf[*suspension](d).Suspension
		next.Resumed = rules.Later(e.Now, next.Since).Truncate(time.Second).Add(time.Second)
		wait = min(next.Resumed.Sub(e.Now), 2*time.Second)
		e.warn("tokens issued before now stay refused; but one with no iat claim, or an asserted identity, cannot be told from a new one, and works again")
		return e.amend(d, next)
	})
	if err != nil {
		return nil, err
	}
	select {
	case <-time.After(wait):
	case <-ctx.Done():
	}
	return changed.Warnings, nil
}

func (e *edit) notSuspended() error {
	st, err := e.policy.standingOf(e.Reader, e.user.ID)
	if st.active != nil {
		return refusal.Conflict.New("%s is suspended as another ID of %s; resume that user", e.user.ID, st.active.IDs[0])
	}
	return cmp.Or(err, error(refusal.NotFound.New("%.200s is not suspended", e.user.ID)))
}

// Suspended returns the suspensions that are in force, by ID. It is for administrators and servers.
func (s *Service) Suspended(ctx context.Context, who auth.Identity) ([]client.SuspendedUser, error) {
	r, err := s.beginReading(ctx, who, false)
	if err != nil {
		return nil, err
	}
	users := []client.SuspendedUser{}
	err = xdm.Consult(r, s.policy.suspensions, func(x *suspensionIndex) {
		for _, last := range x.byPath {
			if last.IsActive() {
				users = append(users, client.SuspendedUser{ID: last.IDs[0], OtherIDs: last.IDs[1:], Since: last.Since, Reason: last.Reason})
			}
		}
	})
	slices.SortFunc(users, func(a, b client.SuspendedUser) int { return cmp.Compare(a.ID, b.ID) })
	for i := 0; i < len(users) && err == nil; i++ {
		var user person
		user, err = s.policy.findPerson(r, users[i].ID)
		users[i].Name = user.name()
	}
	return users, err
}

// SuspendedBy returns the IDs that a change to a suspension's document has suspended.
func SuspendedBy(before, after *xdm.Document) []string {
	was := suspendedIDs(before)
	return slices.DeleteFunc(slices.Clone(suspendedIDs(after)), func(id string) bool { return slices.Contains(was, id) })
}
