package console

import (
	"fmt"
	"net/http"
	"strings"
	"time"

	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/groups"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/when"
)

type revisionPage struct {
	historyHead
	historyRow
	Difference versionDifference
}

func (c *Console) revision(w http.ResponseWriter, r request) error {
	n, err := revisionNumber(r.param("revision"))
	if err != nil {
		return err
	}
	// The page exists only for a revision that this caller's history lists.
	ref := groups.Ref(r.group())
	listed, err := c.Documents.History(r.Context(), r.who, ref, n+1, 1)
	if err != nil {
		return err
	}
	if len(listed) == 0 || listed[0].Revision != n {
		return refusal.NotFound.New("revision %d is no change to this group that is still kept", n)
	}
	compared, err := c.Documents.Compare(r.Context(), r.who, ref, 0, n)
	if err != nil {
		return err
	}
	page := revisionPage{historyRow: historyRow{Revision: compared.Change}}
	if page.historyHead, err = c.historyHeadOf(r); err != nil {
		return err
	}
	page.Current = page.View != nil && page.View.ETag == compared.Change.ETag
	if page.Difference, err = compareVersions(groups.ContentOf(compared.Before), groups.ContentOf(compared.After)); err != nil {
		return err
	}
	return render(c, w, r, http.StatusOK, "historydiff", fmt.Sprintf("Revision %d of %s", n, r.group()), page)
}

// versionDifference is how two versions of a group differ, in words and line by line.
type versionDifference struct {
	Parts []namedChange
	Lines []diffLine
}

// namedChange is one kind of change, with the first names that it affects. More counts the rest.
type namedChange struct {
	Label string
	Names []string
	More  int
}

func withChange(parts []namedChange, label string, names ...string) []namedChange {
	if len(names) == 0 {
		return parts
	}
	shown := min(len(names), 200)
	return append(parts, namedChange{label, names[:shown], len(names) - shown})
}

func withNames(parts []namedChange, noun string, names groups.Names) []namedChange {
	parts = withChange(parts, noun+" added", names.Added...)
	parts = withChange(parts, noun+" changed", names.Changed...)
	return withChange(parts, noun+" removed", names.Removed...)
}

// compareVersions describes a change. before is nil for a creation, and after is nil for a deletion.
func compareVersions(before, after *groupdoc.Group) (versionDifference, error) {
	d := groups.Compare(before, after)
	parts := withNames(nil, "Members", d.Members)
	if d.OldName != d.NewName {
		parts = withChange(parts, "Name", fmt.Sprintf("from “%s” to “%s”", d.OldName, d.NewName))
	}
	if !d.OldUntil.Equal(d.NewUntil) {
		parts = withChange(parts, "End", "from "+endWords(d.OldUntil)+" to "+endWords(d.NewUntil))
	}
	parts = withNames(parts, "Rules", d.Rules)
	parts = withNames(parts, "Settings", d.Settings)
	parts = withChange(parts, "Released from", strings.Fields(d.ReleasedFrom)...)
	parts = withChange(parts, "Regrouped into", strings.Fields(d.RegroupedInto)...)
	lines, err := diffLines(textOf(before), textOf(after))
	return versionDifference{Parts: parts, Lines: lines}, err
}

func textOf(g *groupdoc.Group) string {
	if g == nil {
		return ""
	}
	return g.Document().String()
}

func endWords(end time.Time) string {
	if end.IsZero() {
		return "no end"
	}
	return when.Format(end.UTC())
}
