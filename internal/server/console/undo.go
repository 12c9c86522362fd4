package console

import (
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strconv"
	"strings"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/keys"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/users/userdoc"
)

func undoURL(change int64) string { return fmt.Sprintf("%s/%d/undo", activityPath, change) }

// canBeUndone is false for a change that only replaced keys, or suspended or resumed users.
func canBeUndone(change client.Change) bool {
	return change.DocumentCount > len(change.Documents) || slices.ContainsFunc(change.Documents, func(address string) bool {
		auid, _, _ := strings.Cut(address, "/")
		return auid != keys.AUID && auid != userdoc.SuspensionKind.AUID
	})
}

func changeNumber(text string) (int64, error) {
	// With a bit to spare, the number after it fits too.
	n, err := strconv.ParseInt(text, 10, 63)
	if err != nil || n < 1 {
		return 0, refusal.BadRequest.New("the change is %.40q; it must be a number from the Activity page", text)
	}
	return n, nil
}

// afterUndo is the page that the user came from: a group's history, or else the Activity page.
func (r request) afterUndo() string {
	if group := r.URL.Query().Get("group"); group != "" {
		return groupURL(group) + "/history"
	}
	return activityPath
}

type undoPage struct {
	// Change is the one to undo, and Result is what undoing it would do.
	Change, Result client.Change
	Warnings       []string
	// Conflict says why it cannot be undone.
	Conflict, Back string
}

func (c *Console) previewUndo(w http.ResponseWriter, r request) error {
	id, err := changeNumber(r.param("change"))
	if err != nil {
		return err
	}
	var page undoPage
	page.Result, page.Warnings, err = c.Activity.Undo(r.Context(), r.who, id, true)
	if errors.Is(err, refusal.Conflict) {
		page.Conflict = refusal.Of(err).Message
	} else if err != nil {
		return err
	}
	return c.showUndo(w, r, http.StatusOK, id, page)
}

func (c *Console) showUndo(w http.ResponseWriter, r request, status int, id int64, page undoPage) error {
	logged, err := c.Activity.Log(r.Context(), r.who, client.ChangeQuery{Before: id + 1, Limit: 1})
	if err != nil {
		return err
	}
	if len(logged.Changes) == 0 || logged.Changes[0].ID != id {
		return refusal.NotFound.New("change %d is no longer kept", id)
	}
	page.Change, page.Back = logged.Changes[0], r.afterUndo()
	return render(c, w, r, status, "undo", fmt.Sprint("Undo change ", id), page)
}

func (c *Console) undo(w http.ResponseWriter, r request) error {
	id, err := changeNumber(r.param("change"))
	if err != nil {
		return err
	}
	done, warnings, err := c.Activity.Undo(r.Context(), r.who, id, false)
	if errors.Is(err, refusal.Conflict) {
		return c.showUndo(w, r, http.StatusConflict, id, undoPage{Conflict: refusal.Of(err).Message})
	} else if err != nil {
		return err
	}
	text := done.Summary + "."
	if done.ID == 0 {
		text = fmt.Sprintf("Nothing was left to undo of change %d.", id)
	}
	return redirect(w, r, r.afterUndo(), withWarnings(text, warnings))
}
