package configuration

import (
	"cmp"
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

// checkClaims warns of a document that no device gets, that leaves all its devices, or that shares one with another.
func (p policy) checkClaims(t *xdm.Transaction, before, after *xdm.Document, report *schema.Report) error {
	claims, start := claimsOf(after), after.XML.Root().Start()
	if before != nil {
		if former := claimsOf(before); len(former) > 0 && !overlap(former, claims) {
			report.Add(schema.Advice, start, "this replaces a document for %.200s, and is for none of its devices; if both are needed, give them different names", former[0])
		}
	}
	if len(claims) > 0 {
		return p.warnOfRivals(t, after, claims, report)
	}
	if after.XUI == "" && after.Ref.Name != configdoc.DefaultName {
		report.Add(schema.Advice, start, "no device gets this document: it is not global/%s, and has no Instance-ID-URN or IMEI-range that can be read", configdoc.DefaultName)
	}
	return nil
}

func overlap(some, others []*claim) bool {
	x := newClaimIndex()
	x.replace("", others)
	return slices.ContainsFunc(some, func(c *claim) bool { return x.rivalOf(c, func(*claim) bool { return true }) != nil })
}

// warnOfRivals names one other document for each claim that has rivals: one that wins, if any does.
func (p policy) warnOfRivals(t *xdm.Transaction, after *xdm.Document, claims []*claim, report *schema.Report) error {
	staged, outdated, err := xdm.Staged(t, p.claims)
	if err != nil {
		return err
	}
	return xdm.Consult(t.Reader, p.claims, func(stored *claimIndex) {
		rivalOf := func(c *claim, accepts func(*claim) bool) *claim {
			return cmp.Or(
				staged.rivalOf(c, func(other *claim) bool { return other.path != after.Path && accepts(other) }),
				stored.rivalOf(c, func(other *claim) bool { return other.path != after.Path && !outdated[other.path] && accepts(other) }))
		}
		const mostWarnings = 12
		warnings := 0
		for _, c := range claims {
			winner, rival := "that one", rivalOf(c, func(other *claim) bool { return byPrecedence(other, c) < 0 })
			if rival == nil {
				winner, rival = "this one", rivalOf(c, func(*claim) bool { return true })
			}
			if rival == nil {
				continue
			}
			report.Add(schema.Advice, c.Offset, "two documents claim one device: this one is for %.200s, and %s for %.200s; %s wins", c, rival.path, rival, winner)
			warnings++
			if warnings == mostWarnings {
				return
			}
		}
	})
}
