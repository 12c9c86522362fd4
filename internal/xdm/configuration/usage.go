package configuration

import (
	"cmp"
	"fmt"
	"strings"
	"sync"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/configdoc"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/replica"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xdm"
	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// Usages returns one for each kind of configuration document. The domain is the server's, or "".
func Usages(startUp *StartUp, users Users, domain string) []*xdm.Usage {
	var usages []*xdm.Usage
	for _, kind := range configdoc.Kinds() {
		claims := &replica.Catalog[*claimIndex]{Prefixes: []string{kind.AUID + "/"}, NewIndex: newClaimIndex}
		usages = append(usages, policy{kind, domain, startUp, users, claims}.usage())
	}
	return usages
}

// policy decides about one kind of document.
type policy struct {
	kind    *configdoc.Kind
	domain  string
	startUp *StartUp
	users   Users
	// claims is consulted only for the kinds that are for devices.
	claims *replica.Catalog[*claimIndex]
}

func (p policy) usage() *xdm.Usage {
	k := p.kind
	u := &xdm.Usage{
		Usage: xcap.Usage{
			AUID: k.AUID, MediaType: k.MediaType, Namespace: string(k.Namespace), Prefixes: k.Prefixes, Schema: k.Schema,
			HasStandIns: k == configdoc.PTTProfile,
		},
		Scope: auth.ConfigManagement,
		// A device reads it to learn where to log in.
		Public:    k.Class == configdoc.InitialUEClass,
		Addresses: xdm.Addresses{Locate: p.locate, Alias: p.alias, Home: p.home},
		Reading:   xdm.Reading{Understand: p.understand, View: p.view, Reduced: reduced},
		Writing:   xdm.Writing{MayWrite: mayWrite, Describe: p.describe},
		Following: xdm.Following{MayReadTree: p.mayReadTree, IsFolder: p.isFolder},
	}
	switch {
	case k.IsForDevices():
		u.Fallback, u.CompleteFolder, u.Admit, u.ReadAcrossTrees = p.forDevice, completeDeviceFolder, p.checkClaims, true
	case k.Class == configdoc.ProfileClass:
		u.CompleteFolder = p.completeProfileFolder
	case k.Class == configdoc.ServiceClass:
		u.Admit = p.checkDomain
	}
	return u
}

func (p policy) describe(_ *xdm.Reader, _ string, before, after *xdm.Document) xdm.Description {
	ref := cmp.Or(after, before).Ref
	if ref.XUI == "" {
		return xdm.Description{Summary: fmt.Sprintf("%s %.100s %s", p.kind.Title, ref.Name, xdm.Verb(before, after))}
	}
	return xdm.Description{Summary: fmt.Sprintf("%s of %s %s", p.kind.Title, ref.XUI, xdm.Verb(before, after)), Users: []string{ref.XUI}}
}

func (p policy) checkDomain(_ *xdm.Transaction, _, after *xdm.Document, report *schema.Report) error {
	p.kind.CheckKnownDomain(after.XML, p.domain, report)
	return nil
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
		_, hasName = p.kind.OtherName(ref.Name) // it has just those two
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

func (p policy) home(_, file string, doc *xmldoc.Document) xcap.Ref {
	xui, name := p.kind.Home(doc, file)
	return xcap.Ref{AUID: p.kind.AUID, XUI: xui, Name: name}
}

func (p policy) mayReadTree(who auth.Identity, xui string) bool {
	return xui == "" || p.kind.Class == configdoc.InitialUEClass || p.kind.Class == configdoc.UEClass && configdoc.IsDevice(xui) || xdm.ReadsTree(who, xui)
}

// view is viewFor, and marks a view that has kept the document's secrets.
func (p policy) view(r *xdm.Reader, who auth.Identity, ref xcap.Ref, d *xdm.Document) (xcap.Version, error) {
	version, err := p.viewFor(r, who, ref, d)
	if d != nil && err == nil {
		bare, bareErr := reduced(who, d)
		hasSecrets, areWithheld := bare.Doc != d.XML, bare.Doc == version.Doc
		version.HoldsSecret = bareErr != nil || hasSecrets && !areWithheld
	}
	return version, err
}

func (p policy) viewFor(r *xdm.Reader, who auth.Identity, ref xcap.Ref, d *xdm.Document) (xcap.Version, error) {
	switch {
	case p.kind == configdoc.PTTProfile && who.Name() == "":
		return p.startUp.standIn(r, who, ref)
	case !p.mayReadTree(who, ref.XUI):
		return xcap.Version{}, refusal.Forbidden.New("%s may not read the configuration of another user", who.Name())
	case p.kind.Class == configdoc.ProfileClass && d == nil:
		return p.derivedProfile(r, ref)
	case p.kind.Class == configdoc.ProfileClass:
		return p.storedProfile(r, who, d)
	// The document's own tree counts, or everyone could read the default's secrets in theirs.
	case d == nil || xdm.ReadsTree(who, d.XUI) && who.Require(auth.ConfigManagement) == nil:
		return xdm.WholeView(ref, d)
	}
	return reduced(who, d)
}

// meaning is what is kept with a configuration document. Its functions work at the first call.
type meaning struct {
	withoutSecrets func() (xcap.Version, error)
	devices        []configdoc.Devices
	// addresses is for an initial configuration only, and profile and disabled for a profile.
	addresses func() configdoc.Addresses
	profile   func() configdoc.UserProfile
	disabled  func() (xcap.Version, error)
}

func (*meaning) Names() []string        { return nil }
func (*meaning) NamesAny([]string) bool { return false }

func (p policy) understand(d *xdm.Document, report *schema.Report) {
	p.kind.Check(d.XML, report)
	p.kind.CheckAddress(d.XML, d.XUI, d.Ref.Name, report)
	m := &meaning{
		withoutSecrets: sync.OnceValues(func() (xcap.Version, error) { return d.ReducedTo(configdoc.WithoutSecrets(d.XML)) }),
		addresses:      sync.OnceValue(func() configdoc.Addresses { return configdoc.ReadAddresses(d.XML) }),
		profile:        sync.OnceValue(func() configdoc.UserProfile { return configdoc.ReadProfile(d.XML) }),
		disabled:       sync.OnceValues(func() (xcap.Version, error) { return d.ReducedTo(configdoc.Disabled(d.XML)) }),
	}
	if p.kind.IsForDevices() {
		m.devices = p.kind.ReadDevices(d.XML)
	}
	d.Meaning = m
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
