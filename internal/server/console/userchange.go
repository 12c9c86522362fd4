package console

import (
	"cmp"
	"errors"
	"net/http"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/xcap"
)

// userStep is what one of the forms on a user's page does.
type userStep struct {
	// question is nil for a step that takes nothing away.
	question *question
	run      func() (warnings []string, err error)
	notice   string
	// next is where it leads, if not back to the user's page.
	next string
	// cannotBeUndone is for suspending and resuming, each of which only the other takes back.
	cannotBeUndone bool
}

func nameOf(user client.UserSummary) string { return cmp.Or(user.Name, user.ID) }

// changeUser serves every form on a user's page. The field "do" says which it is.
func (c *Console) changeUser(w http.ResponseWriter, r request) error {
	id := r.param("user")
	if err := cmp.Or(r.requireAdmin(), checkUser(id)); err != nil {
		return err
	}
	// One who is no user any more may still be suspended, or have a stored profile.
	user, err := c.Users.Get(r.Context(), r.who, id)
	if err != nil && !errors.Is(err, refusal.NotFound) {
		return err
	}
	user.ID = id
	step, err := c.stepFor(r, user)
	if err != nil {
		return c.showUser(w, r, c.problemOf(w, r, err))
	}
	if q := step.question; q != nil {
		// The confirmation names the user as it was shown, so a change meanwhile brings the question again.
		q.Confirm, q.Back = cmp.Or(xcap.Unquote(user.ETag), "yes"), userURL(id)
		if !q.isConfirmedBy(r) {
			return c.ask(w, r, *q)
		}
	}
	warnings, err := step.run()
	if err != nil {
		return c.showUser(w, r, c.problemOf(w, r, err))
	}
	finish := redirectWithUndo
	if step.cannotBeUndone {
		finish = redirect
	}
	return finish(w, r, cmp.Or(step.next, userURL(id)), withWarnings(step.notice, warnings))
}

func (c *Console) stepFor(r request, user client.User) (userStep, error) {
	switch r.typed().get("do") {
	case "save":
		return c.savingDetails(r, user), nil
	case "join":
		group, err := r.chosenGroup("group")
		return userStep{run: c.putting(r, user, client.UserChange{AddGroups: []string{group}}), notice: "Added to " + c.groupName(r, group) + "."}, err
	case "move":
		return c.moving(r, user)
	case "leave":
		return c.leaving(r, user)
	case "suspend":
		return c.suspending(r, user), nil
	case "resume":
		return c.resuming(r, user), nil
	case "remove":
		return c.removing(r, user), nil
	}
	return userStep{}, refusal.BadRequest.New("the form does not say what to do; reload the page and send it again")
}

func (c *Console) putting(r request, user client.User, change client.UserChange) func() ([]string, error) {
	return func() ([]string, error) {
		changed, err := c.putExisting(r, user.ID, change)
		return changed.Warnings, err
	}
}

// groupName falls back on the ID. The step itself says what is wrong with a group that cannot be read.
func (c *Console) groupName(r request, id string) string {
	if view, err := c.Groups.Get(r.Context(), r.who, id); err == nil {
		return cmp.Or(view.Group.Name, id)
	}
	return id
}

func (c *Console) savingDetails(r request, user client.User) userStep {
	var change client.UserChange
	if name, changed := r.typed().changed("name"); changed {
		change.Name = &name
	}
	if template, changed := r.typed().changed("template"); changed {
		change.Template = &template
	}
	if change.Name == nil && change.Template == nil {
		return userStep{run: func() ([]string, error) { return nil, nil }, notice: "Nothing was changed."}
	}
	return userStep{run: c.putting(r, user, change), notice: "Saved."}
}

func (c *Console) moving(r request, user client.User) (userStep, error) {
	from, fromErr := r.chosenGroup("from")
	to, toErr := r.chosenGroup("to")
	return userStep{
		run: func() ([]string, error) {
			changed, err := c.Users.Move(r.Context(), r.who, user.ID, client.Move{From: from, To: to})
			return changed.Warnings, err
		},
		notice: "Moved from " + c.groupName(r, from) + " to " + c.groupName(r, to) + ".",
	}, cmp.Or(fromErr, toErr)
}

func (c *Console) leaving(r request, user client.User) (userStep, error) {
	group, err := r.chosenGroup("from")
	name := c.groupName(r, group)
	return userStep{
		question: &question{
			Title: "Take " + nameOf(user.UserSummary) + " out of " + name + "?", Button: "Take out of the group",
			Consequence: "The user loses every permission in that group, calls for help included. You can undo this afterwards.",
		},
		run:    c.putting(r, user, client.UserChange{RemoveGroups: []string{group}}),
		notice: "Removed the user's entry in " + name + ".",
	}, err
}

func (c *Console) suspending(r request, user client.User) userStep {
	return userStep{
		question: &question{
			Title: "Suspend " + nameOf(user.UserSummary) + "?", Button: "Suspend",
			Consequence: "The user's radios are refused at once, and may make no call, not even an emergency call. Its groups are kept for when you resume it.",
		},
		run: func() ([]string, error) {
			changed, err := c.Users.Suspend(r.Context(), r.who, user.ID, r.typed().get("reason"))
			return changed.Warnings, err
		},
		notice: "Suspended " + nameOf(user.UserSummary) + ".", cannotBeUndone: true,
	}
}

func (c *Console) resuming(r request, user client.User) userStep {
	return userStep{
		question: &question{
			Title: "Resume " + nameOf(user.UserSummary) + "?", Button: "Resume",
			Consequence: "Any radio that signs in anew as this user works again. If a radio was lost, first change the user's password at the identity server.",
		},
		run:    func() ([]string, error) { return c.Users.Resume(r.Context(), r.who, user.ID) },
		notice: "Resumed " + nameOf(user.UserSummary) + ".", cannotBeUndone: true,
	}
}

func (c *Console) removing(r request, user client.User) userStep {
	return userStep{
		question: &question{
			Title: "Remove " + nameOf(user.UserSummary) + "?", Button: "Remove the user",
			Consequence: "The user loses its name, its template and its entry in every group. To cut off a lost radio, suspend the user instead.",
		},
		run:    func() ([]string, error) { return c.Users.Remove(r.Context(), r.who, user.ID, ifMatch(user.ETag)) },
		notice: "Removed " + nameOf(user.UserSummary) + ".", next: usersPath,
	}
}
