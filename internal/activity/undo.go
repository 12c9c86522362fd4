package activity

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/groupdoc/groupedit"
	"github.com/mcx-gms/gms/internal/groups"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/reslist"
	"github.com/mcx-gms/gms/internal/store"
	"github.com/mcx-gms/gms/internal/users"
	"github.com/mcx-gms/gms/internal/users/userdoc"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xdm"
	"github.com/mcx-gms/gms/internal/xml/diff/xmlundo"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// reversal is what a change did to one document, in all.
type reversal struct {
	// before and after are nil on the far side of a creation or a deletion.
	before, after *xdm.Document
	// last is the change's last row for the document.
	last store.Change
	// checkedUpTo is the last revision of the document that is known not to forbid the undo.
	checkedUpTo int64
}

func (v reversal) either() *xdm.Document { return cmp.Or(v.after, v.before) }

// Undo reverts one change, as a new one, and keeps the later ones. Where a later change touched the same
// thing, it changes nothing. The new change's ID is 0 for a dry run, and if there was nothing to write.
func (s *Service) Undo(ctx context.Context, who auth.Identity, id int64, dryRun bool) (change client.Change, warnings []string, err error) {
	r, err := s.begin(ctx, who)
	if err != nil {
		return change, nil, err
	}
	reversals, err := s.reversalsOf(r, id)
	if err != nil {
		return change, nil, err
	}
	// The later changes are read before the lock is taken. One that comes in between is still found by its effect.
	for i, v := range reversals {
		if reversals[i].checkedUpTo, err = s.checkLaterChanges(r, id, v); err != nil {
			return change, nil, err
		}
		if err := s.checkRemovedUsers(ctx, v); err != nil {
			return change, nil, err
		}
	}
	_, rows, err := s.documents.TransactLogged(ctx, who, dryRun, func(t *xdm.Transaction) error {
		t.Title, t.Undoes = fmt.Sprint("Undo of change ", id), id
		// As in an import, the marks of a regroup may change, and are checked once all documents are written.
		t.Importing, t.Composed = true, true
		u := &undoing{Transaction: t, documents: s.documents, leftOut: map[string]bool{}}
		err := u.revertAll(reversals)
		warnings, t.Written = u.warnings, xcap.Written{} // which has only those of the last write
		return err
	})
	switch {
	case err != nil:
		return change, nil, err
	case len(rows) == 0:
		return client.Change{By: who.Name(), At: r.Now.UTC(), Summary: fmt.Sprint("nothing is left to undo of change ", id), Documents: []string{}}, warnings, nil
	}
	change = summarize(rows)
	addNames(&change, s.namesIn(r))
	if dryRun {
		change.ID = 0
	}
	return change, warnings, nil
}

// reversalsOf returns a change's documents, the last one first: a document is written after those that it names.
func (s *Service) reversalsOf(r *xdm.Reader, id int64) ([]reversal, error) {
	rows, err := s.rowsOf(r.Context(), id)
	if err != nil {
		return nil, err
	}
	var reversals []reversal
	places := map[string]int{}
	for _, row := range rows {
		before, after, err := r.Versions(row.Change)
		if err != nil {
			return nil, err
		}
		if place, seen := places[row.Path]; seen {
			reversals[place].after, reversals[place].last = after, row.Change
		} else {
			places[row.Path] = len(reversals)
			reversals = append(reversals, reversal{before: before, after: after, last: row.Change})
		}
	}
	slices.Reverse(reversals)
	return slices.DeleteFunc(reversals, func(v reversal) bool { return v.before.Text() == v.after.Text() }), nil
}

func (s *Service) rowsOf(ctx context.Context, id int64) ([]store.Described, error) {
	first, err := s.store.GetChange(ctx, id)
	if err == nil && first.Request.ID == 0 {
		s.describeEarlierBriefly(ctx)
		first, err = s.store.GetChange(ctx, id)
	}
	switch {
	case errors.Is(err, store.ErrNotFound):
		return nil, refusal.NotFound.New("there is no change %d, or it is no longer in the log", id)
	case err != nil:
		return nil, store.Unavailable(err)
	case first.Kind == store.Noted:
		return nil, refusal.Conflict.New("change %d replaced keys, and a key never comes back", id)
	case first.Request.ID == 0:
		return nil, refusal.Unavailable.New("the server is still reading what an earlier release logged; try again")
	case first.Request.ID != id:
		return nil, refusal.NotFound.New("revision %d is only a part of change %d, which is undone as a whole", id, first.Request.ID)
	}
	rows, err := s.store.ListDescribed(ctx, id, id+first.Request.Rows)
	if err != nil {
		return nil, store.Unavailable(err)
	} else if int64(len(rows)) != first.Request.Rows {
		return nil, refusal.NotFound.New("change %d is no longer kept whole", id)
	}
	return rows, nil
}

// undoing is the transaction of one undo.
type undoing struct {
	*xdm.Transaction
	documents *xdm.Server
	// leftOut holds the IDs of the temporary groups that do not come back, since they have ended.
	leftOut  map[string]bool
	warnings []string
}

