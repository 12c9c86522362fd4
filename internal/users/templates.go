package users

import (
	"cmp"
	"context"
	"strings"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/users/userdoc"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xdm"
	"github.com/mcx-gms/gms/internal/xml/schema"
)

// maxTemplates lets every template be listed on one page.
const maxTemplates = 1000

func listTemplates(r *xdm.Reader) ([]xcap.Ref, error) {
	return r.ListFolder(userdoc.TemplateKind.Ref("").Path(), maxTemplates+1)
}

func describeTemplate(d *xdm.Document) client.Template {
	t := meaningOf[*template](d)
	return client.Template{Name: t.Name, Rights: t.Rights, Default: t.Name == userdoc.DefaultTemplate, ETag: xcap.Quote(d.ETag())}
}

// Templates returns every template and every right. It is for administrators and servers.
func (s *Service) Templates(ctx context.Context, who auth.Identity) (client.TemplateList, error) {
	list := client.TemplateList{Templates: []client.Template{}}
	r, err := s.beginReading(ctx, who, false)
	if err != nil {
		return list, err
	}
	refs, err := listTemplates(r)
	for _, ref := range refs {
		d, err := r.Find(xdm.Key{Path: ref.Path()})
		if err != nil {
			return list, err
		} else if d != nil {
			list.Templates = append(list.Templates, describeTemplate(d))
		}
	}
	for _, right := range userdoc.Rights() {
		list.Rights = append(list.Rights, client.Right{Name: right.Name, Title: right.Title, Elements: append([]string{}, right.Elements...)})
	}
	return list, err
}

// Template returns one template.
func (s *Service) Template(ctx context.Context, who auth.Identity, name string) (client.Template, error) {
	r, err := s.beginReading(ctx, who, false)
	if err != nil {
		return client.Template{}, err
	}
	d, err := findExistingTemplate(r, name, refusal.NotFound)
	if err != nil {
		return client.Template{}, err
	}
	return describeTemplate(d), nil
}

// findExistingTemplate refuses a template that does not exist, with a refusal of some kind that names those that do.
func findExistingTemplate(r *xdm.Reader, name string, missing refusal.Kind) (*xdm.Document, error) {
	if userdoc.CheckTemplateName(name) == nil {
		if d, err := find(r, userdoc.TemplateKind, name); d != nil || err != nil {
			return d, err
		}
	}
	refs, err := listTemplates(r)
	if err != nil {
		return nil, err
	} else if len(refs) == 0 {
		return nil, missing.New("there is no template %.80q, nor any other; gms init makes the first two", name)
	}
	var names []string
	for _, ref := range refs {
		names = append(names, ref.Name)
	}
	return nil, missing.New("there is no template %.80q; the templates are %.500s", name, strings.Join(names, ", "))
}

func requireTemplate(r *xdm.Reader, name string) error {
	_, err := findExistingTemplate(r, name, refusal.Conflict)
	return err
}

// ChangedTemplate is a template as a write left it.
type ChangedTemplate struct {
	client.Template
	Created  bool
	Warnings []string
}

// PutTemplate creates a template, or replaces its rights.
func (s *Service) PutTemplate(ctx context.Context, admin auth.Identity, name string, conditions xcap.Preconditions, rights []string) (changed ChangedTemplate, err error) {
	changed.Warnings, err = s.transact(ctx, admin, func(e *edit) error {
		next, err := userdoc.NewTemplate(name, rights)
		if err != nil {
			return err
		}
		current, err := find(e.Reader, userdoc.TemplateKind, name)
		if err := cmp.Or(err, conditions.Check(current.Version())); err != nil {
			return err
		}
		for _, right := range userdoc.Rights() {
			if current != nil && right.CallsForHelp() && meaningOf[*template](current).Allows(right.Name) && !next.Allows(right.Name) {
				e.warn("the users of %s can no longer %s", name, right.Title)
			}
		}
		doc, err := next.Document()
		if err := e.write(userdoc.TemplateKind.Ref(name), doc, err); err != nil {
			return err
		}
		written, err := findExistingTemplate(e.Reader, name, refusal.Internal)
		if err == nil {
			changed.Template, changed.Created = describeTemplate(written), current == nil
		}
		return err
	})
	return changed, err
}

func admitTemplate(t *xdm.Transaction, before, _ *xdm.Document, _ *schema.Report) error {
	if before != nil {
		return nil
	}
	refs, err := listTemplates(t.Reader)
	if len(refs) >= maxTemplates {
		return refusal.Conflict.New("the server has its limit of %d templates; delete one first", maxTemplates)
	}
	return err
}

// DeleteTemplate deletes a template that no user has.
func (s *Service) DeleteTemplate(ctx context.Context, admin auth.Identity, name string, conditions xcap.Preconditions) error {
	_, err := s.transact(ctx, admin, func(e *edit) error {
		d, err := findExistingTemplate(e.Reader, name, refusal.NotFound)
		if err != nil {
			return err
		}
		return s.policy.removeTemplate(e.Transaction, d.Ref, d, conditions)
	})
	return err
}

// removeTemplate keeps a template that some user's profile rests on.
func (p *Policy) removeTemplate(t *xdm.Transaction, ref xcap.Ref, d *xdm.Document, conditions xcap.Preconditions) error {
	if err := requireAdmin(t.Who); err != nil {
		return err
	} else if d == nil {
		return xcap.NoDocument(ref)
	}
	domain, err := p.SiteDomain(t.Reader)
	if err != nil {
		return err
	} else if domain != "" && ref.Name == userdoc.DefaultTemplate {
		return refusal.Conflict.New("%s is the default template, and without it no radio would have a profile; change its rights instead", ref.Name)
	}
	holders, err := t.ListHolders([]string{d.Path})
	if err != nil {
		return err
	}
	for _, path := range holders {
		holder, err := t.Find(xdm.Key{Path: path})
		if err != nil {
			return err
		} else if holder != nil && holder.Ref.AUID == userdoc.RecordKind.AUID && holder.NamesAny([]string{d.Path}) {
			return refusal.Conflict.New("%s has the template %s, and others may too; give them another first", holder.XUI, ref.Name)
		}
	}
	return t.DeleteIf(ref, d, conditions)
}

// WithTemplate returns the edit that gives a user's record a template, for an import. It is nil if the user has that template already.
func WithTemplate(r *xdm.Reader, id, name string) (xcap.Edit, error) {
	if err := requireTemplate(r, name); err != nil {
		return nil, err
	}
	rec, _, err := findRecord(r, id)
	if err != nil || rec.TemplateName() == name {
		return nil, err
	}
	rec.Template = name
	doc, err := rec.Document()
	return xdm.Replacing(doc), err
}
