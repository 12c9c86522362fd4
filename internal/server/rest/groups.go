package rest

import (
	"cmp"
	"net/http"
	"net/url"
	"strings"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/groupdoc/groupedit"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/uri"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xdm"
	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

func (api *API) groups(w http.ResponseWriter, r request) (err error) {
	q := r.query()
	wanted := xdm.GroupQuery{Member: q.uri("member"), Text: q.Get("q"), After: q.uri("after"), Limit: q.limit()}
	if q.err != nil {
		return q.err
	}
	if names := q.Get("service"); names != "" {
		if wanted.Services, err = groupedit.ServicesNamed(strings.Split(names, ",")...); err != nil {
			return err
		}
	}
	views, next, err := api.Documents.Groups(r.Context(), r.who, wanted)
	if err != nil {
		return err
	}
	page := client.GroupPage{Groups: make([]client.Summary, len(views)), Next: next}
	for i, view := range views {
		page.Groups[i] = view.Summary()
	}
	return answerList(w, r, page)
}

func describe(view xdm.GroupView) client.Group {
	described := groupedit.Describe(view.Group)
	described.Summary = view.Summary()
	return described
}

// viewing gives a route the caller's view of the group in the path.
func (api *API) viewing(serve func(http.ResponseWriter, request, xdm.GroupView) error) http.HandlerFunc {
	return api.handle(func(w http.ResponseWriter, r request) error {
		view, err := api.Documents.Group(r.Context(), r.who, r.param("id"))
		if err != nil {
			return err
		}
		return serve(w, r, view)
	})
}

func group(w http.ResponseWriter, r request, view xdm.GroupView) error {
	if view.Group.Temporary {
		// Its effectiveMemberCount changes while its ETag does not, so 304 could be wrong.
		r.Header.Del("If-None-Match")
	}
	return answerRead(w, r, view.ETag, describe(view))
}

func (api *API) createGroup(w http.ResponseWriter, r request) error {
	wanted, err := readJSON[client.NewGroup](r, api.MaxBytes)
	if err != nil {
		return err
	}
	doc, err := api.limited(groupedit.New(wanted))
	if err != nil {
		return err
	}
	written, err := api.Documents.CreateGroup(r.Context(), r.who, wanted.Owner, doc)
	if err != nil {
		return err
	}
	view := xdm.GroupView{Version: xcap.Version{ETag: written.ETag}, Group: groupOf(doc), Owner: uri.Canonical(cmp.Or(wanted.Owner, r.who.Name()))}
	if view.Group.Temporary {
		// What was stored also holds what the group has inherited.
		if view, err = api.Documents.Group(r.Context(), r.who, view.Group.ID); err != nil {
			return err
		}
	}
	w.Header().Set("Location", RootPath+"/groups/"+url.PathEscape(view.Group.ID))
	return answerWrite(w, true, written, describe(view))
}

func (api *API) changeGroup(w http.ResponseWriter, r request, view xdm.GroupView) error {
	change, err := readJSON[client.GroupChange](r, api.MaxBytes)
	if err != nil {
		return err
	}
	doc, written, err := api.edit(r, func(doc *xmldoc.Document) (*xmldoc.Document, error) { return groupedit.Change(doc, change) })
	if err != nil {
		return err
	}
	view.Group, view.ETag = groupOf(doc), written.ETag
	return answerWrite(w, false, written, describe(view))
}

func (api *API) deleteGroup(w http.ResponseWriter, r request) error {
	err := api.Documents.Delete(r.Context(), xcap.Caller{Identity: r.who}, xdm.GroupRef(r.param("id")), xcap.PreconditionsOf(r.Request))
	if err == nil {
		answerRemoval(w, xcap.Written{})
	}
	return err
}

// edit changes the group in the path. It returns the document that it wrote,
// since a second read might find a later one than the ETag's.
func (api *API) edit(r request, change func(*xmldoc.Document) (*xmldoc.Document, error)) (*xmldoc.Document, xcap.Written, error) {
	var next *xmldoc.Document
	written, err := api.Documents.Write(r.Context(), xcap.Caller{Identity: r.who}, xdm.GroupRef(r.param("id")), func(current *xcap.Version) (*xmldoc.Document, error) {
		if current == nil {
			return nil, refusal.NotFound.New("there is no group %.200s", r.param("id"))
		}
		err := xcap.PreconditionsOf(r.Request).Check(current)
		if err == nil {
			next, err = api.limited(change(current.Doc))
		}
		return next, err
	})
	return next, written, err
}

// limited holds a document made from JSON to the limits of one sent as XML.
func (api *API) limited(doc *xmldoc.Document, err error) (*xmldoc.Document, error) {
	if err != nil {
		return nil, err
	}
	return xcap.ParseDocument(doc.String(), api.Limits)
}

// groupOf reads a document that xdm has accepted.
func groupOf(doc *xmldoc.Document) *groupdoc.Group { return groupdoc.Read(doc, &schema.Report{}) }
