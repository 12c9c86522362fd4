package importer

import (
	"fmt"
	"strings"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/groupdoc/groupedit"
	"github.com/mcx-gms/gms/internal/groups"
	"github.com/mcx-gms/gms/internal/uri"
	"github.com/mcx-gms/gms/internal/xcap"
)

// report says what the import has changed. It also judges the members that each group gains and loses.
func (e *execution) report() client.ImportReport {
	report := client.ImportReport{Changes: []client.ImportChange{}}
	for _, o := range e.outcomes {
		if o.before != nil && o.before.Position == o.after.Position {
			report.Unchanged++
			continue
		}
		change := client.ImportChange{Document: o.after.Path, Created: o.before == nil}
		if change.Created {
			report.Totals.Created++
		} else {
			change.PreviousETag = xcap.Quote(o.before.ETag())
			report.Totals.Changed++
		}
		if g := groups.ContentOf(o.after); g != nil {
			change.Group = g.ID
			change.Added, change.Updated, change.Removed = groupedit.CompareMembers(groups.ContentOf(o.before), g)
			e.warnOfLoss(o, len(change.Removed))
			e.judgeNewMembers(o, change)
		}
		report.Totals.Added += len(change.Added)
		report.Totals.Updated += len(change.Updated)
		report.Totals.Removed += len(change.Removed)
		report.Changes = append(report.Changes, change)
	}
	report.Warnings = append(e.resolved.Warnings.List(), e.warnings...)
	return report
}

func (e *execution) warnOfLoss(o outcome, removed int) {
	if removed > 0 && 2*removed > len(groups.ContentOf(o.before).Members) {
		e.warn(o.source, fmt.Sprintf("%s loses most of its members: %d of %d", groups.ContentOf(o.after).ID, removed, len(groups.ContentOf(o.before).Members)))
	}
}

// judgeNewMembers warns of members that may be nobody. If one would take the place of the member that was
// probably meant, and its ID had to be completed, the import is refused: nobody is removed on a guess.
func (e *execution) judgeNewMembers(o outcome, change client.ImportChange) {
	removed := map[string]string{} // by canonical ID in lower case
	for _, id := range change.Removed {
		removed[strings.ToLower(uri.Canonical(id))] = id
	}
	replaces := func(id, meant, cause string) bool {
		lost, isLost := removed[strings.ToLower(meant)]
		if !isLost {
			return false
		}
		findings := &e.resolved.Warnings
		if e.resolved.Completed[id] || e.Documents.Config().Strict {
			findings = &e.resolved.Problems
		}
		findings.AddCause("replaces"+cause, e.sourceOf(o, id), "%s would take the place of %s, and %s; correct it, or if that is meant, remove %[2]s first", id, lost, cause)
		return true
	}

	judged := map[string]bool{}
	for _, d := range groups.DoubtsAboutNewMembers(groups.ContentOf(o.before), groups.ContentOf(o.after), e.serverDomain, e.usualDomain) {
		id := d.Member.IDs[0]
		judged[id] = true
		if !replaces(id, d.Meant, d.Cause) {
			e.resolved.Warnings.AddCause(d.Cause, e.sourceOf(o, id), "%s", d)
		}
	}
	for _, added := range change.Added {
		if id := uri.Canonical(added); len(removed) > 0 && !judged[id] {
			replaces(id, id, "the two differ only in letter case, which counts")
		}
	}
}

// sourceOf returns the place that names a member of a group.
func (e *execution) sourceOf(o outcome, member string) string {
	if rows := e.rows[o.after.GroupID]; rows != nil {
		if i, listed := rows.at[member]; listed {
			return rows.sources[i]
		}
	}
	return o.source
}
