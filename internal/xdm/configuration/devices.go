package configuration

import (
	"slices"
	"strings"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/configdoc"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xdm"
	"github.com/mcx-gms/gms/internal/xml/schema"
)

// forDevice returns what a device reads at an address that holds no document: one that claims it, or else the default.
func (p policy) forDevice(r *xdm.Reader, who auth.Identity, ref xcap.Ref) (*xdm.Document, error) {
	if _, inTree := xdm.InUserTree(ref); !inTree {
		return nil, nil
	}
	// A client puts its ID in the document's name, in the XUI, or in both.
	ids, audiences := []string{strings.TrimSuffix(ref.Name, ".xml")}, []string{everyone, ref.XUI}
	if configdoc.IsDevice(ref.XUI) {
		ids, audiences = slices.Insert(ids, 0, ref.XUI), append([]string{everyone}, who.IDs...)
	}
	var path string
	err := xdm.Consult(r, p.claims, func(x *claimIndex) {
		for i := 0; i < len(ids) && path == ""; i++ {
			path = x.winner(configdoc.DeviceWithID(ids[i]), audiences)
		}
	})
	if err != nil {
		return nil, err
	}
	if path != "" {
		if d, err := r.Find(xdm.Key{Path: path}); d != nil || err != nil {
			return d, err
		}
	}
	return r.Find(xdm.Key{Path: xcap.Ref{AUID: ref.AUID, Name: configdoc.DefaultName}.Path()})
}

// completeDeviceFolder lists what a device would be served in its empty folder, under the name that clients give it.
func completeDeviceFolder(_ *xdm.Reader, folder xcap.Ref, stored []xcap.Ref) ([]xcap.Ref, error) {
	if len(stored) > 0 || !configdoc.IsDevice(folder.XUI) {
		return stored, nil
	}
	return []xcap.Ref{{AUID: folder.AUID, XUI: folder.XUI, Name: folder.XUI}}, nil
}

// warnOfRivals warns of each device that another document claims too.
func (p policy) warnOfRivals(t *xdm.Transaction, _, after *xdm.Document, report *schema.Report) error {
	claims := claimsOf(after)
	if len(claims) == 0 {
		if after.XUI == "" && after.Ref.Name != configdoc.DefaultName {
			report.Add(schema.Advice, after.XML.Root().Start(), "no device gets this document: it names none, and is not global/%s", configdoc.DefaultName)
		}
		return nil
	}
	staged, outdated, err := xdm.Staged(t, p.claims)
	if err != nil {
		return err
	}
	isOther := func(c *claim) bool { return c.path != after.Path }
	return xdm.Consult(t.Reader, p.claims, func(stored *claimIndex) {
		const mostWarnings = 12
		warnings := 0
		for _, c := range claims {
			rival := staged.rivalOf(c, isOther)
			if rival == nil {
				rival = stored.rivalOf(c, func(c *claim) bool { return isOther(c) && !outdated[c.path] })
			}
			if rival == nil {
				continue
			}
			winner := "that one"
			if byPrecedence(c, rival) < 0 {
				winner = "this one"
			}
			report.Add(schema.Advice, c.Offset, "two documents claim one device: this one is for %.200s, and %s for %.200s; %s wins", c, rival.path, rival, winner)
			warnings++
			if warnings == mostWarnings {
				return
			}
		}
	})
}
