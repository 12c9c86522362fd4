package console

import (
	"cmp"
	"errors"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/go-chi/chi/v5"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/users/userdoc"
	"github.com/mcx-gms/gms/internal/xcap"
)

const templatesPath = RootPath + "/templates"

func (c *Console) templateRoutes(router chi.Router) {
	router.Get(templatesPath, c.page(c.listTemplates))
	router.Get(RootPath+"/new-template", c.page(c.offerNewTemplate))
	router.Post(RootPath+"/new-template", c.page(c.createTemplate))
	router.Get(templatesPath+"/{name}", c.page(func(w http.ResponseWriter, r request) error { return c.showTemplate(w, r, formProblem{}) }))
	router.Post(templatesPath+"/{name}", c.page(c.saveTemplate))
	router.Post(templatesPath+"/{name}/delete", c.page(c.deleteTemplate))
}

func templateURL(name string) string { return templatesPath + "/" + url.PathEscape(name) }

// shownTemplate is a template with every right, also those that it lacks.
type shownTemplate struct {
	client.Template
	All []shownRight
}

type shownRight struct {
	userdoc.Right
	Allowed bool
}

func showRights(t client.Template) shownTemplate {
	shown := shownTemplate{Template: t}
	for _, right := range userdoc.Rights() {
		shown.All = append(shown.All, shownRight{right, slices.Contains(t.Rights, right.Name)})
	}
	return shown
}

func (c *Console) listTemplates(w http.ResponseWriter, r request) error {
	list, err := c.Users.Templates(r.Context(), r.who)
	if err != nil {
		return err
	}
	var shown []shownTemplate
	for _, t := range list.Templates {
		shown = append(shown, showRights(t))
	}
	return render(c, w, r, http.StatusOK, "templatelist", "Templates", shown)
}

// templatePage is the form. The template has no ETag if it is new.
type templatePage struct {
	shownTemplate
	Problem formProblem
}

// offerNewTemplate starts from the default's rights, so that nobody loses the emergency calls by an oversight.
func (c *Console) offerNewTemplate(w http.ResponseWriter, r request) error {
	if err := r.requireAdmin(); err != nil {
		return err
	}
	usual, err := c.Users.Template(r.Context(), r.who, userdoc.DefaultTemplate)
	if err != nil && !errors.Is(err, refusal.NotFound) {
		return err
	}
	return render(c, w, r, http.StatusOK, "template", "New template", templatePage{shownTemplate: showRights(client.Template{Rights: usual.Rights})})
}

func (c *Console) createTemplate(w http.ResponseWriter, r request) error {
	if err := r.requireAdmin(); err != nil {
		return err
	}
	wanted := client.Template{Name: strings.ToLower(r.typed().get("name")), Rights: r.PostForm["right"]}
	created, err := c.Users.PutTemplate(r.Context(), r.who, wanted.Name, ifAbsent(), wanted.Rights)
	if errors.Is(err, refusal.PreconditionFailed) {
		err = refusal.Conflict.New("there is a template %s already; choose another name, or edit that one", wanted.Name)
	}
	if err != nil {
		problem := c.problemOf(w, r, err)
		return render(c, w, r, problem.status(), "template", "New template", templatePage{showRights(wanted), problem})
	}
	return redirect(w, r, templatesPath, withWarnings("Created the template "+wanted.Name+".", created.Warnings))
}

func (c *Console) showTemplate(w http.ResponseWriter, r request, problem formProblem) error {
	t, err := c.Users.Template(r.Context(), r.who, r.param("name"))
	if err != nil {
		return err
	}
	if r.Method == http.MethodPost {
		t.Rights = r.PostForm["right"]
	}
	return render(c, w, r, problem.status(), "template", "Template "+t.Name, templatePage{showRights(t), problem})
}

func (c *Console) saveTemplate(w http.ResponseWriter, r request) error {
	if err := r.requireAdmin(); err != nil {
		return err
	}
	saved, err := c.Users.PutTemplate(r.Context(), r.who, r.param("name"), ifMatch(r.typed().get("etag")), r.PostForm["right"])
	if errors.Is(err, refusal.PreconditionFailed) {
		err = c.templateConflict(r)
	}
	if err != nil {
		return c.showTemplate(w, r, c.problemOf(w, r, err))
	}
	return redirect(w, r, templatesPath, withWarnings("Saved the template "+saved.Name+".", saved.Warnings))
}

// templateConflict says what the template holds now, since the form comes back on the present ETag.
func (c *Console) templateConflict(r request) error {
	now, err := c.Users.Template(r.Context(), r.who, r.param("name"))
	if err != nil {
		return err
	}
	var titles []string
	for _, right := range showRights(now).All {
		if right.Allowed {
			titles = append(titles, right.Title)
		}
	}
	return refusal.Conflict.New("someone else changed this template, and its users may now: %s. Your choices are kept below, and saving again replaces theirs",
		cmp.Or(strings.Join(titles, "; "), "make only ordinary group calls"))
}

func (c *Console) deleteTemplate(w http.ResponseWriter, r request) error {
	if err := r.requireAdmin(); err != nil {
		return err
	}
	t, err := c.Users.Template(r.Context(), r.who, r.param("name"))
	if err != nil {
		return err
	}
	q := question{
		Title: "Delete the template " + t.Name + "?", Consequence: "A template can be deleted only while no user has it.",
		Button: "Delete the template", Confirm: xcap.Unquote(t.ETag), Back: templateURL(t.Name),
	}
	if t.Default {
		q.Consequence = "It is the default. Without it, no radio gets a profile unless one is stored for its user."
	}
	if !q.isConfirmedBy(r) {
		return c.ask(w, r, q)
	}
	if err := c.Users.DeleteTemplate(r.Context(), r.who, t.Name, ifMatch(t.ETag)); err != nil {
		problem := c.problemOf(w, r, err)
		return render(c, w, r, problem.status(), "template", "Template "+t.Name, templatePage{showRights(t), problem})
	}
	return redirect(w, r, templatesPath, "Deleted the template "+t.Name+".")
}
