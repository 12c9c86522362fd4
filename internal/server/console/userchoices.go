package console

import (
	"cmp"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/groups"
	"github.com/mcx-gms/gms/internal/refusal"
)

const groupsInMenu = 200

// userChoices fill the menus of an administrator's forms for users.
type userChoices struct {
	Templates []client.Template
	Groups    []groupChoice
	// TooManyGroups says that a menu could not hold them all, so an ID is typed instead.
	TooManyGroups bool
}

type groupChoice struct{ ID, Name string }

// groupMenu is the data of the partial "groupmenu".
type groupMenu struct {
	userChoices
	Name, Label, Chosen string
}

// GroupMenu returns the form field that names a group.
func (choices userChoices) GroupMenu(name, label, chosen string) groupMenu {
	return groupMenu{choices, name, label, chosen}
}

func (c *Console) choicesFor(r request) (choices userChoices, _ error) {
	if !r.who.Has(auth.Admin) {
		return choices, nil
	}
	list, err := c.Users.Templates(r.Context(), r.who)
	if err != nil {
		return choices, err
	}
	views, next, err := c.Groups.List(r.Context(), r.who, groups.Query{Limit: groupsInMenu})
	choices.Templates, choices.TooManyGroups = list.Templates, next != ""
	namesakes := map[string]int{}
	for _, view := range views {
		namesakes[view.Group.Name]++
	}
	for _, view := range views {
		g := view.Group
		choice := groupChoice{g.ID, cmp.Or(g.Name, g.ID)}
		if g.Name != "" && namesakes[g.Name] > 1 {
			choice.Name += " (" + g.ID + ")"
		}
		// A temporary group's members are those of its constituents.
		if !g.Temporary {
			choices.Groups = append(choices.Groups, choice)
		}
	}
	sortRows(choices.Groups, "name", func(g groupChoice, _ string) sortValue { return byText(g.Name) })
	return choices, err
}

// chosenGroup returns the ID in a form's group menu.
func (r request) chosenGroup(field string) (string, error) {
	typed := r.typed().get(field)
	if typed == "" {
		return "", refusal.BadRequest.New("choose a group")
	}
	return r.completeID("group", typed)
}
