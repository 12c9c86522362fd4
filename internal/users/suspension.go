package users

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/configdoc"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/users/userdoc"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xdm"
	"github.com/mcx-gms/gms/internal/xdm/configuration"
	"github.com/mcx-gms/gms/internal/xml/schema"
)

// ErrSuspensionStays is in the refusal of a write that would lift a suspension, or let earlier tokens in again.
var ErrSuspensionStays = errors.New("only resuming a user lifts its suspension")

func suspensionStays(user string) error {
	return refusal.Conflict.New("the suspension record of %s stays as it is: only gms user resume lifts a suspension, and nothing lets earlier tokens in again", user).
		Because(ErrSuspensionStays)
}

// admitSuspension holds every write but a resumption: those of XCAP, import and restore too.
func admitSuspension(t *xdm.Transaction, beforeDocument, afterDocument *xdm.Document, report *schema.Report) error {
	if beforeDocument.Text() == afterDocument.Text() {
		return nil
	}
	before, after := meaningOf[*suspension](beforeDocument), meaningOf[*suspension](afterDocument)
	const clockError = 5 * time.Minute
	switch latest := t.Now.Add(clockError); {
	case before != nil && (before.IsActive() || after.Resumed.Before(before.Resumed) || !includes(after.IDs, before.IDs)):
		return suspensionStays(before.IDs[0])
	case after.IsActive() && !t.Who.Internal && slices.ContainsFunc(after.IDs, t.Who.Is):
		return refusal.Conflict.New("%s cannot suspend itself; ask another administrator", t.Who.Name())
	case after.Since.After(latest) || after.Resumed.After(latest):
		report.Add(schema.Constraint, afterDocument.XML.Root().Start(), "a suspension's times cannot be in the future")
	}
	return nil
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
	return suspensionStays(ref.XUI)
}

// Suspend has every replica refuse a user from its next request. For one who is suspended already, it changes just the reason.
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

func (e *edit) suspend(reason string) error {
	d, err := find(e.Reader, userdoc.SuspensionKind, e.user.ID)
	if err != nil {
		return err
	}
	next := userdoc.Suspension{IDs: []string{e.user.ID}}
	if last := meaningOf[*suspension](d); last != nil {
		next = last.Suspension
	} else if err := e.requireKnownUser(); err != nil {
		return err
	}
	if next.IsActive() {
		next.Reason = cmp.Or(reason, next.Reason)
		return e.amend(d, next)
	}
	others, err := e.otherIDs()
	if err != nil {
		return err
	}
	next.IDs = slices.Clone(next.IDs)
	for _, id := range others {
		if !slices.Contains(next.IDs, id) {
			next.IDs = append(next.IDs, id)
		}
	}
	if len(next.IDs) > 1 {
		e.warn("the suspension also covers the user's IDs in other services: %s", strings.Join(next.IDs[1:], ", "))
	}
	// A resumption may lie up to a second ahead.
	next.Reason, next.Since = reason, latest(e.Now, next.Resumed.Add(time.Millisecond))
	doc, err := next.Document()
	return e.write(userdoc.SuspensionKind.Ref(e.user.ID), doc, err)
}

// requireKnownUser refuses a mistyped ID, whose suspension would leave the real radio on the air.
func (e *edit) requireKnownUser() error {
	if e.user.exists() || e.Who.Is(e.user.ID) {
		return nil
	}
	for _, kind := range configdoc.KindsOf(configdoc.ProfileClass) {
		if stored, err := configuration.StoredProfiles(e.Reader, kind, e.user.ID); len(stored) > 0 || err != nil {
			return err
		}
	}
	return refusal.NotFound.New("%.200s has no record, group or profile, so nobody was suspended; check the ID, or add the user first", e.user.ID)
}

// otherIDs returns the MCVideo and MCData IDs in the user's entries. It leaves out any that is a user in its
// own right, or the administrator's: whoever owns a group can write any ID there, and must not cut off another.
func (e *edit) otherIDs() ([]string, error) {
	var others []string
	for _, g := range e.user.groups {
		for _, entry := range g.EntriesOf([]string{e.user.ID}) {
			if entry.IDs[0] == e.user.ID {
				others = append(others, entry.IDs[1:]...)
			}
		}
	}
	slices.Sort(others)
	var own []string
	for _, id := range slices.Compact(others) {
		other, err := e.policy.findPerson(e.Reader, id)
		if err != nil {
			return nil, err
		}
		if other.isUserInItsOwnRight() || e.Who.Is(id) {
			e.warn("an entry gives %s as another ID of the user, but that is a user of its own, and was not suspended", id)
		} else {
			own = append(own, id)
		}
	}
	return own, nil
}

func (who person) isUserInItsOwnRight() bool {
	for _, g := range who.groups {
		if entries := g.EntriesOf([]string{who.ID}); len(entries) > 0 && entries[0].IDs[0] == who.ID {
			return true
		}
	}
	return who.hasRecord
}

func latest(a, b time.Time) time.Time {
	if a.After(b) {
		return a
	}
	return b
}

// amend is the one way in which an active suspension changes.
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
		next.Resumed = latest(e.Now, next.Since).Truncate(time.Second).Add(time.Second)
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
