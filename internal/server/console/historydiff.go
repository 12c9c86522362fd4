package console

import (
	"fmt"
	"net/http"
	"reflect"
	"slices"
	"strings"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/groupdoc/groupedit"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xdm"
	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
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
	ctx, ref := r.Context(), xdm.GroupRef(r.group())
	found, err := c.Documents.History(ctx, r.who, ref, n+1, 1)
	if err != nil {
		return err
	}
	if len(found) == 0 || found[0].Revision != n {
		return refusal.NotFound.New("revision %d is no change to this group that is still kept", n)
	}
	var before, after xcap.Version
	if !found[0].Created() {
		if before, err = c.Documents.Previous(ctx, r.who, ref, n); err != nil {
			return err
		}
	}
	if found[0].ETag != "" {
		if after, err = c.Documents.Revision(ctx, r.who, ref, n); err != nil {
			return err
		}
	}
	page := revisionPage{historyRow: historyRow{Revision: found[0]}}
	if page.historyHead, err = c.historyHeadOf(r); err != nil {
		return err
	}
	page.Current = page.View != nil && page.View.ETag == after.ETag
	if page.Difference, err = compareVersions(before.Doc, after.Doc); err != nil {
		return err
	}
	return render(c, w, r, http.StatusOK, "historydiff", fmt.Sprintf("Revision %d of %s", n, r.group()), page)
}

// versionDifference is how two versions of a group differ, in words and line by line.
type versionDifference struct {
	Parts []namedChange
	Lines []diffLine
}

// namedChange is one kind of change, and the first of the things that it befell.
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

func memberChanges(added, updated, removed []string) []namedChange {
	parts := withChange(nil, "Members added", added...)
	parts = withChange(parts, "Members changed", updated...)
	return withChange(parts, "Members removed", removed...)
}

// compareVersions takes nil for the far side of a creation or a deletion.
func compareVersions(from, to *xmldoc.Document) (versionDifference, error) {
	was, oldText := versionOrNone(from)
	is, newText := versionOrNone(to)
	parts := memberChanges(groupedit.CompareMembers(was, is))
	if from != nil && to != nil {
		if was.Name != is.Name {
			parts = withChange(parts, "Name", fmt.Sprintf("from “%s” to “%s”", was.Name, is.Name))
		}
		parts = withKeyedChanges(parts, "Rules", versionRules(was), versionRules(is))
		parts = withKeyedChanges(parts, "Settings", groupedit.Settings(was), groupedit.Settings(is))
		if was.RegroupedInto != is.RegroupedInto {
			parts = withChange(parts, "Released from", strings.Fields(was.RegroupedInto)...)
			parts = withChange(parts, "Regrouped into", strings.Fields(is.RegroupedInto)...)
		}
	}
	lines, err := diffLines(oldText, newText)
	return versionDifference{Parts: parts, Lines: lines}, err
}

func versionOrNone(doc *xmldoc.Document) (*groupdoc.Group, string) {
	if doc == nil {
		return &groupdoc.Group{}, ""
	}
	return groupdoc.Read(doc, &schema.Report{}), doc.String()
}

func versionRules(g *groupdoc.Group) map[string]client.Rule {
	byID := map[string]client.Rule{}
	for _, rule := range groupedit.Rules(g) {
		byID[rule.ID] = rule
	}
	return byID
}

func withKeyedChanges[V any](parts []namedChange, noun string, was, is map[string]V) []namedChange {
	names := map[string][]string{}
	for key, value := range is {
		if old, had := was[key]; !had {
			names["added"] = append(names["added"], key)
		} else if !reflect.DeepEqual(old, value) {
			names["changed"] = append(names["changed"], key)
		}
	}
	for key := range was {
		if _, has := is[key]; !has {
			names["removed"] = append(names["removed"], key)
		}
	}
	for _, verb := range []string{"added", "changed", "removed"} {
		slices.Sort(names[verb])
		parts = withChange(parts, noun+" "+verb, names[verb]...)
	}
	return parts
}
