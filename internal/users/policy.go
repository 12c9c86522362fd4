package users

import (
	"cmp"
	"slices"

	"github.com/mcx-gms/gms/internal/configdoc"
	"github.com/mcx-gms/gms/internal/replica"
	"github.com/mcx-gms/gms/internal/users/userdoc"
	"github.com/mcx-gms/gms/internal/xdm"
	"github.com/mcx-gms/gms/internal/xdm/configuration"
)

// Policy is what one server decides about users. Its exported methods check no access.
type Policy struct {
	suspensions *replica.Catalog[*suspensionIndex]
	directory   *replica.Catalog[*directory]
	written     *writtenProfiles
}

// NewPolicy returns a policy that keeps up to so many bytes of derived profiles.
func NewPolicy(cacheBytes int) *Policy {
	return &Policy{suspensions: newSuspensionCatalog(), directory: newDirectoryCatalog(), written: newWrittenProfiles(cacheBytes)}
}

// template is a template with what it means for profiles.
type template struct {
	userdoc.Template
	namesNothing
	elements map[string]bool
}

type record struct{ userdoc.Record }

// Names lets the membership index find the users of a template.
func (r *record) Names() []string {
	if r.Template == "" {
		return nil
	}
	return []string{userdoc.TemplateKind.Ref(r.Template).Path()}
}

func (r *record) NamesAny(names []string) bool {
	own := r.Names()
	return len(own) > 0 && slices.Contains(names, own[0])
}

type site struct {
	userdoc.Site
	namesNothing
}

type suspension struct {
	userdoc.Suspension
	namesNothing
}

type namesNothing struct{}

func (namesNothing) Names() []string        { return nil }
func (namesNothing) NamesAny([]string) bool { return false }

// meaningOf returns what a document of one of this package's usages says; nil for a nil one.
func meaningOf[T *template | *record | *site | *suspension](d *xdm.Document) T {
	if d == nil {
		return nil
	}
	return d.Meaning.(T)
}

func find(r *xdm.Reader, kind *userdoc.Kind, subject string) (*xdm.Document, error) {
	return r.Find(xdm.Key{Path: kind.Ref(subject).Path()})
}

func findTemplate(r *xdm.Reader, name string) (*template, error) {
	d, err := find(r, userdoc.TemplateKind, name)
	return meaningOf[*template](d), err
}

// findRecord returns a user's record. One that has none gets an empty one.
func findRecord(r *xdm.Reader, id string) (rec userdoc.Record, exists bool, err error) {
	d, err := find(r, userdoc.RecordKind, id)
	if d == nil {
		return userdoc.Record{ID: id}, false, err
	}
	return meaningOf[*record](d).Record, true, nil
}

// HasTemplates reports whether there is a default template, without which the server derives no profile.
func HasTemplates(r *xdm.Reader) (bool, error) {
	t, err := findTemplate(r, userdoc.DefaultTemplate)
	return t != nil, err
}

// templateOf returns the template in the first record of some IDs, or else the default. It is nil if the server has no templates.
func templateOf(r *xdm.Reader, ids ...string) (*template, error) {
	usual, err := findTemplate(r, userdoc.DefaultTemplate)
	if usual == nil {
		return nil, err
	}
	for _, id := range ids {
		rec, _, err := findRecord(r, id)
		if err != nil {
			return nil, err
		}
		if rec.Template != "" {
			own, err := findTemplate(r, rec.Template)
			return cmp.Or(own, usual), err
		}
	}
	return usual, nil
}

// SiteDomain returns the domain that gms init stored; "" if that has not run.
func (*Policy) SiteDomain(r *xdm.Reader) (string, error) {
	d, err := find(r, userdoc.SiteKind, "")
	if d == nil {
		return "", err
	}
	return meaningOf[*site](d).Domain, nil
}

// MayCreateGroups reports whether the template of the user with some IDs allows that.
func (*Policy) MayCreateGroups(r *xdm.Reader, ids []string) (bool, error) {
	t, err := templateOf(r, ids...)
	return t != nil && t.Allows(userdoc.CreateGroups), err
}

// Profiles returns the rights in a user's stored profiles of one service, or else those in its derived one.
func (*Policy) Profiles(r *xdm.Reader, kind *configdoc.Kind, ids []string) ([]configdoc.UserProfile, error) {
	stored, err := configuration.StoredProfiles(r, kind, ids...)
	if err != nil {
		return nil, err
	}
	var profiles []configdoc.UserProfile
	for _, d := range stored {
		profiles = append(profiles, configuration.ProfileOf(d))
	}
	if len(profiles) > 0 {
		return profiles, nil
	}
	t, err := templateOf(r, ids...)
	if t == nil {
		return nil, err
	}
	return []configdoc.UserProfile{{Service: kind.Service, Allowed: t.elements}}, err
}
