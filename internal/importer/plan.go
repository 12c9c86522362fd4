package importer

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/configdoc"
	"github.com/mcx-gms/gms/internal/files/roster"
	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/groups"
	"github.com/mcx-gms/gms/internal/mo"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/uri"
	"github.com/mcx-gms/gms/internal/users"
	"github.com/mcx-gms/gms/internal/users/userdoc"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xdm"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// plan is an import, understood as far as it can be without the store's lock.
type plan struct {
	Importer
	admin              auth.Identity
	owner              string
	items              []item
	problems, warnings []client.Problem

	// resolved has what was found of the rows, and rows holds them by canonical group ID.
	resolved *roster.Resolved
	rows     map[string]*groupRows
	// A member's domain is expected to be the server's, or that of most rows.
	serverDomain, usualDomain string
}

// item is one write of an import.
type item struct {
	source string
	at     xdm.Target
	// group is the canonical group ID, if any. With anywhere set, the group is written where it is already.
	group    string
	anywhere bool
	// eitherName says that the document came with no address, so it replaces one that is stored under its other name.
	eitherName bool
	// document gives the item's document. It is nil for a group that has only rows.
	document xcap.Edit
	// parsed is the document as it was given, if there is one.
	parsed *xmldoc.Document
}

// keys returns the item's path, and then its group ID if it has one.
func (it item) keys() []xdm.Key {
	keys := []xdm.Key{{Path: it.at.Ref.Path()}}
	if it.group != "" {
		keys = append(keys, xdm.Key{GroupID: it.group})
	}
	return keys
}

// namedFirst orders documents before those that may name them: templates before records, and lists before groups.
func namedFirst(a, b item) int {
	rank := func(it item) int {
		switch {
		case it.at.AUID == userdoc.TemplateKind.AUID:
			return 0
		case it.group == "":
			return 1
		}
		return 2
	}
	return cmp.Compare(rank(a), rank(b))
}

func (im Importer) newPlan(ctx context.Context, who auth.Identity, in client.Import) (*plan, error) {
	if err := groups.CheckOwner(in.Owner); err != nil {
		return nil, err
	}
	if err := uri.CheckDomain(in.Domain); err != nil && in.Domain != "" {
		return nil, refusal.BadRequest.New("the domain is %.80q; %v", in.Domain, err)
	}
	p := &plan{Importer: im, admin: who, owner: cmp.Or(in.Owner, who.Name()), rows: map[string]*groupRows{}}
	p.addDocuments(in.Documents)
	r, err := im.Documents.BeginReading(ctx, who)
	if err != nil {
		return nil, err
	}
	siteDomain, err := im.Groups.Policy.Users.SiteDomain(r)
	if err != nil {
		return nil, err
	}
	hasTemplates, err := users.HasTemplates(r)
	if err != nil {
		return nil, err
	}
	return p, p.addRows(in, roster.Site{
		Now: r.Now, EndsByTitle: hasTemplates || p.bringsTemplates(),
		Domain: strings.ToLower(cmp.Or(in.Domain, im.Groups.Policy.Domain, siteDomain)),
		Prune:  in.Prune,
		Groups: func() (all []roster.Group, err error) {
			err = im.Groups.EachName(ctx, func(id, name string) { all = append(all, roster.Group{ID: id, Name: name}) })
			return all, err
		},
	})
}

// bringsTemplates reports whether the import itself stores the default template, as an export of a server that is set up does.
func (p *plan) bringsTemplates() bool {
	path := userdoc.TemplateKind.Ref(userdoc.DefaultTemplate).Path()
	return slices.ContainsFunc(p.items, func(it item) bool { return it.at.Ref.Path() == path })
}

func (p *plan) addDocuments(documents []client.DocumentText) {
	sources := map[string]string{} // by group ID or path
	for i, text := range documents {
		source := cmp.Or(text.Source, text.Path, fmt.Sprint("document ", i+1))
		items, err := p.itemsOf(source, text)
		if err != nil {
			p.note(source, err)
		}
		for _, it := range items {
			name := cmp.Or(it.group, it.at.Ref.Path())
			if first, twice := sources[name]; twice {
				p.problems = append(p.problems, client.Problem{Source: source, Message: fmt.Sprintf("%s is also in %s; keep one", name, first)})
				continue
			}
			sources[name] = source
			p.items = append(p.items, it)
		}
	}
	slices.SortStableFunc(p.items, namedFirst)
}

