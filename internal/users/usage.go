package users

import (
	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/users/userdoc"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xdm"
	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// Usages returns those of the site's settings, templates, records and suspensions.
func (p *Policy) Usages() []*xdm.Usage {
	sites := newUsage(userdoc.SiteKind, func(doc *xmldoc.Document) xdm.Meaning { return &site{Site: userdoc.ReadSite(doc)} })

	templates := newUsage(userdoc.TemplateKind, func(doc *xmldoc.Document) xdm.Meaning {
		t := userdoc.ReadTemplate(doc)
		return &template{Template: t, elements: t.Elements()}
	})
	templates.Admit, templates.Remove = admitTemplate, p.removeTemplate

	records := newUsage(userdoc.RecordKind, func(doc *xmldoc.Document) xdm.Meaning { return &record{userdoc.ReadRecord(doc)} })
	records.Admit, records.Consequences = admitRecord, p.profileEvents

	suspensions := newUsage(userdoc.SuspensionKind, func(doc *xmldoc.Document) xdm.Meaning {
		return &suspension{Suspension: userdoc.ReadSuspension(doc)}
	})
	suspensions.Screen, suspensions.Admit, suspensions.Remove = p.screen, admitSuspension, keepSuspension

	suspensions.Consequences = p.decisionEvents
	sites.Describe, templates.Describe, records.Describe, suspensions.Describe = describeSiteChange, describeTemplateChange, describeRecordChange, p.describeSuspensionChange
	return []*xdm.Usage{sites, templates, records, suspensions}
}

// newUsage has what the four share: administrators write, and servers read too. A user reads its own record.
func newUsage(kind *userdoc.Kind, read func(*xmldoc.Document) xdm.Meaning) *xdm.Usage {
	mayReadTree := func(who auth.Identity, xui string) bool {
		return readsAll(who) || kind == userdoc.RecordKind && who.Is(xui)
	}
	u := &xdm.Usage{Usage: kind.Usage, Scope: auth.ConfigManagement}
	u.Locate = func(ref xcap.Ref) (xdm.Key, bool) { return xdm.Key{Path: ref.Path()}, kind.CanBeAt(ref) }
	u.Home = func(_, _ string, doc *xmldoc.Document) xcap.Ref { return kind.Home(doc) }
	u.Understand = func(d *xdm.Document, report *schema.Report) {
		d.Meaning = read(d.XML)
		if home := kind.Home(d.XML); home != d.Ref {
			report.Add(schema.Constraint, d.XML.Root().Start(), "this document belongs at %s", home.Path())
		}
	}
	u.View = func(_ *xdm.Reader, who auth.Identity, ref xcap.Ref, d *xdm.Document) (xcap.Version, error) {
		if !mayReadTree(who, ref.XUI) {
			return xcap.Version{}, notForUsers(who)
		}
		return xdm.WholeView(ref, d)
	}
	u.MayWrite = func(who auth.Identity, _ xcap.Ref, _ *xdm.Document) error { return requireAdmin(who) }
	u.MayReadTree = mayReadTree
	u.IsFolder = func(ref xcap.Ref) bool { return ref.Folder == "" && ref.XUI == kind.Ref(ref.XUI).XUI }
	return u
}

func readsAll(who auth.Identity) bool { return who.Has(auth.Admin | auth.Server) }

func notForUsers(who auth.Identity) error {
	return refusal.Forbidden.New("%s may not read this: other users and templates are for administrators and MC service servers", who.Name())
}

func requireAdmin(who auth.Identity) error {
	if err := who.Require(auth.ConfigManagement); err != nil {
		return err
	}
	if !who.Has(auth.Admin) {
		return refusal.Forbidden.New("users, templates and the site's settings are changed by administrators")
	}
	return nil
}

func admitRecord(t *xdm.Transaction, _, after *xdm.Document, _ *schema.Report) error {
	if name := meaningOf[*record](after).Template; name != "" {
		return requireTemplate(t.Reader, name)
	}
	return nil
}
