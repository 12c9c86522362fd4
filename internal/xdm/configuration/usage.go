package configuration

import (
	"strings"
	"sync"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/configdoc"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xdm"
	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// Usages returns one for each kind of configuration document.
func Usages(startUp *StartUp) []*xdm.Usage {
	var usages []*xdm.Usage
	for _, kind := range configdoc.Kinds() {
		usages = append(usages, policy{kind, startUp}.usage())
	}
	return usages
}

// policy decides about one kind of document.
type policy struct {
	kind    *configdoc.Kind
	startUp *StartUp
}

func (p policy) usage() *xdm.Usage {
	k := p.kind
	return &xdm.Usage{
		Usage: xcap.Usage{
			AUID: k.AUID, MediaType: k.MediaType, Namespace: string(k.Namespace), Prefixes: k.Prefixes, Schema: k.Schema,
			HasStandIns: k.Class == configdoc.ProfileClass,
		},
		Scope: auth.ConfigManagement,
		// A device reads it to learn where to log in.
		Public:    k.Class == configdoc.InitialUEClass,
		Addresses: xdm.Addresses{Locate: p.locate, Alias: p.alias, Home: p.home},
		Reading:   xdm.Reading{Understand: p.understand, Fallback: p.fallback, View: p.view, Reduced: reduced},
		Writing:   xdm.Writing{MayWrite: mayWrite},
		Following: xdm.Following{MayReadTree: p.mayReadTree, IsFolder: p.isFolder, CompleteFolder: p.completeFolder, ReadAcrossTrees: p.kind.IsForDevices()},
	}
}

func (p policy) isFolder(ref xcap.Ref) bool {
	if p.kind.Class == configdoc.ServiceClass {
		// The global tree may have a folder for each organisation.
		return ref.XUI == "" && (ref.Folder == "" || xcap.IsSegment(ref.Folder) && !strings.Contains(ref.Folder, "/"))
	}
	return ref.Folder == "" && (ref.XUI != "" || p.kind.IsForDevices())
}

func (p policy) locate(ref xcap.Ref) (xdm.Key, bool) {
	hasName := xcap.IsSegment(ref.Name)
	if p.kind.Class == configdoc.ServiceClass {
		hasName = ref.Name == configdoc.ServiceName
	} else if ref.XUI == "" {
		hasName = ref.Name == configdoc.DefaultName
	}
	return xdm.Key{Path: ref.Path()}, p.isFolder(ref) && hasName
}

// alias is a document's other name, if it is stored under that one.
func (p policy) alias(r *xdm.Reader, _ auth.Identity, ref xcap.Ref) (xcap.Ref, error) {
	name, hasOther := p.kind.OtherName(ref.Name)
	if !hasOther {
		return ref, nil
	}
	other := ref
	other.Name = name
	if d, err := r.Find(xdm.Key{Path: other.Path()}); d == nil {
		return ref, err
	}
	return other, nil
}

func (p policy) home(_, _ string, doc *xmldoc.Document) xcap.Ref {
	xui, name := p.kind.Home(doc)
	return xcap.Ref{AUID: p.kind.AUID, XUI: xui, Name: name}
}

// fallback is what a device with no document of its own reads.
func (p policy) fallback(r *xdm.Reader, ref xcap.Ref) (*xdm.Document, error) {
	if _, inTree := xdm.InUserTree(ref); !inTree || !p.kind.IsForDevices() {
		return nil, nil
	}
	return r.Find(xdm.Key{Path: xcap.Ref{AUID: ref.AUID, Name: configdoc.DefaultName}.Path()})
}

// completeFolder lists the default in the empty folder of a device, which names its document after itself.
func (p policy) completeFolder(_ *xdm.Reader, folder xcap.Ref, stored []xcap.Ref) ([]xcap.Ref, error) {
	if len(stored) > 0 || !configdoc.IsDevice(folder.XUI) {
		return stored, nil
	}
	return []xcap.Ref{{AUID: folder.AUID, XUI: folder.XUI, Name: folder.XUI}}, nil
}

func (p policy) mayReadTree(who auth.Identity, xui string) bool {
	return xui == "" || p.kind.Class == configdoc.InitialUEClass || p.kind.Class == configdoc.UEClass && configdoc.IsDevice(xui) || xdm.ReadsTree(who, xui)
}

func (p policy) view(r *xdm.Reader, who auth.Identity, ref xcap.Ref, d *xdm.Document) (xcap.Version, error) {
	switch {
	case p.kind.Class == configdoc.ProfileClass && who.Name() == "":
		return p.startUp.standIn(r, who, ref)
	case !p.mayReadTree(who, ref.XUI):
		return xcap.Version{}, refusal.Forbidden.New("%s may not read the configuration of another user", who.Name())
	// The document's own tree counts, or everyone could read the default's secrets in theirs.
	case d == nil || xdm.ReadsTree(who, d.XUI) && who.Require(auth.ConfigManagement) == nil:
		return xdm.WholeView(ref, d)
	}
	return reduced(who, d)
}

// meaning is what is kept with a configuration document.
type meaning struct {
	withoutSecrets func() (xcap.Version, error)
}

func (*meaning) Names() []string { return nil }

func (p policy) understand(d *xdm.Document, report *schema.Report) {
	p.kind.Check(d.XML, report)
	d.Meaning = &meaning{withoutSecrets: sync.OnceValues(func() (xcap.Version, error) { return d.ReducedTo(configdoc.WithoutSecrets(d.XML)) })}
}

func reduced(_ auth.Identity, d *xdm.Document) (xcap.Version, error) {
	return d.Meaning.(*meaning).withoutSecrets()
}

// mayWrite keeps even a user's own profile from it: that holds its rights.
func mayWrite(who auth.Identity, _ xcap.Ref, _ *xdm.Document) error {
	err := who.Require(auth.ConfigManagement)
	if err == nil && !who.Has(auth.Admin) {
		return refusal.Forbidden.New("configuration documents are written by administrators")
	}
	return err
}
