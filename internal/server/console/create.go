package console

import (
	"cmp"
	"net/http"
	"slices"
	"strings"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/groups"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/uri"
)

// creationForm holds what was typed, so that a refusal loses none of it.
type creationForm struct {
	ID, Name, Owner, Members string
	Services                 []string
	Domain, Problem          string
	NamesOwner               bool
}

// Has reports whether a service is ticked.
func (f creationForm) Has(service string) bool { return slices.Contains(f.Services, service) }

func (c *Console) showCreation(w http.ResponseWriter, r request, status int, form creationForm) error {
	form.Domain, form.NamesOwner = cmp.Or(uri.Domain(r.who.Name()), "example.org"), r.who.Has(auth.Admin)
	return render(c, w, r, status, "create", "New group", form)
}

func (c *Console) offerCreation(w http.ResponseWriter, r request) error {
	return c.showCreation(w, r, http.StatusOK, creationForm{Services: []string{"mcptt"}})
}

func (c *Console) createGroup(w http.ResponseWriter, r request) error {
	typed := func(name string) string { return strings.TrimSpace(r.PostForm.Get(name)) }
	form := creationForm{ID: typed("id"), Name: typed("name"), Owner: typed("owner"), Members: typed("members"), Services: r.PostForm["service"]}
	created, err := c.create(r, form)
	if err != nil {
		refused := refusal.Prepare(w, r.Request, c.Log, err)
		form.Problem = refused.Message
		return c.showCreation(w, r, refused.Kind.Status(), form)
	}
	notice := "Created " + cmp.Or(form.Name, form.ID) + "."
	for _, warning := range created.Warnings {
		notice += " Warning: " + warning + "."
	}
	return redirect(w, r, groupURL(form.ID), notice)
}

func (c *Console) create(r request, f creationForm) (groups.Changed, error) {
	if len(f.Services) == 0 {
		return groups.Changed{}, refusal.BadRequest.New("choose at least one service")
	}
	wanted := client.NewGroup{ID: f.ID, Owner: f.Owner, GroupChange: client.GroupChange{Services: f.Services}}
	if f.Name != "" {
		wanted.Name = &f.Name
	}
	for id := range strings.FieldsSeq(f.Members) {
		wanted.Members = append(wanted.Members, client.Member{ID: id})
	}
	return c.Groups.Create(r.Context(), r.who, wanted)
}
