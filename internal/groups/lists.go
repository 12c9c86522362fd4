package groups

import (
	"cmp"
	"slices"
	"strings"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/groupdoc/membership"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/reslist"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xdm"
	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// listsUsage is that of resource lists (RFC 4826 §3.4), from which groups take members.
func (p Policy) listsUsage() *xdm.Usage {
	return &xdm.Usage{
		Usage:     membership.ListsUsage,
		Addresses: xdm.Addresses{Home: homeOfLists},
		Reading:   xdm.Reading{Understand: understandLists, View: viewLists},
		Writing:   xdm.Writing{MayWrite: mayWriteLists, Describe: p.describeLists, ChangedNames: changedNamesOfLists},
		Following: xdm.Following{NamedBy: []string{groupdoc.AUID, reslist.AUID}},
	}
}

// homeOfLists names the document after its file.
func homeOfLists(owner, file string, _ *xmldoc.Document) xcap.Ref {
	name := strings.TrimSuffix(file, ".xml")
	return xcap.Ref{AUID: reslist.AUID, XUI: owner, Name: cmp.Or(name, "index")}
}

func understandLists(d *xdm.Document, report *schema.Report) {
	d.Meaning = membership.NewLists(d.XML, d.XUI, report)
}

func viewLists(_ *xdm.Reader, who auth.Identity, ref xcap.Ref, d *xdm.Document) (xcap.Version, error) {
	if ref.XUI != "" && !xdm.ReadsTree(who, ref.XUI) {
		return xcap.Version{}, refusal.Forbidden.New("%s may not read the lists of another user", who.Name())
	}
	return xdm.WholeView(ref, d)
}

func mayWriteLists(who auth.Identity, ref xcap.Ref, _ *xdm.Document) error {
	if !xdm.OwnsTree(who, ref.XUI) {
		return refusal.Forbidden.New("%s may write lists only in its own tree", who.Name())
	}
	return nil
}

// changedNamesOfLists counts a percent-escaped entry that stays as new. An earlier
// release indexed it as it is written, so its right row may be missing.
func changedNamesOfLists(before, after *xdm.Document) (was, is []string) {
	old := before.Meaning.(*membership.Lists)
	escaped := map[string]bool{}
	for _, list := range old.ByElement {
		for _, id := range list.Escaped {
			escaped[id] = true
		}
	}
	is = after.Meaning.Names()
	staysEscaped := map[string]bool{}
	for _, name := range is {
		if escaped[name] {
			staysEscaped[name] = true
		}
	}
	return slices.DeleteFunc(old.Names(), func(name string) bool { return staysEscaped[name] }), is
}
