package groups

import (
	"cmp"
	"fmt"
	"strings"
	"time"

	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/groupdoc/groupedit"
	"github.com/mcx-gms/gms/internal/when"
	"github.com/mcx-gms/gms/internal/xdm"
	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// checkEnds refuses an end that is new and has passed. It warns when a write could cut off, or keep in, someone unawares. Before may be nil.
func checkEnds(t *xdm.Transaction, before, after *groupdoc.Group, report *schema.Report) {
	before = cmp.Or(before, &groupdoc.Group{})
	if before.FirstEnd().IsZero() && after.FirstEnd().IsZero() {
		return
	}
	if after.HasEnded(t.Now) && !after.Until.Equal(before.Until) {
		report.Add(schema.Constraint, after.Offset(), "the group would end at %s, and that is in the past", when.Format(after.Until))
	}
	for _, m := range after.Members {
		was, end := before.EntriesOf(m.IDs), m.Until()
		switch {
		case len(was) > 0 && was[0].Until().Equal(end):
		case m.HasEnded(t.Now):
			report.Add(schema.Constraint, m.Element().Start(), "the membership of %.200s would end at %s, and that is in the past", m.IDs[0], when.Format(end))
		case len(was) == 0 || t.Undoes != 0:
		case was[0].Until().IsZero():
			report.Add(schema.Advice, m.Element().Start(), "%.200s was a permanent member of %.200s, and will now be removed at %s", m.IDs[0], after.ID, when.Format(end))
		case end.IsZero() && !t.Composed:
			report.Add(schema.Advice, m.Element().Start(), "the entry of %.200s has lost its end, %s, so the membership is now permanent", m.IDs[0], when.Format(was[0].Until()))
		}
	}
}

// currentContent returns a group without the entries that have just ended, so that adding such a member again makes a new entry.
func currentContent(g *groupdoc.Group, now time.Time) (*groupdoc.Group, error) {
	doc, ended, err := groupedit.WithoutEnded(g, now)
	if err != nil || len(ended) == 0 {
		return g, err
	}
	return groupdoc.Read(doc, &schema.Report{}), nil
}

// WithoutLapsed returns a document that is brought back, by an import, a restore or an undo, less what has ended
// since. It returns nil for a temporary group that has ended. A constituent is released if its temporary group
// is among those that are left out, by canonical ID. What is no valid group is returned as it is.
func WithoutLapsed(doc *xmldoc.Document, now time.Time, leftOut map[string]bool) (rest *xmldoc.Document, warnings []string, err error) {
	if len(leftOut) == 0 && !strings.Contains(doc.String(), groupdoc.UntilAttribute.Space) {
		return doc, nil, nil
	}
	var report schema.Report
	if groupdoc.Schema.Validate(doc, &report); report.Has(schema.Invalid) {
		return doc, nil, nil
	}
	g := groupdoc.Read(doc, &report)
	if g.HasEnded(now) {
		return nil, []string{fmt.Sprintf("the temporary group %s ended at %s, so it is left out", g.ID, when.Format(g.Until))}, nil
	}
	if leftOut[g.RegroupedInto] {
		if doc, err = g.Released(); err != nil {
			return nil, nil, err
		}
		g = groupdoc.Read(doc, &report)
	}
	rest, ended, err := groupedit.WithoutEnded(g, now)
	switch len(ended) {
	case 0:
	case 1:
		warnings = append(warnings, fmt.Sprintf("the membership of %s in %s ended at %s, so it is left out", ended[0].IDs[0], g.ID, when.Format(ended[0].Until())))
	default:
		warnings = append(warnings, fmt.Sprintf("the memberships of %s and %d more in %s have ended, so they are left out", ended[0].IDs[0], len(ended)-1, g.ID))
	}
	return rest, warnings, err
}
