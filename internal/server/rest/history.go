package rest

import (
	"net/http"
	"strings"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/configdoc"
	"github.com/mcx-gms/gms/internal/groups"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/xcap"
)

// about gives a route its document: the group in the path, or else the one that the query names.
func (api *API) about(serve func(http.ResponseWriter, request, xcap.Ref) error) http.HandlerFunc {
	return api.handle(func(w http.ResponseWriter, r request) error {
		if id := r.param("id"); id != "" {
			return serve(w, r, groups.Ref(id))
		}
		q := r.query()
		if q.err != nil {
			return q.err
		}
		address, err := xcap.ParseAddress(strings.TrimPrefix(q.uri("document"), xcap.RootPath+"/"))
		if err != nil || address.HasNode || address.Name == "" {
			return refusal.BadRequest.New("document is %.200q; it must be the address of a whole document below the XCAP root, "+
				"such as resource-lists/users/sip:ann@example.org/index", q.Get("document"))
		}
		if _, isConfiguration := configdoc.KindByAUID(address.AUID); isConfiguration {
			r.compressor = nil // a version or a difference may hold a password
		}
		return serve(w, r, address.Ref)
	})
}

func (api *API) history(w http.ResponseWriter, r request, ref xcap.Ref) error {
	q := r.query()
	before, limit := q.number("before"), q.limit()
	if q.err != nil {
		return q.err
	}
	// One more than the page shows whether another follows.
	revisions, err := api.Documents.History(r.Context(), r.who, ref, before, limit+1)
	if err != nil {
		return err
	}
	page := client.HistoryPage{Revisions: []client.Revision{}}
	if len(revisions) > limit {
		revisions, page.Next = revisions[:limit], revisions[limit-1].Revision
	}
	for _, found := range revisions {
		revision := client.Revision{Revision: found.Revision, By: found.By, At: found.At.UTC(), Kind: found.Kind, Summary: found.Summary, Undo: found.Undo, Change: found.Change}
		if found.ETag != "" {
			revision.ETag = xcap.Quote(found.ETag)
		}
		page.Revisions = append(page.Revisions, revision)
	}
	return answerList(w, r, page)
}

func (api *API) revision(w http.ResponseWriter, r request, ref xcap.Ref) error {
	revision, err := positive("the revision", r.param("revision"))
	if err != nil {
		return err
	}
	usage, err := api.Documents.Usage(r.who, ref.AUID)
	if err != nil {
		return err
	}
	version, err := api.Documents.Revision(r.Context(), r.who, ref, revision)
	if err != nil {
		return err
	}
	return sendUnlessKnown(w, r, version.ETag(), usage.MediaType, []byte(version.Body))
}

func (api *API) restore(w http.ResponseWriter, r request, ref xcap.Ref) error {
	wanted, err := readJSON[client.Restore](r, api.MaxBytes)
	if err != nil {
		return err
	}
	if wanted.Revision < 1 {
		return refusal.BadRequest.New(`the body needs the field "revision", with a number from the history`)
	}
	written, err := api.Documents.Restore(r.Context(), r.who, ref, wanted.Revision, r.conditions())
	if err != nil {
		return err
	}
	return answerWrite(w, false, written, client.Restored{ETag: xcap.Quote(written.ETag)})
}
