package rest

import (
	"net/http"
	"strings"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/configdoc"
	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/mo"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/xcap"
)

const objectsPath = RootPath + "/mo/"

// managementObject leaves credentials to the usage, since an initial configuration needs none.
func (api *API) managementObject(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Cache-Control", "private, no-cache")
	w.Header().Add("Vary", "Accept")
	who, err := api.Authenticate(r)
	if err == nil {
		// A tree may hold a key or a password beside the address that the caller chose, so it has no compressor.
		err = api.sendObject(w, request{Request: r, who: who})
	}
	if err != nil {
		Refuse(w, r, api.Log, err)
	}
}

func (api *API) sendObject(w http.ResponseWriter, r request) error {
	tree, err := api.objectAt(r)
	if err != nil {
		return err
	}
	// A tree depends on the user, the time and other documents, so no document's ETag will do.
	forJSON, _ := xcap.Weight(r.Header["Accept"], jsonType)
	forTNDS, _ := xcap.Weight(r.Header["Accept"], mo.MediaType)
	if forJSON > forTNDS {
		body := tree.JSON()
		return sendUnlessKnown(w, r, digest(body), jsonType, body)
	}
	body := []byte(tree.TNDS())
	return sendUnlessKnown(w, r, digest(body), mo.MediaType, body)
}

func (api *API) objectAt(r request) (*mo.Node, error) {
	address, badAddress := xcap.ParseAddress(strings.TrimPrefix(sentPath(r.Request), objectsPath))
	if _, err := api.Documents.Usage(r.who, address.AUID); err != nil {
		return nil, err
	}
	q := r.query()
	switch {
	case badAddress != nil:
		return nil, badAddress
	case q.err != nil:
		return nil, q.err
	case address.HasNode || address.Name == "":
		return nil, refusal.NotFound.New("only a whole document has a management object")
	case address.AUID == groupdoc.AUID:
		return api.Groups.ManagementObject(r.Context(), r.who, address.Ref, q.uri("user"), api.Keys.Material)
	}
	kind, isConfiguration := configdoc.KindByAUID(address.AUID)
	if !isConfiguration {
		return nil, refusal.NotFound.New("%s has no management object; groups and MCPTT's configuration documents do", address.AUID)
	}
	if err := mo.CheckKind(kind); err != nil {
		return nil, err
	}
	version, err := api.Documents.Read(r.Context(), xcap.Caller{Identity: r.who}, address.Ref)
	if err != nil {
		return nil, err
	}
	if version.StandIn {
		return nil, r.who.Require(auth.ConfigManagement) // a stand-in has no management object
	}
	tree, err := mo.FromConfiguration(version.Doc)
	if err != nil {
		return nil, err
	}
	if xui, name := kind.Home(version.Doc, ""); address.Ref != (xcap.Ref{AUID: kind.AUID, XUI: xui, Name: name}) {
		tree.SetAddress(address.Path())
	}
	return tree, nil
}
