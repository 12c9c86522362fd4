package console

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"net/http"
	"strconv"
	"strings"
	"time"

	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/groups"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xdm"
	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// groupEditor is a tab whose forms change the group.
type groupEditor struct {
	path   string
	show   groupShow
	change groupChange
}

// groupChange applies a form to a group's document.
type groupChange func(request, groups.View) (*xmldoc.Document, error)

// groupReview says why a form is not saved yet.
type groupReview struct {
	// Confirm is the value that saves what Effect and Diff describe.
	Confirm string
	Effect  effectWords
	Ends    []changedEnd
	Diff    []diffLine
	// Remove holds the members or the rule to remove, and Delete says that it is the group.
	Remove []string
	Delete bool

	Refusal string
	// Line is where in the XML the refusal's cause is, or 0.
	Line int
	// Conflict says that Others have made the changes of Diff meanwhile.
	Conflict bool
	Others   []xdm.Revision

	status int
}

func (c *Console) submitGroup(w http.ResponseWriter, r request, tab groupEditor) error {
	if r.PostForm.Has(rowButton) {
		return c.showUnsaved(w, r, tab.show, &groupReview{status: http.StatusOK}, nil)
	}
	review, notice, err := c.saveGroup(r, tab.change)
	if err != nil || review != nil {
		return c.showUnsaved(w, r, tab.show, review, err)
	}
	// The query keeps the user's place in the list of members.
	return redirectWithUndo(w, r, strings.TrimSuffix(groupURL(r.group())+tab.path+"?"+r.URL.Query().Encode(), "?"), notice)
}

// saveGroup returns a review of a form's change, or writes it if the user has confirmed that review.
func (c *Console) saveGroup(r request, change groupChange) (review *groupReview, notice string, err error) {
	view, err := c.groupToChange(r)
	if err != nil {
		return nil, "", err
	}
	unchanged := xcap.Preconditions{IfMatch: []string{view.ETag}}
	if reviewed := confirmedResult(r, view, change); reviewed != nil {
		_, err := c.Groups.Edit(r.Context(), r.who, r.group(), unchanged, replacingWith(reviewed))
		if r.may.Undo {
			return nil, "Saved.", err
		}
		return nil, "Saved. Under History you can restore an earlier version, which drops every later change.", err
	}
	now := c.Documents.Config().Now().Truncate(time.Second)
	next, err := change(r.typedAt(now), view)
	if err != nil {
		return nil, "", err
	}
	if next.String() == view.Doc.String() {
		return nil, "Nothing was changed.", nil
	}
	effect, err := c.Groups.Preview(r.Context(), r.who, r.group(), unchanged, replacingWith(next))
	if err != nil {
		return nil, "", err
	}
	after := groupdoc.Read(next, &schema.Report{})
	review = &groupReview{
		Confirm: confirmationOf(now, view, next), status: http.StatusOK,
		Effect: describeEffect(effect, after, view.Group), Ends: changedEnds(view.Group, after),
	}
	review.Diff, err = diffLines(view.Doc.String(), next.String())
	return review, "", err
}

func replacingWith(doc *xmldoc.Document) groups.Edit {
	return func(*groupdoc.Group) (*xmldoc.Document, error) { return doc, nil }
}

// confirmationOf names a review's result, so typing after a review brings another review.
// It starts with the time of the review, so that an end such as 12h is saved as it was shown.
func confirmationOf(reviewed time.Time, view groups.View, next *xmldoc.Document) string {
	sum := sha256.Sum256([]byte(view.ETag + next.String()))
	return fmt.Sprintf("%d_%x", reviewed.Unix(), sum[:16])
}

