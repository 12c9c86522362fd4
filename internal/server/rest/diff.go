package rest

import (
	"fmt"
	"net/http"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/groups"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xml/diff/textdiff"
)

func (api *API) diff(w http.ResponseWriter, r request, ref xcap.Ref) error {
	q := r.query()
	from, to := q.number("from"), q.number("to")
	if q.err != nil {
		return q.err
	}
	c, err := api.Documents.Compare(r.Context(), r.who, ref, from, to)
	if err != nil {
		return err
	}
	members := groups.Compare(groups.ContentOf(c.Before), groups.ContentOf(c.After)).Members
	diff := client.Diff{From: from, To: c.Change.Revision, Added: orEmpty(members.Added), Updated: orEmpty(members.Changed), Removed: orEmpty(members.Removed)}
	fromLabel := fmt.Sprint("revision ", from)
	if from == 0 {
		fromLabel = fmt.Sprint("before revision ", diff.To)
	}
	if diff.Text, diff.Truncated, err = textdiff.Unified(fromLabel, fmt.Sprint("revision ", diff.To), c.Before.Text(), c.After.Text()); err != nil {
		return err
	}
	return answerList(w, r, diff)
}
