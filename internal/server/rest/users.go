package rest

import (
	"net/http"
	"slices"

	"github.com/go-chi/chi/v5"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/uri"
	"github.com/mcx-gms/gms/internal/users"
	"github.com/mcx-gms/gms/internal/xcap"
)

func (api *API) routeUsers(router chi.Router) {
	const ofUser, ofTemplate = RootPath + "/users/{id}", RootPath + "/templates/{name}"
	router.Get(RootPath+"/users", api.handle(api.listUsers))
	router.Get(ofUser, api.handle(api.getUser))
	router.Put(ofUser, api.handle(api.putUser))
	router.Delete(ofUser, api.handle(api.removeUser))
	router.Post(ofUser+"/move", api.handle(api.moveUser))
	router.Put(ofUser+"/suspension", api.handle(api.suspendUser))
	router.Delete(ofUser+"/suspension", api.handle(api.resumeUser))

	router.Get(RootPath+"/suspensions", api.handle(api.listSuspensions))
	router.Get(RootPath+"/templates", api.handle(api.listTemplates))
	router.Get(ofTemplate, api.handle(api.getTemplate))
	router.Put(ofTemplate, api.handle(api.putTemplate))
	router.Delete(ofTemplate, api.handle(api.deleteTemplate))

	router.Post(RootPath+"/init", api.handle(api.initSite))
	router.Get(RootPath+"/site", api.handle(api.getSite))
	router.Patch(RootPath+"/site", api.handle(api.changeSite))
}

func (api *API) listUsers(w http.ResponseWriter, r request) error {
	q := r.query()
	after, limit := uri.Canonical(q.uri("after")), q.limit()
	wanted := users.Query{Text: q.Get("q"), Suspended: q.Get("suspended") == "true"}
	if q.err != nil {
		return q.err
	}
	if !wanted.Suspended && q.Get("suspended") != "" {
		return refusal.BadRequest.New("suspended is %.40q; it must be true, or left out", q.Get("suspended"))
	}
	all, err := api.Users.List(r.Context(), r.who, wanted)
	if err != nil {
		return err
	}
	page := client.UserPage{Users: slices.DeleteFunc(all, func(u client.UserSummary) bool { return u.ID <= after })}
	if len(page.Users) > limit {
		page.Users, page.Next = page.Users[:limit], page.Users[limit-1].ID
	}
	return answerList(w, r, page)
}

func (api *API) getUser(w http.ResponseWriter, r request) error {
	user, err := api.Users.Get(r.Context(), r.who, r.param("id"))
	if err != nil {
		return err
	}
	return answerRead(w, r, xcap.Unquote(user.ETag), user)
}

// userBody takes the fields that are only read too, so that a user who was read can be sent back.
type userBody struct {
	client.UserChange
	ID               string `json:"id"`
	Suspended        bool   `json:"suspended"`
	SuspensionReason string `json:"suspensionReason"`
	ETag             string `json:"etag"`
}

func (api *API) putUser(w http.ResponseWriter, r request) error {
	body, err := readOptionalJSON[userBody](r, api.MaxBytes)
	if err != nil {
		return err
	}
	id := r.param("id")
	if body.ID != "" && uri.Canonical(body.ID) != uri.Canonical(id) {
		return otherID(body.ID)
	}
	// To ignore the field would leave on the air a radio that the sender believes is cut off.
	if body.Suspended {
		if current, _ := api.Users.Get(r.Context(), r.who, id); !current.Suspended {
			return refusal.BadRequest.New(`the field "suspended" suspends nobody; PUT to %s/users/{id}/suspension`, RootPath)
		}
	}
	changed, err := api.Users.Put(r.Context(), r.who, id, r.conditions(), body.UserChange)
	if err != nil {
		return err
	}
	return answerWrite(w, changed.Created, changed.Written(), changed.User)
}

func (api *API) removeUser(w http.ResponseWriter, r request) error {
	warnings, err := api.Users.Remove(r.Context(), r.who, r.param("id"), r.conditions())
	if err == nil {
		answerRemoval(w, xcap.Written{Warnings: warnings})
	}
	return err
}

func (api *API) moveUser(w http.ResponseWriter, r request) error {
	move, err := readJSON[client.Move](r, api.MaxBytes)
	if err != nil {
		return err
	}
	changed, err := api.Users.Move(r.Context(), r.who, r.param("id"), move)
	if err != nil {
		return err
	}
	return answerWrite(w, false, changed.Written(), changed.User)
}

func (api *API) suspendUser(w http.ResponseWriter, r request) error {
	suspension, err := readOptionalJSON[client.Suspension](r, api.MaxBytes)
	if err != nil {
		return err
	}
	changed, err := api.Users.Suspend(r.Context(), r.who, r.param("id"), suspension.Reason)
	if err != nil {
		return err
	}
	return answerWrite(w, false, changed.Written(), changed.User)
}

func (api *API) resumeUser(w http.ResponseWriter, r request) error {
	warnings, err := api.Users.Resume(r.Context(), r.who, r.param("id"))
	if err == nil {
		answerRemoval(w, xcap.Written{Warnings: warnings})
	}
	return err
}

func (api *API) listSuspensions(w http.ResponseWriter, r request) error {
	suspended, err := api.Users.Suspended(r.Context(), r.who)
	if err != nil {
		return err
	}
	return answerList(w, r, client.Suspensions{Users: suspended})
}
