package rest

import (
	"net/http"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/xcap"
)

func (api *API) initSite(w http.ResponseWriter, r request) error {
	in, err := readJSON[client.Init](r, api.MaxBytes)
	if err != nil {
		return err
	}
	report, err := api.Users.Init(r.Context(), r.who, xcap.BaseURL(api.PublicURL, r.Request), in)
	if err != nil {
		return err
	}
	return answerWrite(w, false, xcap.Written{}, report)
}

func (api *API) getSite(w http.ResponseWriter, r request) error {
	site, err := api.Users.Site(r.Context(), r.who)
	if err != nil {
		return err
	}
	return answerRead(w, r, xcap.Unquote(site.ETag), site)
}

func (api *API) changeSite(w http.ResponseWriter, r request) error {
	change, err := readJSON[client.Addresses](r, api.MaxBytes)
	if err != nil {
		return err
	}
	site, warnings, err := api.Users.ChangeSite(r.Context(), r.who, r.conditions(), change)
	if err != nil {
		return err
	}
	return answerWrite(w, false, xcap.Written{ETag: xcap.Unquote(site.ETag), Warnings: warnings}, site)
}
