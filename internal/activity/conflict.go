package activity

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/mcx-gms/gms/internal/groups"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/store"
	"github.com/mcx-gms/gms/internal/users"
	"github.com/mcx-gms/gms/internal/users/userdoc"
	"github.com/mcx-gms/gms/internal/when"
	"github.com/mcx-gms/gms/internal/xdm"
	"github.com/mcx-gms/gms/internal/xml/diff/xmlundo"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// laterChange is a later edit of the same document that touched what the undone change did.
type laterChange struct {
	store.Change
	// part is in words, since a Part would keep its whole version in memory.
	part string
}

// checkLaterChanges refuses to undo a change if a later one touched the same thing, even if a third has put
// it back: whoever removed Bob again meant it. A later change that is itself undone does not count.
// It returns the last revision that it has looked at.
//
// If 5 is to be undone, 7 touched the same entry, and 9 undid 7, then going back from 9 passes over both.
func (s *Service) checkLaterChanges(r *xdm.Reader, id int64, v reversal) (checkedUpTo int64, err error) {
	current, err := r.Find(xdm.Key{Path: v.last.Path})
	if err != nil || current != nil && current.Position == v.last.Position {
		return v.last.Revision, err
	}
	if v.either().Ref.AUID == userdoc.SuspensionKind.AUID {
		return v.last.Revision, nil // an undo leaves it alone in any case, and says why
	}
	overlapping, checkedUpTo, err := s.overlappingChanges(r.Context(), v)
	if err != nil {
		return 0, err
	}
	undone := map[int64]bool{}
	var standing *laterChange
	for i, later := range slices.Backward(overlapping) {
		switch {
		case undone[idOf(later.Change)]:
		case later.Request.Undoes > id:
			undone[later.Request.Undoes] = true
		case later.Request.Undoes == id:
			return 0, refusal.Conflict.New("nothing was undone: change %d has already undone change %d", idOf(later.Change), id)
		case standing == nil:
			standing = &overlapping[i]
		}
	}
	if standing == nil {
		return checkedUpTo, nil
	}
	return 0, laterConflict(standing.Change, "also touched "+standing.part)
}

// overlappingChanges replays a document's later edits, oldest first.
func (s *Service) overlappingChanges(ctx context.Context, v reversal) (found []laterChange, last int64, err error) {
	const pageBytes = 1 << 20
	var own xmlundo.Parts
	for _, part := range touched(xmlOf(v.before), xmlOf(v.after)) {
		own.Add(part)
	}
	doc, last := xmlOf(v.after), v.last.Revision
	for more := true; more; {
		edits, err := s.store.ListEdits(ctx, v.last.Path, last, pageBytes)
		if err != nil {
			return nil, 0, store.Unavailable(err)
		}
		for _, edit := range edits {
			next, err := replay(doc, edit)
			if err != nil {
				return nil, 0, err
			}
			for _, part := range touched(doc, next) {
				if own.Overlaps(part) && !isIncidental(v, edit.Change, part) {
					found = append(found, laterChange{edit.Change, wordsFor(part, v.either())})
					break
				}
			}
			doc, last = next, edit.Revision
		}
		more = len(edits) > 0
	}
	return found, last, nil
}

// isIncidental reports whether a later edit is nobody's decision about the part: an expiry, or the mark of a regroup on a group that the undo deletes.
func isIncidental(v reversal, later store.Change, part xmlundo.Part) bool {
	return later.By == groups.ServerAuthor || v.before == nil && part.Last().Name == "on-network-regrouped"
}

// checkRemovedUsers refuses to put back in a group a user who has since been removed altogether.
func (s *Service) checkRemovedUsers(ctx context.Context, v reversal) error {
	before, after := groups.ContentOf(v.before), groups.ContentOf(v.after)
	if before == nil {
		return nil
	}
	for _, m := range before.Members {
		if after != nil && len(after.EntriesOf(m.IDs)) > 0 {
			continue
		}
		const mostExamined = 100
		rows, err := s.store.SearchChanges(ctx, store.ChangeFilter{User: m.IDs[0]}, math.MaxInt64, mostExamined)
		if err != nil {
			return store.Unavailable(err)
		}
		undone := map[int64]bool{}
		for _, row := range rows {
			id := idOf(row.Change)
			if id <= idOf(v.last) || undone[id] {
				continue
			}
			undone[row.Request.Undoes] = true
			if row.Title == users.RemovalTitle {
				return laterConflict(row.Change, "removed the user "+m.IDs[0])
			}
		}
	}
	return nil
}

func laterConflict(later store.Change, what string) error {
	return refusal.Conflict.New("nothing was undone: change %d, by %s at %s, %s; undo that one first, or make the edit by hand",
		idOf(later), later.By, when.Format(later.At), what)
}

func xmlOf(d *xdm.Document) *xmldoc.Document {
	if d == nil {
		return nil
	}
	return d.XML
}

// touched is xmlundo.Touched where a creation or a deletion touches the whole document.
func touched(before, after *xmldoc.Document) []xmlundo.Part {
	if before == nil || after == nil {
		return []xmlundo.Part{{}}
	}
	return xmlundo.Touched(before, after)
}

// replay returns the version after an edit; nil after a deletion.
func replay(doc *xmldoc.Document, edit store.Edit) (*xmldoc.Document, error) {
	end := edit.Start + len(edit.Removed)
	switch {
	case edit.Kind == store.Deleted:
		return nil, nil
	case edit.Kind == store.Created:
		return xmldoc.Parse(edit.Inserted, xmldoc.Limits{})
	case doc == nil || end > len(doc.String()) || doc.String()[edit.Start:end] != edit.Removed:
		return nil, refusal.Conflict.New("nothing was undone: the log no longer leads from that change to the present %s", edit.Path)
	}
	return doc.Apply(xmldoc.Splice{Start: edit.Start, End: end, Text: edit.Inserted}, xmldoc.Limits{})
}

func titleOf(d *xdm.Document) string {
	if g := groups.ContentOf(d); g != nil {
		return groups.Title(g)
	}
	return d.Path
}

// wordsFor names a part of a document.
func wordsFor(part xmlundo.Part, d *xdm.Document) string {
	switch step := part.Last(); {
	case len(part) == 0:
		return titleOf(d)
	case step.Name == "entry" && step.Identity != "":
		return fmt.Sprintf("the membership of %s in %s", step.Identity, titleOf(d))
	case step.Name == "on-network-regrouped":
		return "the regrouping of " + titleOf(d)
	case step.IsAttribute || step.Identity == "":
		return fmt.Sprintf("the %s of %s", step.Name, titleOf(d))
	default:
		return fmt.Sprintf("the %s %.200s of %s", step.Name, step.Identity, titleOf(d))
	}
}
