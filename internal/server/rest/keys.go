package rest

import (
	"net/http"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/xcap"
)

func (api *API) listKeys(w http.ResponseWriter, r request) error {
	list, err := api.Keys.List(r.Context(), r.who, r.param("id"))
	if err != nil {
		return err
	}
	return answerList(w, r, list)
}

func (api *API) rotateKey(w http.ResponseWriter, r request) error {
	if _, err := readOptionalJSON[struct{}](r, api.MaxBytes); err != nil {
		return err
	}
	list, err := api.Keys.Rotate(r.Context(), r.who, r.param("id"))
	if err != nil {
		return err
	}
	return answerWrite(w, false, xcap.Written{}, list)
}

func (api *API) rotateAllKeys(w http.ResponseWriter, r request) error {
	rotation, err := readOptionalJSON[client.Rotation](r, api.MaxBytes)
	if err != nil {
		return err
	}
	if err = api.Keys.RotateAll(r.Context(), r.who, rotation); err == nil {
		answerRemoval(w, xcap.Written{})
	}
	return err
}
