package console

import (
	"cmp"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/go-chi/chi/v5"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/uri"
	"github.com/mcx-gms/gms/internal/users"
)

const (
	usersPath   = RootPath + "/users"
	usersOnPage = 50
)

func (c *Console) userRoutes(router chi.Router) {
	router.Get(usersPath, c.page(c.findUsers))
	router.Post(usersPath, c.page(c.changeSelectedUsers))
	router.Get(RootPath+"/new-user", c.page(c.offerNewUser))
	router.Post(RootPath+"/new-user", c.page(c.addUser))
	router.Get(usersPath+"/{user}", c.page(func(w http.ResponseWriter, r request) error { return c.showUser(w, r, formProblem{}) }))
	router.Post(usersPath+"/{user}", c.page(c.changeUser))
	router.Get(usersPath+"/{user}/document", c.page(c.showUserDocument))
}

type userListPage struct {
	Pager         *pager
	Users         []client.UserSummary
	SuspendedOnly bool
	HasTemplates  bool
	Choices       userChoices
	Selected      map[string]bool
	Problem       formProblem
}

// findUsers leads from ?id= to a user's page, or to a search if that is no ID. Otherwise it is the list.
func (c *Console) findUsers(w http.ResponseWriter, r request) error {
	typed := strings.TrimSpace(r.URL.Query().Get("id"))
	if id, err := uri.Complete(typed, ""); err == nil {
		return redirect(w, r, userURL(id), "")
	}
	switch {
	case !r.may.ListUsers:
		return redirect(w, r, userURL(r.who.Name()), "This is your own page. Only administrators search for users by name.")
	case typed != "":
		return redirect(w, r, usersPath+"?"+url.Values{"q": {typed}}.Encode(), "")
	}
	return c.listUsers(w, r, formProblem{})
}

func (c *Console) listUsers(w http.ResponseWriter, r request, problem formProblem) error {
	page := userListPage{Pager: newPager(r, usersOnPage), SuspendedOnly: r.URL.Query().Get("state") == "suspended", Problem: problem, Selected: map[string]bool{}}
	found, err := c.Users.List(r.Context(), r.who, users.Query{Text: page.Pager.Search, Suspended: page.SuspendedOnly})
	if err != nil {
		return err
	}
	if page.Choices, err = c.choicesFor(r); err != nil {
		return err
	}
	page.Pager.Sort = cmp.Or(page.Pager.Sort, "name")
	sortRows(found, page.Pager.Sort, userSortValue)
	page.Pager.count(len(found))
	page.Users = found[page.Pager.offset():page.Pager.Last]
	page.HasTemplates = len(found) > 0 && found[0].Template != ""
	for _, id := range r.PostForm["user"] {
		page.Selected[id] = true
	}
	return render(c, w, r, problem.status(), "userlist", "Users", page)
}

func userSortValue(user client.UserSummary, key string) sortValue {
	switch key {
	case "id":
		return byText(user.ID)
	case "template":
		return byText(user.Template)
	case "state":
		if user.Suspended {
			return sortValue{number: -1}
		}
		return sortValue{}
	}
	return byText(cmp.Or(user.Name, uri.User(user.ID), user.ID))
}

func (c *Console) changeSelectedUsers(w http.ResponseWriter, r request) error {
	if err := r.requireAdmin(); err != nil {
		return err
	}
	ids, selectionErr := r.selected("user")
	change, done, err := changeOfSelection(r)
	if err := cmp.Or(selectionErr, err); err != nil {
		return c.listUsers(w, r, c.problemOf(w, r, err))
	}
	// The query keeps the user's place in the list.
	back := strings.TrimSuffix(usersPath+"?"+r.URL.Query().Encode(), "?")
	if change.Template != nil {
		q := question{
			Title:       fmt.Sprintf("Give %s the template %s?", countUsers(len(ids)), *change.Template),
			Consequence: "Their radios get that template's rights, and lose any that it lacks.",
			Button:      "Set the template", Names: ids, Confirm: "yes", Back: back,
		}
		if !q.isConfirmedBy(r) {
			return c.ask(w, r, q)
		}
	}
	warnings, err := c.putEach(r, ids, change)
	if err != nil {
		return c.listUsers(w, r, c.problemOf(w, r, err))
	}
	return redirect(w, r, back, withWarnings(fmt.Sprintf("%s: %s.", done, countUsers(len(ids))), warnings))
}

// changeOfSelection returns what the form asks for, and the words for having done it.
func changeOfSelection(r request) (change client.UserChange, done string, err error) {
	if r.typed().get("do") == "template" {
		name := r.typed().get("template")
		if name == "" {
			return change, "", refusal.BadRequest.New("choose a template")
		}
		return client.UserChange{Template: &name}, "Given the template " + name, nil
	}
	group, err := r.chosenGroup("group")
	return client.UserChange{AddGroups: []string{group}}, "Added to " + group, err
}

// putEach changes one user at a time, and stops at the first refusal.
func (c *Console) putEach(r request, ids []string, change client.UserChange) (warnings []string, _ error) {
	for i, id := range ids {
		changed, err := c.putExisting(r, id, change)
		if err != nil && i > 0 {
			refused := refusal.Of(err)
			return nil, refused.Kind.New("changed %d of the %d, and stopped at %.200s: %s", i, len(ids), id, refused.Message).Because(err)
		} else if err != nil {
			return nil, err
		}
		for _, warning := range changed.Warnings {
			if !slices.Contains(warnings, warning) {
				warnings = append(warnings, warning)
			}
		}
	}
	return warnings, nil
}

// putExisting keeps an old page from bringing back a user who was removed meanwhile.
func (c *Console) putExisting(r request, id string, change client.UserChange) (users.Changed, error) {
	changed, err := c.Users.Put(r.Context(), r.who, id, ifPresent(), change)
	if errors.Is(err, refusal.PreconditionFailed) {
		err = refusal.NotFound.New("%.200s has no record and is in no group; add the user first", id)
	}
	return changed, err
}

func countUsers(n int) string {
	if n == 1 {
		return "1 user"
	}
	return fmt.Sprintf("%d users", n)
}