// confirmedResult returns the document that a form confirms, or nil if the form needs a review.
func confirmedResult(r request, view groups.View, change groupChange) *xmldoc.Document {
	confirm := r.typed().get("confirm")
	stamp, _, _ := strings.Cut(confirm, "_")
	seconds, err := strconv.ParseInt(stamp, 10, 64)
	if err != nil {
		return nil
	}
	reviewed := time.Unix(seconds, 0)
	next, err := change(r.typedAt(reviewed), view)
	if err != nil || confirmationOf(reviewed, view, next) != confirm {
		return nil // the new review meets the same error
	}
	return next
}

// groupToChange returns the group, if it is still as the form showed it.
func (c *Console) groupToChange(r request) (groups.View, error) {
	view, err := c.Groups.Get(r.Context(), r.who, r.group())
	switch {
	case err != nil:
		return view, err
	case !view.MayWrite:
		return view, refusal.Forbidden.New("a group is changed by its owner or an administrator")
	case r.PostForm.Get("etag") != view.ETag:
		return view, refusal.PreconditionFailed.New("the group has changed")
	}
	return view, nil
}

// goneGroup keeps what was typed into a group that was deleted meanwhile.
type goneGroup struct{ ID, Typed string }

// showUnsaved shows a form again as it was typed, with its review or with why it was refused.
func (c *Console) showUnsaved(w http.ResponseWriter, r request, show groupShow, review *groupReview, refused error) error {
	view, err := c.Groups.Get(r.Context(), r.who, r.group())
	if errors.Is(err, refusal.NotFound) {
		return render(c, w, r, http.StatusNotFound, "groupgone", "The group is gone", goneGroup{r.group(), typedForm(r.PostForm).changes()})
	} else if err != nil {
		return err
	}
	if refused != nil {
		told := refusal.Of(refused)
		if told.Kind == refusal.Internal || !view.MayWrite {
			return refused
		}
		review = &groupReview{Refusal: told.Message, status: told.Kind.Status()}
		if conflict, ok := errors.AsType[*xcap.Conflict](refused); ok {
			review.Line = conflict.Line
		}
	}
	// The form comes back on the present ETag, so its user must hear of all that led there.
	if r.PostForm.Get("etag") != view.ETag {
		if review, err = c.groupConflict(r, view); err != nil {
			return err
		}
	}
	typed := typedForm(r.PostForm)
	review.Remove, review.Delete = typed["remove"], typed.get("delete") != ""
	return show(w, r, groupPage{Review: review, view: view, typed: typed})
}

// groupConflict tells what has changed since the revision that the form showed, as far as the log still knows.
func (c *Console) groupConflict(r request, view groups.View) (*groupReview, error) {
	const shown = 10
	review, ref := &groupReview{Conflict: true, status: http.StatusConflict}, groups.Ref(r.group())
	since, _ := strconv.ParseInt(r.PostForm.Get("shown"), 10, 64) // with none, every change is listed
	revisions, err := c.Documents.History(r.Context(), r.who, ref, 0, shown)
	if err != nil {
		return nil, err
	}
	for _, revision := range revisions {
		if revision.Revision > since {
			review.Others = append(review.Others, revision)
		}
	}
	old, err := c.Documents.Revision(r.Context(), r.who, ref, since)
	if errors.Is(err, refusal.NotFound) || errors.Is(err, refusal.Forbidden) {
		return review, nil
	} else if err != nil {
		return nil, err
	}
	review.Diff, err = diffLines(old.Body, view.Doc.String())
	return review, err
}

func (c *Console) deleteGroup(w http.ResponseWriter, r request) error {
	view, err := c.groupToChange(r)
	if err == nil && r.PostForm.Get("confirm") == view.ETag {
		conditions := xcap.Preconditions{IfMatch: []string{view.ETag}}
		if err = c.Groups.Delete(r.Context(), r.who, r.group(), conditions); err == nil {
			return redirectWithUndo(w, r, homePath, "The group was deleted.")
		}
	}
	return c.showUnsaved(w, r, c.showSettings, &groupReview{Confirm: view.ETag, status: http.StatusOK}, err)
}
