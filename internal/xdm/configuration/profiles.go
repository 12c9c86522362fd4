package configuration

import (
	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/configdoc"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xdm"
)

// Users is what the usages of profiles must know of people. Package users has it, and stands below this one.
type Users interface {
	// DerivedProfile returns the profile of a user who has none stored for that service, or nil.
	DerivedProfile(r *xdm.Reader, kind *configdoc.Kind, user string) (*xcap.Version, error)
	// IsSuspended reports whether any of some IDs is a suspended user's.
	IsSuspended(r *xdm.Reader, ids []string) (bool, error)
}

// ProfileRef returns the address of a user's profile with the index 0, which is where a derived profile is listed.
func ProfileRef(kind *configdoc.Kind, user string) xcap.Ref {
	return xcap.Ref{AUID: kind.AUID, XUI: user, Name: kind.ProfileName(0)}
}

// StoredProfiles returns the profiles of one service in the trees of some IDs. It checks no access.
func StoredProfiles(r *xdm.Reader, kind *configdoc.Kind, ids ...string) ([]*xdm.Document, error) {
	const mostProfiles = 1024 // their index is a byte
	var profiles []*xdm.Document
	for _, id := range ids {
		refs, err := r.ListFolder(xcap.Ref{AUID: kind.AUID, XUI: id}.Path(), mostProfiles)
		if err != nil {
			return nil, err
		}
		for _, ref := range refs {
			d, err := r.Find(xdm.Key{Path: ref.Path()})
			if err != nil {
				return nil, err
			} else if d != nil {
				profiles = append(profiles, d)
			}
		}
	}
	return profiles, nil
}

// ProfileOf returns what a stored profile says.
func ProfileOf(d *xdm.Document) configdoc.UserProfile { return d.Meaning.(*meaning).profile() }

// DefaultInitial is the address of the initial configuration for all devices that no other names.
func DefaultInitial() xcap.Ref {
	return xcap.Ref{AUID: configdoc.InitialUE.AUID, Name: configdoc.DefaultName}
}

// AddressesOf returns where a stored initial configuration sends radios; nowhere for a nil one.
func AddressesOf(d *xdm.Document) configdoc.Addresses {
	if d == nil {
		return configdoc.Addresses{}
	}
	return d.Meaning.(*meaning).addresses()
}

// derivedProfile answers at an address that holds no profile. Clients differ in whether their first index is 0 or 1.
func (p policy) derivedProfile(r *xdm.Reader, ref xcap.Ref) (xcap.Version, error) {
	index, isNamed := p.kind.ProfileIndex(ref.Name)
	if _, inTree := xdm.InUserTree(ref); !inTree || !isNamed || index != 0 && index != 1 {
		return xcap.Version{}, xcap.NoDocument(ref)
	}
	version, err := p.users.DerivedProfile(r, p.kind, ref.XUI)
	if err != nil {
		return xcap.Version{}, err
	} else if version == nil {
		return xcap.Version{}, xcap.NoDocument(ref)
	}
	return *version, nil
}

// storedProfile shows a call server that a suspended user's profile is disabled. Others read the bytes as they are stored.
func (p policy) storedProfile(r *xdm.Reader, who auth.Identity, d *xdm.Document) (xcap.Version, error) {
	if !who.Has(auth.Server) {
		return *d.Version(), nil
	}
	suspended, err := p.users.IsSuspended(r, []string{d.XUI})
	if err != nil || !suspended {
		return *d.Version(), err
	}
	return d.Meaning.(*meaning).disabled()
}

// completeProfileFolder lists the derived profile once. If there is none, that address is left out as any unreadable one is.
func (p policy) completeProfileFolder(_ *xdm.Reader, folder xcap.Ref, stored []xcap.Ref) ([]xcap.Ref, error) {
	if len(stored) > 0 {
		return stored, nil
	}
	return []xcap.Ref{ProfileRef(p.kind, folder.XUI)}, nil
}
