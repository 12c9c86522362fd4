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
	form.Domain, form.NamesOwner = cmp.Or(r.domain, uri.Domain(r.who.Name()), "example.org"), r.who.Has(auth.Admin)
	return render(c, w, r, status, "create", "New group", form)
}

func (c *Console) offerCreation(w http.ResponseWriter, r request) error {
	if !r.may.CreateGroups {
		return refusal.Forbidden.New("groups are created by administrators, and by users whose template allows it; ask an administrator")
	}
	return c.showCreation(w, r, http.StatusOK, creationForm{Services: []string{"mcptt"}})
}

func (c *Console) createGroup(w http.ResponseWriter, r request) error {
	typed := func(name string) string { return strings.TrimSpace(r.PostForm.Get(name)) }
	form := creationForm{ID: typed("id"), Name: typed("name"), Owner: typed("owner"), Members: typed("members"), Services: r.PostForm["service"]}
	id, created, err := c.create(r, form)
	if err != nil {
		refused := refusal.Prepare(w, r.Request, c.Log, err)
		form.Problem = refused.Message
		return c.showCreation(w, r, refused.Kind.Status(), form)
	}
	return redirectWithUndo(w, r, groupURL(id), withWarnings("Created "+cmp.Or(form.Name, id)+".", created.Warnings))
}

func (c *Console) create(r request, f creationForm) (id string, created groups.Changed, err error) {
	if len(f.Services) == 0 {
		return "", created, refusal.BadRequest.New("choose at least one service")
	}
	id, idErr := r.completeOnceSetUp("group ID", f.ID)
	owner, ownerErr := r.completeOnceSetUp("owner", f.Owner)
	if err := cmp.Or(idErr, ownerErr); err != nil {
		return "", created, err
	}
	wanted := client.NewGroup{ID: id, Owner: owner, GroupChange: client.GroupChange{Services: f.Services}}
	if f.Name != "" {
		wanted.Name = &f.Name
	}
	members := strings.Fields(f.Members)
	if r.domain != "" {
		// A bare word is then an ID, so "Ann Lee" must not become two members.
		members = strings.FieldsFunc(f.Members, func(c rune) bool { return c == '\n' || c == '\r' })
	}
	for _, typed := range members {
		member, err := r.completeOnceSetUp("member", strings.TrimSpace(typed))
		if err != nil {
			return "", created, err
		} else if member != "" {
			wanted.Members = append(wanted.Members, client.Member{ID: member})
		}
	}
	created, err = c.Groups.Create(r.Context(), r.who, wanted)
	return id, created, err
}
