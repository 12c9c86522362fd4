package console

import (
	"errors"
	"fmt"
	"net/http"

	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/groups"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/xcap"
)

type restorePage struct {
	historyHead
	Revision   int64
	Effect     effectWords
	Difference versionDifference
	// Overtaken says that the group changed after an earlier preview.
	Overtaken bool
	// Refused is why the version cannot be restored.
	Refused string
}

func (c *Console) previewRestore(w http.ResponseWriter, r request) error {
	return c.showRestore(w, r, http.StatusOK)
}

func (c *Console) showRestore(w http.ResponseWriter, r request, status int) (err error) {
	page := restorePage{Overtaken: status == http.StatusConflict}
	if page.Revision, err = revisionNumber(r.FormValue("revision")); err != nil {
		return err
	}
	old, err := c.Documents.Revision(r.Context(), r.who, groups.Ref(r.group()), page.Revision)
	if err != nil {
		return err
	}
	if page.historyHead, err = c.historyHeadOf(r); err != nil {
		return err
	}
	if err := c.addEffectOfRestore(r, &page, groups.ContentOf(old)); errors.Is(err, refusal.Conflict) {
		page.Refused = refusal.Of(err).Message
	} else if err != nil {
		return err
	}
	return render(c, w, r, status, "historyrestore", fmt.Sprintf("Restore revision %d of %s", page.Revision, r.group()), page)
}

func (c *Console) addEffectOfRestore(r request, page *restorePage, old *groupdoc.Group) error {
	var current *groupdoc.Group
	if page.View != nil {
		current = page.View.Group
	}
	next, effect, err := c.Groups.PreviewRestore(r.Context(), r.who, old, current)
	if err != nil {
		return err
	}
	if current != nil {
		page.Effect = describeEffect(effect, old, current)
	}
	page.Difference, err = compareVersions(current, next)
	return err
}

func (c *Console) restore(w http.ResponseWriter, r request) error {
	n, err := revisionNumber(r.FormValue("revision"))
	if err != nil {
		return err
	}
	// The preview of a deleted group has no ETag, and holds while there is still no group.
	conditions := xcap.Preconditions{IfNoneMatch: []string{"*"}}
	if etag := r.PostFormValue("etag"); etag != "" {
		conditions = xcap.Preconditions{IfMatch: []string{etag}}
	}
	_, err = c.Documents.Restore(r.Context(), r.who, groups.Ref(r.group()), n, conditions)
	if errors.Is(err, refusal.PreconditionFailed) {
		return c.showRestore(w, r, http.StatusConflict)
	} else if err != nil {
		return err
	}
	return redirectWithUndo(w, r, groupURL(r.group())+"/history", fmt.Sprintf("Restored revision %d.", n))
}
