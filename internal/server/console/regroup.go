package console

import (
	"errors"
	"net/http"
	"slices"
	"strings"

	"github.com/go-chi/chi/v5"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/groupdoc/groupedit"
	"github.com/mcx-gms/gms/internal/groups"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/xcap"
)

const constituentsOffered = 100

func (c *Console) regroupRoutes(router chi.Router) {
	router.Get("/console/regroup", c.page(c.regroupForm))
	router.Post("/console/regroup", c.page(c.regroup))
	router.Post("/console/groups/{id}/teardown", c.page(c.tearDown))
}

type regroupPage struct {
	ID, Name, Until, Search, Refused string
	// Chosen stay on the page whatever the search finds.
	Chosen, Offered []client.Summary
	More            bool
}

func (c *Console) regroupForm(w http.ResponseWriter, r request) error {
	return c.showRegroup(w, r, http.StatusOK, "")
}

func (c *Console) showRegroup(w http.ResponseWriter, r request, status int, refused string) error {
	page := regroupPage{ID: r.FormValue("id"), Name: r.FormValue("name"), Until: r.FormValue("until"), Search: r.FormValue("q"), Refused: refused}
	chosen, err := c.chosenConstituents(r)
	if err != nil {
		return err
	}
	page.Chosen = chosen
	views, next, err := c.Groups.List(r.Context(), r.who, groups.Query{Text: strings.TrimSpace(page.Search), Limit: constituentsOffered})
	if err != nil {
		return err
	}
	page.More = next != ""
	for _, view := range views {
		taken := slices.ContainsFunc(chosen, func(s client.Summary) bool { return s.ID == view.Group.ID })
		if !taken && !view.Group.Temporary && view.Group.RegroupedInto == "" {
			page.Offered = append(page.Offered, groupedit.Summarize(view.Group))
		}
	}
	return render(c, w, r, status, "regroup", "Form a temporary group", page)
}

func (c *Console) chosenConstituents(r request) (chosen []client.Summary, _ error) {
	for _, id := range slices.Compact(slices.Sorted(slices.Values(r.Form["group"]))) {
		view, err := c.Groups.Get(r.Context(), r.who, id)
		switch {
		case err == nil:
			chosen = append(chosen, groupedit.Summarize(view.Group))
		case errors.Is(err, refusal.NotFound), errors.Is(err, refusal.Forbidden):
			chosen = append(chosen, client.Summary{ID: id}) // forming will say what is wrong with it
		default:
			return nil, err
		}
	}
	return chosen, nil
}

func (c *Console) regroup(w http.ResponseWriter, r request) error {
	if r.PostForm.Has("search") {
		return c.regroupForm(w, r)
	}
	id, err := r.completeOnceSetUp("group ID", r.typed().get("id"))
	var formed groups.Changed
	if err == nil {
		formed, err = c.formTemporary(r, id)
	}
	if err != nil {
		refused := refusal.Of(err)
		if refused.IsOurFault() {
			return err
		}
		return c.showRegroup(w, r, refused.Kind.Status(), refused.Message)
	}
	return redirectWithUndo(w, r, groupURL(id), withWarnings("Formed the temporary group.", formed.Warnings))
}

func (c *Console) formTemporary(r request, id string) (groups.Changed, error) {
	chosen, err := c.chosenConstituents(r)
	if err != nil {
		return groups.Changed{}, err
	}
	if len(chosen) < 2 {
		return groups.Changed{}, refusal.BadRequest.New("choose at least two groups to join")
	}
	wanted := client.NewGroup{ID: id}
	if name := strings.TrimSpace(r.PostFormValue("name")); name != "" {
		wanted.Name = &name
	}
	for _, constituent := range chosen {
		wanted.Constituents = append(wanted.Constituents, constituent.ID)
	}
	if until := r.typed().get("until"); until != "" {
		if wanted.Until, err = r.typedAt(c.Documents.Config().Now()).readEnd(until); err != nil {
			return groups.Changed{}, err
		}
	}
	return c.Groups.Create(r.Context(), r.who, wanted)
}

func (c *Console) tearDown(w http.ResponseWriter, r request) error {
	view, err := c.Groups.Get(r.Context(), r.who, r.group())
	if err != nil {
		return err
	}
	if !view.Group.Temporary {
		return refusal.Conflict.New("%s is not a temporary group, so there is nothing to tear down", view.Group.ID)
	}
	// The confirmation names the group as it was shown, so a change meanwhile brings the question again.
	q := question{
		Title: "Tear down " + groups.Title(view.Group) + "?", Button: "Tear down",
		Consequence: "Nobody can call the temporary group any more. These groups take their own calls again:",
		Confirm:     xcap.Unquote(view.ETag), Back: groupURL(view.Group.ID),
	}
	if !q.isConfirmedBy(r) {
		if !view.MayWrite {
			return refusal.Forbidden.New("a temporary group is torn down by its owner or an administrator")
		}
		for _, id := range groupedit.Summarize(view.Group).Constituents {
			q.Names = append(q.Names, c.groupName(r, id))
		}
		return c.ask(w, r, q)
	}
	err = c.Groups.Delete(r.Context(), r.who, r.group(), ifMatch(view.ETag))
	if errors.Is(err, refusal.PreconditionFailed) {
		return refusal.Conflict.New("nothing was torn down: the group has changed since you saw it; look at it again")
	} else if err != nil {
		return err
	}
	return redirectWithUndo(w, r, homePath, "Tore down the temporary group. Its constituents are on their own again.")
}
