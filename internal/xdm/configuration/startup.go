package configuration

import (
	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/configdoc"
	"github.com/mcx-gms/gms/internal/replica"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xdm"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// startUpIndex holds what the stored initial configurations tell clients.
type startUpIndex struct {
	byPath map[string]configdoc.StartUp
	// These count the configurations that name each.
	defaultProfiles map[configdoc.ProfileID]int
	creationXUIs    map[string]int
}

// StartUp knows what the stored initial configurations tell clients, which the server must then honour.
type StartUp struct {
	catalog *replica.Catalog[*startUpIndex]
}

// NewStartUp returns one for a single server.
func NewStartUp() *StartUp {
	return &StartUp{&replica.Catalog[*startUpIndex]{
		Prefixes: []string{configdoc.InitialUE.AUID + "/"},
		NewIndex: func() *startUpIndex {
			return &startUpIndex{map[string]configdoc.StartUp{}, map[configdoc.ProfileID]int{}, map[string]int{}}
		},
	}}
}

func (x *startUpIndex) Set(path string, d *replica.Document) {
	if old, known := x.byPath[path]; known {
		x.defaultProfiles[old.DefaultProfile]--
		x.creationXUIs[old.CreationXUI]--
		delete(x.byPath, path)
	}
	if d != nil {
		s := configdoc.ReadStartUp(xdm.DocumentOf(d).XML)
		x.defaultProfiles[s.DefaultProfile]++
		x.creationXUIs[s.CreationXUI]++
		x.byPath[path] = s
	}
}

// standIn answers a client that asks for a profile before it has logged in, as MCOP's does.
// It is the same whether or not that profile exists.
func (s *StartUp) standIn(r *xdm.Reader, who auth.Identity, ref xcap.Ref) (xcap.Version, error) {
	index, isNamed := configdoc.PTTProfile.ProfileIndex(ref.Name)
	id := configdoc.ProfileID{User: ref.XUI, Index: index}
	isDefault := false
	if _, inTree := xdm.InUserTree(ref); inTree && isNamed {
		if err := xdm.Consult(r, s.catalog, func(x *startUpIndex) { isDefault = x.defaultProfiles[id] > 0 }); err != nil {
			return xcap.Version{}, err
		}
	}
	if !isDefault {
		return xcap.Version{}, who.Require(auth.ConfigManagement)
	}
	version, err := xdm.Derived(xmldoc.Parse(configdoc.StandIn(id), xmldoc.Limits{}))
	version.StandIn = true
	return version, err
}

// IsCreationTree reports whether an initial configuration tells clients to create groups in a tree (TS 24.481 §6.3.2.2.1).
func (s *StartUp) IsCreationTree(r *xdm.Reader, xui string) (named bool, err error) {
	err = xdm.Consult(r, s.catalog, func(x *startUpIndex) { named = x.creationXUIs[xui] > 0 })
	return named, err
}
