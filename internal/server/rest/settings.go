package rest

import (
	"net/http"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/groupdoc/groupedit"
	"github.com/mcx-gms/gms/internal/xdm"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

func catalogue(w http.ResponseWriter, r request) error {
	return answerList(w, r, struct {
		Group  []groupedit.SettingInfo `json:"group"`
		Member []groupedit.SettingInfo `json:"member"`
	}{groupedit.GroupSettings(), groupedit.MemberSettings()})
}

func settings(w http.ResponseWriter, r request, view xdm.GroupView) error {
	return answerRead(w, r, view.ETag, groupedit.Settings(view.Group))
}

func (api *API) changeSettings(w http.ResponseWriter, r request) error {
	change, err := readJSON[client.Settings](r, api.MaxBytes)
	if err != nil {
		return err
	}
	doc, written, err := api.edit(r, func(doc *xmldoc.Document) (*xmldoc.Document, error) {
		return groupedit.Change(doc, client.GroupChange{Settings: change})
	})
	if err != nil {
		return err
	}
	return answerWrite(w, false, written, groupedit.Settings(groupOf(doc)))
}
