package console

import (
	"cmp"
	"errors"
	"net/http"
	"slices"
	"time"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/groupdoc/groupedit"
	"github.com/mcx-gms/gms/internal/groups"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/rules"
	"github.com/mcx-gms/gms/internal/uri"
	"github.com/mcx-gms/gms/internal/users"
)

const membershipsOnPage = 20

type userPage struct {
	client.User
	// Neither Known nor Unknown is set for an asker who may not read whether there is such a user.
	Known, Unknown bool
	// Rights are those of the user's template.
	Rights           []shownRight
	HasStoredProfile bool
	Memberships      []userMembership
	Links            pageLinks
	Documents        []userDocument
	// GroupsWithheld and DocumentsWithheld say why the asker is not shown them.
	GroupsWithheld, DocumentsWithheld string

	Choices                  userChoices
	NameField, TemplateField typedField
	Reason                   string
	Problem                  formProblem
}

type userMembership struct {
	Group           listedGroup
	Allowed, Denied []userRight
	// Forbidden are those that the group allows, but the user's profile does not.
	Forbidden []userRight
	// HasEntry says that the user is in the group's own list, and so can be moved or taken out.
	HasEntry bool
	// Until is when that entry ends, if it does.
	Until time.Time
	// NoHelp names the calls for help among those denied.
	NoHelp   []string
	Withheld string
}

type userRight struct{ Action, Reason string }

func checkUser(id string) error {
	if err := uri.Check(id); err != nil {
		return refusal.BadRequest.New("the user is %.80q; %v", id, err)
	}
	return nil
}

func (c *Console) showUser(w http.ResponseWriter, r request, problem formProblem) (err error) {
	page := userPage{Problem: problem}
	page.ID = r.param("user")
	if err := checkUser(page.ID); err != nil {
		return err
	}
	if _, err = withheldBecause(c.addPerson(r, &page)); err != nil {
		return err
	}
	if page.GroupsWithheld, err = withheldBecause(c.addMemberships(r, &page)); err != nil {
		return err
	}
	page.Documents, err = c.documentsOf(r, page.ID)
	if page.DocumentsWithheld, err = withheldBecause(err); err != nil {
		return err
	}
	page.HasStoredProfile = slices.ContainsFunc(page.Documents, func(d userDocument) bool { return d.IsProfile && !d.Derived })
	if page.Choices, err = c.choicesFor(r); err != nil {
		return err
	}
	typed := r.typed()
	page.NameField, page.TemplateField = typed.field("name", "Name", page.Name), typed.field("template", "Template", page.Template)
	page.Reason = typed.get("reason")
	return render(c, w, r, problem.status(), "user", nameOf(page.UserSummary), page)
}

// addPerson adds what only administrators, servers and the user itself may read.
func (c *Console) addPerson(r request, page *userPage) error {
	user, err := c.Users.Get(r.Context(), r.who, page.ID)
	if errors.Is(err, refusal.NotFound) {
		page.Unknown = true
		// A suspension outlasts its user's removal.
		suspended, err := c.Users.List(r.Context(), r.who, users.Query{Suspended: true})
		page.Suspended = slices.ContainsFunc(suspended, func(u client.UserSummary) bool { return u.ID == uri.Canonical(page.ID) })
		return err
	} else if err != nil {
		return err
	}
	page.User, page.Known = user, true
	if user.Template == "" {
		return nil
	}
	template, err := c.Users.Template(r.Context(), r.who, user.Template)
	if err == nil {
		page.Rights = showRights(template).All
	}
	return err
}

// withheldBecause turns a lack of rights into words, so that the rest of a page is still shown.
func withheldBecause(err error) (string, error) {
	if errors.Is(err, refusal.Forbidden) || errors.Is(err, refusal.InsufficientScope) {
		return refusal.Of(err).Message, nil
	}
	return "", err
}

func (c *Console) addMemberships(r request, page *userPage) error {
	wanted := groups.Query{Member: page.ID, After: r.URL.Query().Get("after"), Limit: membershipsOnPage}
	views, next, err := c.Groups.List(r.Context(), r.who, wanted)
	if err != nil {
		return err
	}
	page.Links = linksFor(r, next)
	for _, view := range views {
		permissions, err := c.Groups.Permissions(r.Context(), r.who, view.Group.ID, page.ID)
		if errors.Is(err, refusal.NotFound) {
			continue // it was deleted after it was listed
		}
		membership := userMembership{Group: listGroup(view)}
		if membership.Withheld, err = withheldBecause(err); err != nil {
			return err
		}
		membership.sort(permissions.Decisions, view.Group.Policy.Services)
		entry, listed := groupedit.Member(view.Group, page.ID)
		if listed && !view.Group.Temporary {
			membership.HasEntry, membership.Until = true, entry.Until.At
		}
		page.Suspended = page.Suspended || isSuspended(permissions.Decisions)
		page.Memberships = append(page.Memberships, membership)
	}
	return nil
}

func isSuspended(decisions []rules.Decision) bool {
	return len(decisions) > 0 && decisions[0].Reason == rules.Suspended
}

// sort leaves out the actions of services that the group does not have.
func (m *userMembership) sort(decisions []rules.Decision, services rules.Services) {
	if len(decisions) == 0 {
		return
	}
	for _, action := range wordedActions(cmp.Or(services, rules.AllServices)) {
		decision := decisions[action.index]
		right := userRight{action.Title(), decision.Sentence()}
		if decision.Possible() {
			m.Allowed = append(m.Allowed, right)
			continue
		}
		if decision.Allowed() {
			m.Forbidden = append(m.Forbidden, right)
			continue
		}
		m.Denied = append(m.Denied, right)
		if action.CallsForHelp() {
			m.NoHelp = append(m.NoHelp, action.Label)
		}
	}
}
