package configuration

import (
	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/configdoc"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xdm"
)

// AllowsRegroup reports whether a user's profiles of any service give it the regroup right.
func AllowsRegroup(r *xdm.Reader, who auth.Identity) (bool, error) {
	for _, kind := range configdoc.KindsOf(configdoc.ProfileClass) {
		profiles, err := storedProfiles(r, kind, who.IDs)
		if err != nil || configdoc.AllowsRegroup(profiles) {
			return err == nil, err
		}
	}
	return false, nil
}

func storedProfiles(r *xdm.Reader, kind *configdoc.Kind, ids []string) ([]configdoc.UserProfile, error) {
	const mostProfiles = 1024 // their index is a byte
	var profiles []configdoc.UserProfile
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
				profiles = append(profiles, configdoc.ReadProfile(d.XML))
			}
		}
	}
	return profiles, nil
}
