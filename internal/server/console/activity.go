package console

import (
	"cmp"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/go-chi/chi/v5"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/groups"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/uri"
	"github.com/mcx-gms/gms/internal/users"
)

const (
	activityPath  = RootPath + "/activity"
	changesOnPage = 50
)

func (c *Console) activityRoutes(router chi.Router) {
	router.Get(activityPath, c.page(c.showActivity))
	router.Get(activityPath+"/{change}/undo", c.page(c.previewUndo))
	router.Post(activityPath+"/{change}/undo", c.page(c.undo))
}

// groupActivityURL is "" for a user who may not read the log.
func (r request) groupActivityURL() string {
	if !r.may.Undo {
		return ""
	}
	return activityPath + "?" + url.Values{"group": {r.group()}}.Encode()
}

type activityPage struct {
	// Since, By, User and Group are the filters as they were typed, and Query is how they were read.
	Since, By, User, Group string
	Query                  client.ChangeQuery
	client.ChangePage
	Links   pageLinks
	Problem formProblem
}

func (c *Console) showActivity(w http.ResponseWriter, r request) error {
	// Names are looked up, and refused, only for those who may read the log.
	if !r.who.Has(auth.Admin) {
		return refusal.Forbidden.New("the server's activity is for administrators; a group's owner has its History")
	}
	typed := typedForm(r.URL.Query())
	page := activityPage{Since: typed.get("since"), By: typed.get("by"), User: typed.get("user"), Group: typed.get("group")}
	err := c.readFilters(r, &page)
	if err == nil {
		page.ChangePage, err = c.Activity.Log(r.Context(), r.who, page.Query)
	}
	if err != nil {
		page.Problem = c.problemOf(w, r, err)
	}
	next := ""
	if page.Next != 0 {
		next = strconv.FormatInt(page.Next, 10)
	}
	page.Links = linksFor(r, next)
	return render(c, w, r, page.Problem.status(), "activity", "Activity", page)
}

func (c *Console) readFilters(r request, page *activityPage) (err error) {
	q := &page.Query
	q.Limit, q.By = changesOnPage, page.By
	if after := r.URL.Query().Get("after"); after != "" {
		if q.Before, err = changeNumber(after); err != nil {
			return err
		}
	}
	if page.Since != "" {
		if q.Since, err = r.readMoment(page.Since, c.Documents.Config().Now()); err != nil {
			return err
		}
	}
	if page.By != groups.ServerAuthor {
		if q.By, err = r.idMeant("user", page.By, c.usersLike); err != nil {
			return err
		}
	}
	if q.User, err = r.idMeant("user", page.User, c.usersLike); err != nil {
		return err
	}
	q.Group, err = r.idMeant("group", page.Group, c.groupsLike)
	return err
}

// namesByID holds users or groups that a typed text may mean.
type namesByID map[string]string

func (c *Console) usersLike(r request, text string) (namesByID, error) {
	found, err := c.Users.List(r.Context(), r.who, users.Query{Text: text})
	names := namesByID{}
	for _, user := range found {
		names[user.ID] = user.Name
	}
	return names, err
}

func (c *Console) groupsLike(r request, text string) (namesByID, error) {
	found, _, err := c.Groups.List(r.Context(), r.who, groups.Query{Text: text, Limit: mostGroupsSorted})
	names := namesByID{}
	for _, view := range found {
		names[view.Group.ID] = view.Group.Name
	}
	return names, err
}

// idMeant returns the ID of the user or group that an ID, a bare ID or a whole name stands for.
func (r request) idMeant(noun, typed string, search func(request, string) (namesByID, error)) (string, error) {
	if typed == "" || uri.Check(typed) == nil {
		return typed, nil
	}
	candidates, err := search(r, typed)
	if err != nil {
		return "", err
	}
	var ids []string
	for _, id := range slices.Sorted(maps.Keys(candidates)) {
		if strings.EqualFold(candidates[id], typed) || strings.EqualFold(uri.User(id), typed) {
			ids = append(ids, id)
		}
	}
	if len(ids) == 1 {
		return ids[0], nil
	} else if len(ids) > 1 {
		return "", refusal.BadRequest.New("%.80q stands for %s; give the ID", typed, groups.Enumerate(len(ids), func(i int) string { return ids[i] }))
	}
	// The log also tells of those that are gone, and of authors who are in no group.
	id, err := uri.Complete(typed, cmp.Or(r.domain, uri.Domain(r.who.Name())))
	if err != nil || strings.Contains(typed, " ") {
		return "", refusal.BadRequest.New("no %s is named %.80q; give the whole name, or the ID if the %s is gone", noun, typed, noun)
	}
	return id, nil
}
