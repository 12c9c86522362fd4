package rest

import (
	"net/http"
	"net/url"
	"strings"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/groupdoc/groupedit"
	"github.com/mcx-gms/gms/internal/groups"
	"github.com/mcx-gms/gms/internal/xcap"
)

func (api *API) listGroups(w http.ResponseWriter, r request) (err error) {
	q := r.query()
	wanted := groups.Query{Member: q.uri("member"), Text: q.Get("q"), After: q.uri("after"), Limit: q.limit()}
	if q.err != nil {
		return q.err
	}
	if names := q.Get("service"); names != "" {
		if wanted.Services, err = groupedit.ServicesNamed(strings.Split(names, ",")...); err != nil {
			return err
		}
	}
	views, next, err := api.Groups.List(r.Context(), r.who, wanted)
	if err != nil {
		return err
	}
	page := client.GroupPage{Groups: make([]client.Summary, len(views)), Next: next}
	for i, view := range views {
		page.Groups[i] = view.Summary()
	}
	return answerList(w, r, page)
}

// viewing gives a route the caller's view of the group in the path.
func (api *API) viewing(serve func(http.ResponseWriter, request, groups.View) error) http.HandlerFunc {
	return api.handle(func(w http.ResponseWriter, r request) error {
		view, err := api.Groups.Get(r.Context(), r.who, r.param("id"))
		if err != nil {
			return err
		}
		return serve(w, r, view)
	})
}

func group(w http.ResponseWriter, r request, view groups.View) error {
	if view.Group.Temporary {
		// Its effectiveMemberCount changes while its ETag does not, so 304 could be wrong.
		r.Header.Del("If-None-Match")
	}
	return answerRead(w, r, view.ETag, view.Describe())
}

func (api *API) createGroup(w http.ResponseWriter, r request) error {
	wanted, err := readJSON[client.NewGroup](r, api.MaxBytes)
	if err != nil {
		return err
	}
	created, err := api.Groups.Create(r.Context(), r.who, wanted)
	if err != nil {
		return err
	}
	w.Header().Set("Location", RootPath+"/groups/"+url.PathEscape(created.Group.ID))
	return answerWrite(w, true, created.Written(), created.Describe())
}

// changeGroup is given a view only so that a stranger is refused before its body is read.
func (api *API) changeGroup(w http.ResponseWriter, r request, _ groups.View) error {
	change, err := readJSON[client.GroupChange](r, api.MaxBytes)
	if err != nil {
		return err
	}
	changed, err := api.Groups.Change(r.Context(), r.who, r.param("id"), r.conditions(), change)
	if err != nil {
		return err
	}
	return answerWrite(w, false, changed.Written(), changed.Describe())
}

func (api *API) deleteGroup(w http.ResponseWriter, r request) error {
	err := api.Groups.Delete(r.Context(), r.who, r.param("id"), r.conditions())
	if err == nil {
		answerRemoval(w, xcap.Written{})
	}
	return err
}
