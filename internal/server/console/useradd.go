package console

import (
	"errors"
	"net/http"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/users"
)

type newUserPage struct {
	ID, Name, Template, Group string
	Choices                   userChoices
	Problem                   formProblem
}

func (c *Console) offerNewUser(w http.ResponseWriter, r request) error {
	if err := r.requireAdmin(); err != nil {
		return err
	}
	return c.showNewUser(w, r, formProblem{})
}

func (c *Console) showNewUser(w http.ResponseWriter, r request, problem formProblem) (err error) {
	typed := r.typed()
	page := newUserPage{ID: typed.get("id"), Name: typed.get("name"), Template: typed.get("template"), Group: typed.get("group"), Problem: problem}
	if page.Choices, err = c.choicesFor(r); err != nil {
		return err
	}
	return render(c, w, r, problem.status(), "useradd", "Add a user", page)
}

func (c *Console) addUser(w http.ResponseWriter, r request) error {
	if err := r.requireAdmin(); err != nil {
		return err
	}
	added, err := c.putNewUser(r)
	if err != nil {
		return c.showNewUser(w, r, c.problemOf(w, r, err))
	}
	return redirectWithUndo(w, r, userURL(added.ID), withWarnings("Added "+nameOf(added.UserSummary)+".", added.Warnings))
}

func (c *Console) putNewUser(r request) (users.Changed, error) {
	typed := r.typed()
	id, err := r.completeID("user ID", typed.get("id"))
	if err != nil {
		return users.Changed{}, err
	}
	change := client.UserChange{Name: new(typed.get("name")), Template: new(typed.get("template"))}
	if typed.get("group") != "" {
		group, err := r.chosenGroup("group")
		if err != nil {
			return users.Changed{}, err
		}
		change.AddGroups = []string{group}
	}
	added, err := c.Users.Put(r.Context(), r.who, id, ifAbsent(), change)
	if errors.Is(err, refusal.PreconditionFailed) {
		err = refusal.Conflict.New("there is a user %.200s already; choose another ID, or find that user under Users", id)
	}
	return added, err
}
