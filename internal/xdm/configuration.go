package xdm

import (
	"strings"
	"sync"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/configdoc"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/store"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// The usages of TS 24.484.
var (
	initialUEUsage = configurationUsage(configdoc.InitialUE)
	ueUsage        = configurationUsage(configdoc.UE)
	profileUsage   = configurationUsage(configdoc.Profile)
	serviceUsage   = configurationUsage(configdoc.Service)
)

func configurationUsage(kind *configdoc.Kind) *usage {
	return &usage{
		Usage: xcap.Usage{
			AUID: kind.AUID, MediaType: kind.MediaType, Namespace: string(kind.Namespace), Prefixes: kind.Prefixes, Schema: kind.Schema,
			HasStandIns: kind == configdoc.Profile,
		},
		scope: auth.ConfigManagement,
		// A device reads it to learn where to log in.
		public: kind == configdoc.InitialUE,
		stored: configuration{kind},
	}
}

// configuration is the policy of one kind of configuration document.
type configuration struct{ kind *configdoc.Kind }

func (c configuration) isForDevices() bool {
	return c.kind == configdoc.InitialUE || c.kind == configdoc.UE
}

func (c configuration) locate(ref xcap.Ref) (key, bool) {
	k, inTree := inUserTree(ref)
	if c.kind == configdoc.Service {
		organisation := ref.Folder == "" || xcap.IsSegment(ref.Folder) && !strings.Contains(ref.Folder, "/")
		return k, ref.XUI == "" && organisation && ref.Name == configdoc.ServiceName
	}
	return k, inTree || c.isForDevices() && ref == xcap.Ref{AUID: ref.AUID, Name: configdoc.DefaultName}
}

// alias is a document's other name, if it is stored under that one.
func (c configuration) alias(r *reading, _ auth.Identity, ref xcap.Ref) (xcap.Ref, error) {
	name, hasOther := c.kind.OtherName(ref.Name)
	if !hasOther {
		return ref, nil
	}
	other := ref
	other.Name = name
	if d, err := r.find(key{path: other.Path()}); d == nil {
		return ref, err
	}
	return other, nil
}

// fallback is what a device with no document of its own reads.
func (c configuration) fallback(ref xcap.Ref) (key, bool) {
	_, inTree := inUserTree(ref)
	return key{path: xcap.Ref{AUID: ref.AUID, Name: configdoc.DefaultName}.Path()}, inTree && c.isForDevices()
}

func (c configuration) home(_, _ string, doc *xmldoc.Document) xcap.Ref {
	xui, name := c.kind.Home(doc)
	return xcap.Ref{AUID: c.kind.AUID, XUI: xui, Name: name}
}

func (c configuration) mayRead(who auth.Identity, xui string) bool {
	return xui == "" || c.kind == configdoc.InitialUE || c.kind == configdoc.UE && configdoc.IsDevice(xui) || readsTree(who, xui)
}

func (c configuration) view(r *reading, who auth.Identity, ref xcap.Ref, d *document) (xcap.Version, error) {
	switch {
	case c.kind == configdoc.Profile && who.Name() == "":
		return r.standIn(who, ref)
	case !c.mayRead(who, ref.XUI):
		return xcap.Version{}, refusal.Forbidden.New("%s may not read the configuration of another user", who.Name())
	// The document's own tree counts, or everyone could read the default's secrets in theirs.
	case d == nil || readsTree(who, d.XUI) && who.Require(auth.ConfigManagement) == nil:
		return whole(ref, d)
	}
	return c.reduced(who, d)
}

func (c configuration) reduced(_ auth.Identity, d *document) (xcap.Version, error) {
	return d.withoutSecrets()
}

func (c configuration) awaits(who auth.Identity, ref xcap.Ref) bool {
	_, ok := c.locate(ref)
	return ok && c.mayRead(who, ref.XUI)
}

// mayWrite keeps even a user's own profile from it: that holds its rights.
func (configuration) mayWrite(who auth.Identity, _ xcap.Ref, _ *document) error {
	err := who.Require(auth.ConfigManagement)
	if err == nil && !who.Has(auth.Admin) {
		return refusal.Forbidden.New("configuration documents are written by administrators")
	}
	return err
}

func (c configuration) understand(d *document, report *schema.Report) {
	c.kind.Check(d.xml, report)
	d.withoutSecrets = sync.OnceValues(func() (xcap.Version, error) { return d.reducedTo(configdoc.WithoutSecrets(d.xml)) })
}

func (configuration) admit(*transaction, *document, *document, *schema.Report) error { return nil }

func (c configuration) remove(t *transaction, ref xcap.Ref, d *document, conditions xcap.Preconditions) error {
	if err := c.mayWrite(t.who, ref, d); err != nil {
		return err
	}
	return t.deleteIf(ref, d, conditions)
}

// mayRegroup reports whether a user has the regroup right, by its role or by the profile that counts.
func (r *reading) mayRegroup(who auth.Identity) (bool, error) {
	const mostProfiles = 1024 // their index is a byte
	if who.Has(auth.Admin | auth.Regroup) {
		return true, nil
	}
	var profiles []configdoc.UserProfile
	for _, id := range who.IDs {
		entries, err := r.store.Below(r.ctx, xcap.Ref{AUID: configdoc.Profile.AUID, XUI: id}.Path(), "", mostProfiles)
		if err != nil {
			return false, store.Unavailable(err)
		}
		for _, entry := range entries {
			if d, err := r.find(key{path: entry.Path}); err != nil {
				return false, err
			} else if d != nil {
				profiles = append(profiles, configdoc.ReadProfile(d.xml))
			}
		}
	}
	return configdoc.AllowsRegroup(profiles), nil
}
