package console

import (
	"errors"
	"net/http"

	"github.com/go-chi/chi/v5"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/configdoc/starter"
	"github.com/mcx-gms/gms/internal/refusal"
)

const sitePath = RootPath + "/site"

func (c *Console) siteRoutes(router chi.Router) {
	router.Get(sitePath, c.page(func(w http.ResponseWriter, r request) error { return c.showAddresses(w, r, formProblem{}) }))
	router.Post(sitePath, c.page(c.saveAddresses))
	router.Get(RootPath+"/set-up", c.page(c.offerSetUp))
	router.Post(RootPath+"/set-up", c.page(c.setUp))
}

// addressSetting is one of a site's addresses. Its name is that in a client.Need.
type addressSetting struct {
	name, label, hint string
	value             *string
}

func settingsOf(a *client.Addresses) []addressSetting {
	return []addressSetting{
		{"serverUrl", "This server", "Where radios reach gms, such as https://gms.example.org.", &a.ServerURL},
		{"callServer", "Call server", "Its SIP URI, such as sip:mcptt@example.org.", &a.CallServer},
		{"authorizationEndpoint", "Identity server: authorization endpoint", "Where users log in, such as https://id.example.org/authorize.", &a.AuthorizationEndpoint},
		{"tokenEndpoint", "Identity server: token endpoint", "Such as https://id.example.org/token.", &a.TokenEndpoint},
		{"kmsUrl", "Key management server", "Such as https://kms.example.org.", &a.KMSURL},
		{"plmn", "Home network", "Its country and network code, such as 23415.", &a.PLMN},
	}
}

type addressesPage struct {
	client.Site
	Fields  []addressField
	Problem formProblem
}

type addressField struct {
	typedField
	// Need says why the stored value will not do, if it will not.
	Need string
}

func (c *Console) showAddresses(w http.ResponseWriter, r request, problem formProblem) error {
	if err := r.requireAdmin(); err != nil {
		return err
	}
	site, err := c.Users.Site(r.Context(), r.who)
	if err != nil {
		return err
	}
	page, needs := addressesPage{Site: site, Problem: problem}, map[string]string{}
	for _, need := range site.Needs {
		needs[need.Setting] = need.Message
	}
	for _, setting := range settingsOf(&site.Addresses) {
		stored := *setting.value
		if starter.IsUnset(stored) {
			stored = "" // it only fills an element that the schema requires
		}
		page.Fields = append(page.Fields, addressField{r.typed().field(setting.name, setting.label, stored).hinted(setting.hint), needs[setting.name]})
	}
	return render(c, w, r, problem.status(), "addresses", "Server", page)
}

func (c *Console) saveAddresses(w http.ResponseWriter, r request) error {
	if err := r.requireAdmin(); err != nil {
		return err
	}
	notice, err := c.changeAddresses(r)
	if err != nil {
		return c.showAddresses(w, r, c.problemOf(w, r, err))
	}
	return redirect(w, r, sitePath, notice)
}

func (c *Console) changeAddresses(r request) (notice string, _ error) {
	var change client.Addresses
	for _, setting := range settingsOf(&change) {
		if value, changed := r.typed().changed(setting.name); changed && value == "" {
			return "", refusal.BadRequest.New("%q cannot be emptied, since radios need a value; type another", setting.label)
		} else if changed {
			*setting.value = value
		}
	}
	if change == (client.Addresses{}) {
		return "Nothing was changed.", nil
	}
	_, warnings, err := c.Users.ChangeSite(r.Context(), r.who, ifMatch(r.typed().get("etag")), change)
	if errors.Is(err, refusal.PreconditionFailed) {
		err = refusal.Conflict.New("someone else changed the addresses; the form now has their values, except where you typed, so check it and save again")
	}
	return withWarnings("Saved the addresses.", warnings), err
}
