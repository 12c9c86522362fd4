package xdm

import (
	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/configdoc"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// startUpIndex holds what the stored initial configurations tell clients.
type startUpIndex struct {
	byPath map[string]configdoc.StartUp
	// These count the configurations that name each.
	defaultProfiles map[configdoc.ProfileID]int
	creationXUIs    map[string]int
}

func newStartUpCatalog(c *cache) *catalog[*startUpIndex] {
	return &catalog[*startUpIndex]{cache: c, prefix: configdoc.InitialUE.AUID + "/", newIndex: func() *startUpIndex {
		return &startUpIndex{map[string]configdoc.StartUp{}, map[configdoc.ProfileID]int{}, map[string]int{}}
	}}
}

func (x *startUpIndex) set(path string, d *document) {
	if old, known := x.byPath[path]; known {
		x.defaultProfiles[old.DefaultProfile]--
		x.creationXUIs[old.CreationXUI]--
		delete(x.byPath, path)
	}
	if d != nil {
		s := configdoc.ReadStartUp(d.xml)
		x.defaultProfiles[s.DefaultProfile]++
		x.creationXUIs[s.CreationXUI]++
		x.byPath[path] = s
	}
}

// standIn answers a client that asks for a profile before it has logged in, as MCOP's does.
// It is the same whether or not that profile exists.
func (r *reading) standIn(who auth.Identity, ref xcap.Ref) (xcap.Version, error) {
	index, isNamed := configdoc.ProfileIndex(ref.Name)
	id := configdoc.ProfileID{User: ref.XUI, Index: index}
	isDefault := false
	if _, inTree := inUserTree(ref); inTree && isNamed {
		if err := r.startUp.consult(r.ctx, func(x *startUpIndex) { isDefault = x.defaultProfiles[id] > 0 }); err != nil {
			return xcap.Version{}, err
		}
	}
	if !isDefault {
		return xcap.Version{}, who.Require(auth.ConfigManagement)
	}
	version, err := derived(xmldoc.Parse(configdoc.StandIn(id), xmldoc.Limits{}))
	version.StandIn = true
	return version, err
}

// isCreationTree reports whether an initial configuration tells clients to create groups in a tree (TS 24.481 §6.3.2.2.1).
func (r *reading) isCreationTree(xui string) (named bool, err error) {
	r.depends.on(r.startUp.prefix)
	err = r.startUp.consult(r.ctx, func(x *startUpIndex) { named = x.creationXUIs[xui] > 0 })
	return named, err
}
