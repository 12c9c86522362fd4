package configuration

import (
	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/configdoc"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xdm"
)

// AllowsRegroup reports whether a user's profiles give it the regroup right.
func AllowsRegroup(r *xdm.Reader, who auth.Identity) (bool, error) {
	const mostProfiles = 1024 // their index is a byte
	var profiles []configdoc.UserProfile
	for _, id := range who.IDs {
		refs, err := r.ListFolder(xcap.Ref{AUID: configdoc.Profile.AUID, XUI: id}.Path(), mostProfiles)
		if err != nil {
			return false, err
		}
		for _, ref := range refs {
			d, err := r.Find(xdm.Key{Path: ref.Path()})
			if err != nil {
				return false, err
			} else if d != nil {
				profiles = append(profiles, configdoc.ReadProfile(d.XML))
			}
		}
	}
	return configdoc.AllowsRegroup(profiles), nil
}
