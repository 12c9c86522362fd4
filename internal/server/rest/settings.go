package rest

import (
	"net/http"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/groupdoc/groupedit"
	"github.com/mcx-gms/gms/internal/groups"
)

func (api *API) catalogue(w http.ResponseWriter, r request) error {
	if err := api.Documents.Screen(r.Context(), r.who); err != nil {
		return err
	}
	return answerList(w, r, struct {
		Group  []groupedit.SettingInfo `json:"group"`
		Member []groupedit.SettingInfo `json:"member"`
	}{groupedit.GroupSettings(), groupedit.MemberSettings()})
}

func settings(w http.ResponseWriter, r request, view groups.View) error {
	return answerRead(w, r, view.ETag, groupedit.Settings(view.Group))
}

func (api *API) changeSettings(w http.ResponseWriter, r request) error {
	change, err := readJSON[client.Settings](r, api.MaxBytes)
	if err != nil {
		return err
	}
	changed, err := api.Groups.Change(r.Context(), r.who, r.param("id"), r.conditions(), client.GroupChange{Settings: change})
	if err != nil {
		return err
	}
	return answerWrite(w, false, changed.Written(), groupedit.Settings(changed.Group))
}
