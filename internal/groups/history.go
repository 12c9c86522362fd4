package groups

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"time"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/groupdoc/groupedit"
	"github.com/mcx-gms/gms/internal/when"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xdm"
	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// summarize says in a few words what a change did to a group.
func summarize(before, after *xdm.Document) xdm.Summary {
	var s xdm.Summary
	added, updated, removed := groupedit.CompareMembers(ContentOf(before), ContentOf(after))
	s.Add("added", added)
	s.Add("removed", removed)
	others := xdm.DifferingChildren(before.XML.Root().Child(0), after.XML.Root().Child(0))
	if len(added)+len(updated)+len(removed) > 0 {
		others = slices.DeleteFunc(others, func(name string) bool { return name == "list" })
	}
	if !Of(before).Until.Equal(Of(after).Until) {
		others = append(others, "until")
	}
	s.Add("changed", append(updated, others...))
	// A restore keeps the current regroup marks, so it cannot undo a change to those alone.
	s.Irreversible = len(updated)+len(added)+len(removed) == 0 && len(others) == 1 && Of(before).Marks() != Of(after).Marks()
	return s
}

func (p Policy) restore(t *xdm.Transaction, at xdm.Target, old, current *xdm.Document) error {
	doc, warnings, err := restoredAt(ContentOf(old), ContentOf(current), t.Now)
	switch {
	case err != nil:
		return err
	case current == nil:
		err = p.WriteNew(t, at, doc)
	default:
		err = t.Write(at, xdm.Replacing(doc))
	}
	t.Warn(warnings...)
	return err
}

// restoredAt is restored without the entries that have ended since. A temporary group whose old end has passed keeps its present one.
func restoredAt(old, current *groupdoc.Group, now time.Time) (doc *xmldoc.Document, warnings []string, err error) {
	if doc, err = restored(old, current); err != nil {
		return nil, nil, err
	}
	if old.HasEnded(now) {
		doc, err = groupedit.Change(doc, client.GroupChange{Until: client.End{At: current.Until, Cleared: true}})
		return doc, []string{fmt.Sprintf("that version of %s ended at %s, so the group keeps its present end", old.ID, when.Format(old.Until))}, err
	}
	return WithoutLapsed(doc, now, nil)
}

// restored returns what a restore writes, which neither forms nor tears down a temporary group. current is nil for a deleted group.
func restored(old, current *groupdoc.Group) (*xmldoc.Document, error) {
	switch {
	case old.Temporary && (current == nil || !current.Temporary):
		return nil, xcap.ConstraintFailure.New("a temporary group that was torn down cannot be restored; form it again")
	case current == nil:
		return old.Released()
	}
	return old.WithMarksOf(current)
}

// PreviewRestore returns the group that restoring an old version would write, and what that would
// do to who may do what. The current group is nil if it is deleted.
func (s *Service) PreviewRestore(ctx context.Context, who auth.Identity, old, current *groupdoc.Group) (*groupdoc.Group, Effect, error) {
	doc, warnings, err := restoredAt(old, current, s.documents.Config().Now())
	if err != nil {
		return nil, Effect{}, err
	}
	next := groupdoc.Read(doc, &schema.Report{})
	if current == nil {
		return next, Effect{Warnings: warnings}, nil
	}
	effect, err := s.Preview(ctx, who, current.ID, xcap.Preconditions{}, func(*groupdoc.Group) (*xmldoc.Document, error) { return doc, nil })
	effect.Warnings = append(effect.Warnings, warnings...)
	return next, effect, err
}

// Names are the things of one kind that differ between two versions.
type Names struct{ Added, Changed, Removed []string }

// Difference is how two versions of a group differ.
type Difference struct {
	Members Names
	// The rest is set only if there are two versions. OldName and NewName are equal unless it was renamed.
	Rules, Settings  Names
	OldName, NewName string
	// ReleasedFrom and RegroupedInto are the temporary groups that it has left and joined, or "".
	ReleasedFrom, RegroupedInto string
	// OldUntil and NewUntil are a temporary group's ends.
	OldUntil, NewUntil time.Time
}

// Compare returns how two versions differ. before is nil for a creation, and after is nil for a deletion.
func Compare(before, after *groupdoc.Group) Difference {
	var d Difference
	d.Members.Added, d.Members.Changed, d.Members.Removed = groupedit.CompareMembers(before, cmp.Or(after, &groupdoc.Group{}))
	if before == nil || after == nil {
		return d
	}
	d.OldName, d.NewName = before.Name, after.Name
	d.OldUntil, d.NewUntil = before.Until, after.Until
	d.Rules = compareByKey(rulesByID(before), rulesByID(after))
	d.Settings = compareByKey(groupedit.Settings(before), groupedit.Settings(after))
	if before.RegroupedInto != after.RegroupedInto {
		d.ReleasedFrom, d.RegroupedInto = before.RegroupedInto, after.RegroupedInto
	}
	return d
}

func rulesByID(g *groupdoc.Group) map[string]client.Rule {
	byID := map[string]client.Rule{}
	for _, rule := range groupedit.Rules(g) {
		byID[rule.ID] = rule
	}
	return byID
}

func compareByKey[V client.Rule | json.RawMessage](was, is map[string]V) Names {
	var names Names
	for _, key := range slices.Sorted(maps.Keys(is)) {
		if old, had := was[key]; !had {
			names.Added = append(names.Added, key)
		} else if !reflect.DeepEqual(old, is[key]) {
			names.Changed = append(names.Changed, key)
		}
	}
	for _, key := range slices.Sorted(maps.Keys(was)) {
		if _, has := is[key]; !has {
			names.Removed = append(names.Removed, key)
		}
	}
	return names
}
