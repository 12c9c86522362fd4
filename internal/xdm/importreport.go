package xdm

import (
	"fmt"
	"strings"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/groupdoc/groupedit"
	"github.com/mcx-gms/gms/internal/uri"
	"github.com/mcx-gms/gms/internal/xcap"
)

// report says what the import has changed. It also judges the members that each group gains and loses.
func (im *importer) report() client.ImportReport {
	report := client.ImportReport{Changes: []client.ImportChange{}}
	for _, o := range im.outcomes {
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
		if g := o.after.group; g != nil {
			change.Group = g.ID
			change.Added, change.Updated, change.Removed = groupedit.CompareMembers(o.before.groupOrNil(), g)
			im.warnOfLoss(o, len(change.Removed))
			im.judgeNewMembers(o, change)
		}
		report.Totals.Added += len(change.Added)
		report.Totals.Updated += len(change.Updated)
		report.Totals.Removed += len(change.Removed)
		report.Changes = append(report.Changes, change)
	}
	report.Warnings = append(im.resolved.Warnings.List(), im.warnings...)
	return report
}

func (im *importer) warnOfLoss(o outcome, removed int) {
	if removed > 0 && 2*removed > len(o.before.group.Members) {
		im.warn(o.source, fmt.Sprintf("%s loses most of its members: %d of %d", o.after.group.ID, removed, len(o.before.group.Members)))
	}
}

// judgeNewMembers warns of members that may be nobody. If one would take the place of the member that was
// probably meant, and its ID had to be completed, the import is refused: nobody is removed on a guess.
func (im *importer) judgeNewMembers(o outcome, change client.ImportChange) {
	removed := map[string]string{} // by canonical ID in lower case
	for _, id := range change.Removed {
		removed[strings.ToLower(uri.Canonical(id))] = id
	}
	replaces := func(id, meant, cause string) bool {
		lost, isLost := removed[strings.ToLower(meant)]
		if !isLost {
			return false
		}
		findings := &im.resolved.Warnings
		if im.resolved.Completed[id] || im.config.Strict {
			findings = &im.resolved.Problems
		}
		findings.AddCause("replaces"+cause, im.sourceOf(o, id), "%s would take the place of %s, and %s; correct it, or if that is meant, remove %[2]s first", id, lost, cause)
		return true
	}

	judged := map[string]bool{}
	for _, d := range doubtsAboutNewMembers(o.before.groupOrNil(), o.after.group, im.domains...) {
		id := d.member.IDs[0]
		judged[id] = true
		if !replaces(id, d.meant, d.cause) {
			im.resolved.Warnings.AddCause(d.cause, im.sourceOf(o, id), "%s", d)
		}
	}
	for _, added := range change.Added {
		if id := uri.Canonical(added); len(removed) > 0 && !judged[id] {
			replaces(id, id, "the two differ only in letter case, which counts")
		}
	}
}

// sourceOf returns the place that names a member of a group.
func (im *importer) sourceOf(o outcome, member string) string {
	if rows := im.rows[o.after.GroupID]; rows != nil {
		if i, listed := rows.at[member]; listed {
			return rows.sources[i]
		}
	}
	return o.source
}
