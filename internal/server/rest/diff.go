package rest

import (
	"errors"
	"net/http"
	"strconv"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/groupdoc/groupedit"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xml/diff/textdiff"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// side is one of two versions to compare. Its doc is nil if there was no document.
type side struct {
	label string
	doc   *xmldoc.Document
}

func (s side) text() string {
	if s.doc == nil {
		return ""
	}
	return s.doc.String()
}

func (s side) group() *groupdoc.Group {
	if s.doc == nil {
		return &groupdoc.Group{}
	}
	return groupOf(s.doc)
}

func (api *API) diff(w http.ResponseWriter, r request, ref xcap.Ref) (err error) {
	q := r.query()
	diff := client.Diff{From: q.number("from"), To: q.number("to")}
	if q.err != nil {
		return q.err
	}
	if diff.To == 0 {
		if diff.To, err = api.newest(r, ref); err != nil {
			return err
		}
	}
	to, err := api.sideAt(r, ref, diff.To)
	if err != nil {
		return err
	}
	var from side
	if diff.From == 0 {
		from, err = api.sideBefore(r, ref, diff.To)
	} else {
		from, err = api.sideAt(r, ref, diff.From)
	}
	if err != nil {
		return err
	}
	if ref.AUID == groupdoc.AUID {
		diff.Added, diff.Updated, diff.Removed = groupedit.CompareMembers(from.group(), to.group())
	}
	diff.Added, diff.Updated, diff.Removed = orEmpty(diff.Added), orEmpty(diff.Updated), orEmpty(diff.Removed)
	if diff.Text, diff.Truncated, err = textdiff.Unified(from.label, to.label, from.text(), to.text()); err != nil {
		return err
	}
	return answerList(w, r, diff)
}

func (api *API) newest(r request, ref xcap.Ref) (int64, error) {
	revisions, err := api.Documents.History(r.Context(), r.who, ref, 0, 1)
	if err != nil {
		return 0, err
	}
	if len(revisions) == 0 {
		return 0, refusal.NotFound.New("no change to this document is still kept")
	}
	return revisions[0].Revision, nil
}

func (api *API) sideAt(r request, ref xcap.Ref, revision int64) (side, error) {
	version, err := api.Documents.Revision(r.Context(), r.who, ref, revision)
	return side{"revision " + strconv.FormatInt(revision, 10), version.Doc}, api.unlessEmpty(r, ref, revision, err)
}

func (api *API) sideBefore(r request, ref xcap.Ref, revision int64) (side, error) {
	version, err := api.Documents.Previous(r.Context(), r.who, ref, revision)
	return side{"before revision " + strconv.FormatInt(revision, 10), version.Doc}, api.unlessEmpty(r, ref, revision, err)
}

// unlessEmpty drops the refusal of a version, if the caller's history lists the
// revision: it is then the far side of a creation or a deletion.
func (api *API) unlessEmpty(r request, ref xcap.Ref, revision int64, refused error) error {
	if !errors.Is(refused, refusal.NotFound) && !errors.Is(refused, refusal.Forbidden) {
		return refused
	}
	revisions, err := api.Documents.History(r.Context(), r.who, ref, revision+1, 1)
	if err != nil || len(revisions) > 0 && revisions[0].Revision == revision {
		return err
	}
	return refused
}
