package console

import (
	"net/http"
	"net/url"
	"strings"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/groupdoc/groupedit"
	"github.com/mcx-gms/gms/internal/groups"
)

const groupsOnPage = 50

// listedGroup is a group's line in a list.
type listedGroup struct {
	client.Summary
	Temporary bool
}

func listGroup(view groups.View) listedGroup {
	return listedGroup{view.Summary(), view.Group.Temporary}
}

// pageLinks lead through a list that is paged by ID. One is "" if there is no such page.
type pageLinks struct{ First, Next string }

func linksFor(r request, next string) (links pageLinks) {
	query := r.URL.Query()
	address := func() string {
		return (&url.URL{Path: r.URL.Path, RawPath: r.URL.RawPath, RawQuery: query.Encode()}).String()
	}
	if query.Get("after") != "" {
		query.Del("after")
		links.First = address()
	}
	if next != "" {
		query.Set("after", next)
		links.Next = address()
	}
	return links
}

type listPage struct {
	Text, Service     string
	Groups            []listedGroup
	Links             pageLinks
	Narrowed, SeesAll bool
}

func (c *Console) listGroups(w http.ResponseWriter, r request) (err error) {
	query := r.URL.Query()
	page := listPage{
		Text: strings.TrimSpace(query.Get("q")), Service: query.Get("service"),
		SeesAll: r.who.Has(auth.Admin | auth.Server),
	}
	wanted := groups.Query{Text: page.Text, After: query.Get("after"), Limit: groupsOnPage}
	if page.Service != "" {
		if wanted.Services, err = groupedit.ServicesNamed(page.Service); err != nil {
			return err
		}
	}
	views, next, err := c.Groups.List(r.Context(), r.who, wanted)
	if err != nil {
		return err
	}
	for _, view := range views {
		page.Groups = append(page.Groups, listGroup(view))
	}
	page.Links, page.Narrowed = linksFor(r, next), page.Text+page.Service+wanted.After != ""
	return render(c, w, r, http.StatusOK, "list", "Groups", page)
}