func (p *plan) allProblems() []client.Problem {
	return append(p.problems, p.resolved.Problems.List()...)
}

func (p *plan) note(source string, refused error) {
	p.problems = append(p.problems, client.Problem{Source: source, Message: refusal.Of(refused).Message})
}

func (p *plan) warn(source, message string) {
	p.warnings = append(p.warnings, client.Problem{Source: source, Message: message})
}

func (p *plan) itemsOf(source string, text client.DocumentText) ([]item, error) {
	doc, err := xcap.ParseDocument(text.Body, p.Documents.Config().Limits)
	if err != nil {
		return nil, err
	}
	if !mo.IsTNDS(doc) {
		return p.place(source, text, doc)
	}
	text.Path = cmp.Or(text.Path, mo.AddressOf(doc))
	if doc, err = mo.ToConfiguration(doc); err != nil {
		return nil, err
	}
	items, err := p.place(source, text, doc)
	for i := range items {
		items[i].document = p.fromTree(source, doc)
	}
	return items, err
}

// fromTree is the edit for a document made from a management object, which holds less than a stored one may.
func (p *plan) fromTree(source string, doc *xmldoc.Document) xcap.Edit {
	return func(current *xcap.Version) (*xmldoc.Document, error) {
		if current == nil {
			return doc, nil
		}
		was, oldErr := mo.FromConfiguration(current.Doc)
		is, newErr := mo.FromConfiguration(doc)
		switch {
		case oldErr == nil && newErr == nil && was.TNDS() == is.TNDS():
			return current.Doc, nil
		case configdoc.HasKey(current.Doc) && !configdoc.HasKey(doc):
			return nil, refusal.Conflict.New("the stored document has a TLS tunnel key, and this tree would remove it; fetch the tree as an administrator")
		}
		p.warn(source, "the tree replaces a stored document, less its elements that feed no node; gms restore undoes that")
		return doc, nil
	}
}

// place finds where a document goes.
func (p *plan) place(source string, text client.DocumentText, doc *xmldoc.Document) ([]item, error) {
	if text.Path != "" {
		address, err := xcap.ParseAddress(text.Path)
		if err != nil || address.HasNode {
			return nil, refusal.BadRequest.New("%.200q is not the address of a document", text.Path)
		}
		it, err := p.itemAt(source, address.Ref, doc)
		if err != nil {
			return nil, err
		}
		return []item{it}, nil
	}

	usage := p.Documents.UsageOf(doc)
	if usage == nil {
		return nil, refusal.BadRequest.New("the root element is %.80s in the namespace %.200q, which is that of no document that gms stores", doc.Root().Name().Local, doc.Root().Name().Space)
	}
	file := text.Source[strings.LastIndexAny(text.Source, `/\`)+1:] // whichever system's folders stand before it
	docs, err := groupdoc.Split(doc)
	var items []item
	for _, doc := range docs {
		it, err := p.itemAt(source, usage.Home(p.owner, file, doc), doc)
		if err != nil {
			return nil, err
		}
		it.anywhere, it.eitherName = it.group != "", it.group == ""
		items = append(items, it)
	}
	return items, err
}

func (p *plan) itemAt(source string, ref xcap.Ref, doc *xmldoc.Document) (item, error) {
	if err := uri.Check(groupdoc.IDOf(doc)); err != nil && ref.AUID == groupdoc.AUID {
		return item{}, refusal.BadRequest.New("URI syntax error: the uri of list-service is %.80q; %v", groupdoc.IDOf(doc), err)
	}
	at, err := p.Documents.WritableTarget(p.admin, ref)
	return item{source: source, at: at, group: uri.Canonical(groupdoc.IDOf(doc)), document: xdm.Replacing(doc), parsed: doc}, err
}