func (u *undoing) revertAll(reversals []reversal) error {
	for _, v := range reversals {
		if g := groups.Of(v.before); g != nil && v.after == nil && g.HasEnded(u.Now) {
			u.leftOut[g.Key] = true
		}
	}
	replaced := make([]*xdm.Document, len(reversals))
	for i, v := range reversals {
		var err error
		if replaced[i], err = u.Find(xdm.Key{Path: v.last.Path}); err != nil {
			return err
		}
		err = u.revert(v, replaced[i])
		if errors.Is(err, users.ErrSuspensionStays) && len(reversals) > 1 {
			u.warnings = append(u.warnings, refusal.Of(err).Message)
		} else if refused := refusal.Of(err); err != nil && !refused.IsOurFault() {
			return refusal.Conflict.New("nothing was undone: %s", refused.Message)
		} else if err != nil {
			return err
		}
	}
	for i, v := range reversals {
		written, err := u.Find(xdm.Key{Path: v.last.Path})
		if err != nil {
			return err
		}
		if err := u.checkLinks(v, replaced[i], written); err != nil {
			return err
		}
	}
	return nil
}

// checkLinks refuses to leave half of a regroup, or to delete a document that a later change has made another one name.
func (u *undoing) checkLinks(v reversal, replaced, written *xdm.Document) error {
	if fault, err := groups.BrokenLink(u.Reader, replaced, written); err != nil {
		return err
	} else if fault != "" {
		return refusal.Conflict.New("nothing was undone: %s; tear the temporary group down first", fault)
	}
	if written != nil || v.either().Ref.AUID != reslist.AUID {
		return nil
	}
	names := []string{v.last.Path}
	holders, err := u.ListHolders(names)
	if err != nil {
		return err
	}
	for _, holder := range holders {
		for _, k := range []xdm.Key{{GroupID: holder}, {Path: holder}} {
			d, err := u.Find(k)
			if err != nil {
				return err
			} else if d != nil && d.Revision > v.last.Revision && d.NamesAny(names) {
				return refusal.Conflict.New("nothing was undone: %s now takes members from %s; change that first", titleOf(d), v.last.Path)
			}
		}
	}
	return nil
}

func (u *undoing) revert(v reversal, current *xdm.Document) error {
	at, err := u.documents.WritableTarget(u.Who, v.either().Ref)
	switch {
	case err != nil:
		return err
	case at.AUID == userdoc.SuspensionKind.AUID:
		return users.SuspensionStays(at.Ref.XUI)
	case current == nil && v.before == nil: // a temporary group has reached its end
		return nil
	case (current == nil) != (v.after == nil):
		return refusal.Conflict.New("%s has been %s since", titleOf(v.either()), xdm.Verb(v.after, current))
	case v.before == nil:
		return u.remove(at, v, current)
	}
	doc := v.before.XML
	if current != nil {
		doc, err = u.merge(v, current)
	}
	if conflict, ok := errors.AsType[*xmlundo.Conflict](err); ok {
		return refusal.Conflict.New("%s has changed since", wordsFor(conflict.Part, v.either()))
	} else if err != nil {
		return err
	}
	reverted := doc
	doc, warnings, err := groups.WithoutLapsed(reverted, u.Now, u.leftOut)
	switch {
	case err != nil:
		return err
	case doc == nil && current != nil:
		return refusal.Conflict.New("the earlier end of %s has passed; tear the group down instead", titleOf(current))
	case current != nil && (doc != reverted || current.Text() != v.after.Text()) && len(xmlundo.Touched(current.XML, doc)) == 0:
		// All that would come back has ended, and all that would go is gone.
	case doc != nil:
		err = u.Write(at, xdm.Replacing(doc))
		warnings = append(warnings, u.Written.Warnings...)
	}
	u.warnings = append(u.warnings, warnings...)
	return err
}

// merge takes the change out of the current version. An entry to which the change gave an end, and
// which has been removed at that end, counts as removed by the change itself.
func (u *undoing) merge(v reversal, current *xdm.Document) (*xmldoc.Document, error) {
	after := v.after.XML
	if g := groups.ContentOf(v.after); g != nil && g.HoldsEnded(u.Now) {
		var err error
		after, err = groupedit.Without(g, func(m groupdoc.Member) bool {
			was := groups.Of(v.before).EntriesOf(m.IDs)
			hadThatEnd := len(was) > 0 && was[0].Element().String() == m.Element().String()
			return m.HasEnded(u.Now) && !hadThatEnd && len(groups.Of(current).EntriesOf(m.IDs)) == 0
		})
		if err != nil {
			return nil, err
		}
	}
	return xmlundo.Revert(v.before.XML, after, current.XML)
}

// remove deletes a document that the change created. A group's links to others are checked once all are written.
func (u *undoing) remove(at xdm.Target, v reversal, current *xdm.Document) error {
	if current.Revision > v.checkedUpTo && current.Text() != v.after.Text() {
		return refusal.Conflict.New("%s has just changed again", titleOf(current))
	}
	if at.Remove != nil && groups.Of(current) == nil {
		return at.Remove(u.Transaction, at.Ref, current, xcap.Preconditions{})
	}
	return u.DeleteIf(at.Ref, current, xcap.Preconditions{})
}
