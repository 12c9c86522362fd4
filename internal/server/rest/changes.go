package rest

import (
	"cmp"
	"net/http"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/when"
	"github.com/mcx-gms/gms/internal/xcap"
)

func (api *API) listChanges(w http.ResponseWriter, r request) error {
	q := r.query()
	// Histories are paged with before, and the other lists with after. Either takes the next of a page.
	wanted := client.ChangeQuery{
		By: q.uri("by"), User: q.uri("user"), Group: q.uri("group"), Before: cmp.Or(q.number("before"), q.number("after")), Limit: q.limit(),
	}
	if q.err != nil {
		return q.err
	}
	if since := q.uri("since"); since != "" {
		var err error
		if wanted.Since, err = when.Since(since, api.Documents.Config().Now().UTC()); err != nil {
			return refusal.BadRequest.New("since: %v", err)
		}
	}
	page, err := api.Activity.Log(r.Context(), r.who, wanted)
	if err != nil {
		return err
	}
	return answerList(w, r, page)
}

func (api *API) undo(w http.ResponseWriter, r request) error {
	id, err := positive("the change", r.param("id"))
	if err != nil {
		return err
	}
	wanted, err := readOptionalJSON[client.Undo](r, api.MaxBytes)
	if err != nil {
		return err
	}
	// To ignore a dryRun there would make the change.
	if r.URL.RawQuery != "" {
		return refusal.BadRequest.New(`an undo takes no query; for a dry run, send the body {"dryRun": true}`)
	}
	change, warnings, err := api.Activity.Undo(r.Context(), r.who, id, wanted.DryRun)
	if err != nil {
		return err
	}
	return answerWrite(w, false, xcap.Written{Warnings: warnings}, change)
}
