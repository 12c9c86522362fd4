package console

import (
	"cmp"
	"net/http"
	"net/url"
	"strings"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/groupdoc/groupedit"
	"github.com/mcx-gms/gms/internal/groups"
	"github.com/mcx-gms/gms/internal/uri"
)

const (
	groupsOnPage = 50
	// mostGroupsSorted bounds a sort, which must read every group. The store gives only the order of IDs.
	mostGroupsSorted = 2000
)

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
	// Pager pages a sorted list, and Links one in the order of IDs.
	Pager *pager
	// PartlySorted is how many groups were sorted, if there are more.
	PartlySorted int
	Provisional  provisional
	KMSWarning   string
}

func (c *Console) listGroups(w http.ResponseWriter, r request) (err error) {
	query := r.URL.Query()
	page := listPage{
		Text: strings.TrimSpace(query.Get("q")), Service: query.Get("service"),
		SeesAll: r.who.Has(auth.Admin | auth.Server), Pager: newPager(r, groupsOnPage), KMSWarning: r.kmsWarning,
	}
	wanted := groups.Query{Text: page.Text, After: query.Get("after"), Limit: groupsOnPage}
	if page.Pager.Sort != "" {
		wanted.After, wanted.Limit = "", mostGroupsSorted
	}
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
	page.Narrowed = page.Text+page.Service+wanted.After != ""
	if !page.Narrowed {
		if page.Provisional, err = c.findProvisional(r); err != nil {
			return err
		}
	}
	if page.Pager.Sort == "" {
		page.Links = linksFor(r, next)
	} else {
		page.sort(next != "")
	}
	return render(c, w, r, http.StatusOK, "list", "Groups", page)
}

func (page *listPage) sort(hasMore bool) {
	if hasMore {
		page.PartlySorted = len(page.Groups)
	}
	sortRows(page.Groups, page.Pager.Sort, func(g listedGroup, key string) sortValue {
		switch key {
		case "services":
			return byText(strings.Join(g.Services, " "))
		case "members":
			return sortValue{number: *cmp.Or(g.EffectiveMemberCount, &g.MemberCount)}
		case "owner":
			return byText(g.Owner)
		}
		return byText(cmp.Or(g.Name, uri.User(g.ID), g.ID))
	})
	page.Pager.count(len(page.Groups))
	page.Groups = page.Groups[page.Pager.offset():page.Pager.Last]
}
