package console

import (
	"errors"
	"fmt"
	"net/http"

	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xdm"
	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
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
	old, err := c.Documents.Revision(r.Context(), r.who, xdm.GroupRef(r.group()), page.Revision)
	if err != nil {
		return err
	}
	if page.historyHead, err = c.historyHeadOf(r); err != nil {
		return err
	}
	if err := c.foreseeRestore(r, &page, groupdoc.Read(old.Doc, &schema.Report{})); errors.Is(err, refusal.Conflict) {
		page.Refused = refusal.Of(err).Message
	} else if err != nil {
		return err
	}
	return render(c, w, r, status, "historyrestore", fmt.Sprintf("Restore revision %d of %s", page.Revision, r.group()), page)
}

func (c *Console) foreseeRestore(r request, page *restorePage, old *groupdoc.Group) error {
	if page.View == nil {
		next, err := xdm.Restored(old, nil)
		if err == nil {
			page.Difference, err = compareVersions(nil, next)
		}
		return err
	}
	next, err := xdm.Restored(old, page.View.Group)
	if err != nil {
		return err
	}
	if page.Difference, err = compareVersions(page.View.Doc, next); err != nil {
		return err
	}
	effect, err := c.Documents.Preview(r.Context(), r.who, r.group(), func(*xcap.Version) (*xmldoc.Document, error) { return next, nil })
	if err == nil {
		page.Effect = describeEffect(effect, old, page.View.Group)
	}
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
	_, err = c.Documents.Restore(r.Context(), r.who, xdm.GroupRef(r.group()), n, conditions)
	if errors.Is(err, refusal.PreconditionFailed) {
		return c.showRestore(w, r, http.StatusConflict)
	} else if err != nil {
		return err
	}
	return redirect(w, r, groupURL(r.group())+"/history", fmt.Sprintf("Restored revision %d.", n))
}
