package console

import (
	"errors"
	"net/http"
	"strconv"

	"github.com/go-chi/chi/v5"

	"github.com/mcx-gms/gms/internal/groups"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/xdm"
)

const revisionsPerPage = 25

func (c *Console) historyRoutes(router chi.Router) {
	router.Get("/console/groups/{id}/history", c.page(c.history))
	router.Get("/console/groups/{id}/history/{revision}", c.page(c.revision))
	router.Get("/console/groups/{id}/restore", c.page(c.previewRestore))
	router.Post("/console/groups/{id}/restore", c.page(c.restore))
}

// historyHead is the group whose past a page shows. View is nil once it is deleted.
type historyHead struct {
	ID   string
	View *groups.View
	Head groupHead
}

// historyHeadOf follows a read of the history, which has judged the user's right to it.
func (c *Console) historyHeadOf(r request) (historyHead, error) {
	view, err := c.Groups.Get(r.Context(), r.who, r.group())
	// A former owner may not read a group that has since taken the ID.
	if errors.Is(err, refusal.NotFound) || errors.Is(err, refusal.Forbidden) {
		return historyHead{ID: r.group()}, nil
	} else if err != nil {
		return historyHead{}, err
	}
	return historyHead{r.group(), &view, groupPage{view: view}.on(r, "History").Head}, nil
}

type historyRow struct {
	xdm.Revision
	Current bool
	// Undoable offers a restore as the undo. It is set only on the newest change, since a restore also drops all that follow.
	Undoable bool
}

type historyPage struct {
	historyHead
	Rows          []historyRow
	Before, Older int64
}

func (c *Console) history(w http.ResponseWriter, r request) (err error) {
	var page historyPage
	if before := r.FormValue("before"); before != "" {
		if page.Before, err = revisionNumber(before); err != nil {
			return err
		}
	}
	// One more than the page shows whether another follows.
	revisions, err := c.Documents.History(r.Context(), r.who, groups.Ref(r.group()), page.Before, revisionsPerPage+1)
	if err != nil {
		return err
	}
	if page.historyHead, err = c.historyHeadOf(r); err != nil {
		return err
	}
	if len(revisions) > revisionsPerPage {
		revisions, page.Older = revisions[:revisionsPerPage], revisions[revisionsPerPage-1].Revision
	}
	for _, revision := range revisions {
		page.Rows = append(page.Rows, historyRow{Revision: revision, Current: page.View != nil && page.View.ETag == revision.ETag})
	}
	if page.Before == 0 && len(revisions) > 0 {
		page.Rows[0].Undoable = revisions[0].Undo != 0
	}
	return render(c, w, r, http.StatusOK, "history", "History of "+r.group(), page)
}

func revisionNumber(text string) (int64, error) {
	// With a bit to spare, the number after it fits too.
	n, err := strconv.ParseInt(text, 10, 63)
	if err != nil || n < 1 {
		return 0, refusal.BadRequest.New("the revision is %.40q; it must be a number from the history", text)
	}
	return n, nil
}
