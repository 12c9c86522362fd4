package xdm

import (
	"cmp"
	"slices"
	"strings"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/reslist"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

var (
	listsXCAP = xcap.Usage{
		AUID: reslist.AUID, MediaType: reslist.MediaType, Namespace: string(reslist.Namespace),
		Prefixes: map[string]string{"rl": string(reslist.Namespace)}, Schema: reslist.Schema,
	}
	listsUsage = &usage{Usage: listsXCAP, stored: lists{}}
)

// lists is the policy of resource lists (RFC 4826 §3.4).
type lists struct{}

func (lists) locate(ref xcap.Ref) (key, bool) { return inUserTree(ref) }

func (lists) alias(_ *reading, _ auth.Identity, ref xcap.Ref) (xcap.Ref, error) { return ref, nil }

func (lists) fallback(xcap.Ref) (key, bool) { return key{}, false }

func (lists) home(owner, file string, _ *xmldoc.Document) xcap.Ref {
	return xcap.Ref{AUID: reslist.AUID, XUI: owner, Name: cmp.Or(strings.TrimSuffix(baseName(file), ".xml"), "index")}
}

func (lists) view(_ *reading, who auth.Identity, ref xcap.Ref, d *document) (xcap.Version, error) {
	if ref.XUI != "" && !readsTree(who, ref.XUI) {
		return xcap.Version{}, refusal.Forbidden.New("%s may not read the lists of another user", who.Name())
	}
	return whole(ref, d)
}

func (lists) reduced(_ auth.Identity, d *document) (xcap.Version, error) { return *d.version(), nil }

func (lists) awaits(who auth.Identity, ref xcap.Ref) bool {
	_, ok := inUserTree(ref)
	return ok && readsTree(who, ref.XUI)
}

func (lists) mayWrite(who auth.Identity, ref xcap.Ref, _ *document) error {
	if !ownsTree(who, ref.XUI) {
		return refusal.Forbidden.New("%s may write lists only in its own tree", who.Name())
	}
	return nil
}

func (lists) understand(d *document, report *schema.Report) {
	d.lists = reslist.Read(d.xml, report)
	for _, list := range d.lists {
		for _, address := range slices.Concat(list.Externals, list.EntryRefs) {
			d.refer(address)
		}
	}
}

func (lists) admit(*transaction, *document, *document, *schema.Report) error { return nil }

func (l lists) remove(t *transaction, ref xcap.Ref, d *document, conditions xcap.Preconditions) error {
	if err := l.mayWrite(t.who, ref, d); err != nil {
		return err
	}
	return t.deleteIf(ref, d, conditions)
}
