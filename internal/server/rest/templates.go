package rest

import (
	"net/http"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/xcap"
)

func (api *API) listTemplates(w http.ResponseWriter, r request) error {
	list, err := api.Users.Templates(r.Context(), r.who)
	if err != nil {
		return err
	}
	return answerList(w, r, list)
}

func (api *API) getTemplate(w http.ResponseWriter, r request) error {
	template, err := api.Users.Template(r.Context(), r.who, r.param("name"))
	if err != nil {
		return err
	}
	return answerRead(w, r, xcap.Unquote(template.ETag), template)
}

func (api *API) putTemplate(w http.ResponseWriter, r request) error {
	wanted, err := readJSON[client.Template](r, api.MaxBytes)
	switch {
	case err != nil:
		return err
	case wanted.Name != "" && wanted.Name != r.param("name"):
		return refusal.BadRequest.New(`the field "name" is %.80q, which is not the name in the path; leave it out`, wanted.Name)
	case wanted.Rights == nil:
		return refusal.BadRequest.New(`the field "rights" is missing; it must list all that the template allows, or be [] for nothing`)
	}
	changed, err := api.Users.PutTemplate(r.Context(), r.who, r.param("name"), r.conditions(), wanted.Rights)
	if err != nil {
		return err
	}
	return answerWrite(w, changed.Created, xcap.Written{ETag: xcap.Unquote(changed.ETag), Warnings: changed.Warnings}, changed.Template)
}

func (api *API) deleteTemplate(w http.ResponseWriter, r request) error {
	err := api.Users.DeleteTemplate(r.Context(), r.who, r.param("name"), r.conditions())
	if err == nil {
		answerRemoval(w, xcap.Written{})
	}
	return err
}
