package console

import (
	"cmp"
	"net/http"
	"strings"

	"github.com/go-chi/chi/v5"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/groupdoc/groupedit"
	"github.com/mcx-gms/gms/internal/groups"
	"github.com/mcx-gms/gms/internal/uri"
)

func (c *Console) groupRoutes(router chi.Router) {
	const base = RootPath + "/groups/{id}"
	router.Get(base+"/permissions", c.groupShowing(c.showMatrix))
	router.Get(base+"/keys", c.groupShowing(c.showKeys))
	router.Post(base+"/keys", c.groupShowing(c.rotateKey))
	for _, tab := range []groupEditor{
		{"", c.showMembers, changeMember},
		{"/rules", c.showRules, changeRule},
		{"/settings", c.showSettings, changeSettings},
		{"/xml", c.showXML, c.changeXML},
	} {
		router.Get(base+tab.path, c.groupShowing(tab.show))
		router.Post(base+tab.path, c.page(func(w http.ResponseWriter, r request) error { return c.submitGroup(w, r, tab) }))
	}
	router.Post(base+"/delete", c.page(c.deleteGroup))
}

// groupHead is the data of the partial "grouphead".
type groupHead struct {
	client.Summary
	Title, Tab                         string
	MayWrite, Temporary, Preconfigured bool
	Revision                           int64
	Tabs                               []groupTab
	// Activity is the address of the group's part of the log, for those who may read that.
	Activity string
	// KMSWarning is for the first tab of a protected group that can have no key.
	KMSWarning string
}

type groupTab struct{ Name, URL string }

// newGroupHead describes a group above one of its tabs, which is named as it is shown.
func newGroupHead(view groups.View, tab string) groupHead {
	g := view.Group
	head := groupHead{
		Summary: groupedit.Summarize(g), Title: cmp.Or(g.Name, g.ID), Tab: tab,
		MayWrite: view.MayWrite, Revision: view.Revision,
		Temporary: g.Temporary, Preconfigured: g.Policy.PreconfiguredOnly,
		Tabs: []groupTab{{"Members", groupURL(g.ID)}},
	}
	head.Owner, head.ETag = view.Owner, view.ETag
	for i, service := range head.Services {
		head.Services[i] = serviceWords(service)
	}
	names := []string{"Permissions", "Rules", "Settings", "XML"}
	// Members are not shown the owner, nor the list of keys.
	if view.Owner != "" {
		names = append(names, "Keys")
	}
	// Members and servers may not read the history.
	if head.MayWrite {
		names = append(names, "History")
	}
	for _, name := range names {
		head.Tabs = append(head.Tabs, groupTab{name, groupURL(g.ID) + "/" + strings.ToLower(name)})
	}
	return head
}

// groupPage is what all of a group's tabs have.
type groupPage struct {
	Head groupHead
	// Review is nil unless a form has come back unsaved.
	Review *groupReview

	view  groups.View
	typed typedForm
}

type groupShow func(http.ResponseWriter, request, groupPage) error

func (c *Console) groupShowing(show groupShow) http.HandlerFunc {
	return c.page(func(w http.ResponseWriter, r request) error {
		view, err := c.Groups.Get(r.Context(), r.who, r.group())
		if err != nil {
			return err
		}
		return show(w, r, groupPage{view: view})
	})
}

func (p groupPage) on(r request, tab string) groupPage {
	p.Head = newGroupHead(p.view, tab)
	p.Head.Activity = r.groupActivityURL()
	if tab == "Members" && p.view.Group.IsProtected() {
		p.Head.KMSWarning = r.kmsWarning
	}
	return p
}

func (p groupPage) title() string { return p.Head.Tab + " · " + p.Head.Title }

func (p groupPage) status() int {
	if p.Review == nil {
		return http.StatusOK
	}
	return p.Review.status
}

// groupPerson is a user as a page names it.
type groupPerson struct{ ID, Name string }

// personIn names a user as the first of the groups does that has a name for it.
func personIn(id string, versions ...*groupdoc.Group) groupPerson {
	for _, g := range versions {
		if m, ok := groupedit.Member(g, id); ok && m.Name != nil && *m.Name != "" {
			return groupPerson{id, *m.Name}
		}
	}
	return groupPerson{id, cmp.Or(uri.User(id), id)}
}
