package console

import (
	"cmp"
	"errors"
	"net/http"
	"strings"

	"github.com/mcx-gms/gms/internal/configdoc"
	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/groups"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/reslist"
	"github.com/mcx-gms/gms/internal/rules"
	"github.com/mcx-gms/gms/internal/uri"
	"github.com/mcx-gms/gms/internal/xcap"
)

const membershipsOnPage = 20

type userPage struct {
	ID          string
	Memberships []userMembership
	Links       pageLinks
	Documents   []userDocument
	// GroupsWithheld and DocumentsWithheld say why the asker is not shown them.
	GroupsWithheld, DocumentsWithheld string
}

type userMembership struct {
	Group           listedGroup
	Allowed, Denied []userRight
	// NoHelp names the calls for help among those denied.
	NoHelp   []string
	Withheld string
}

type userRight struct{ Action, Reason string }

type userDocument struct {
	xcap.Ref
	Kind string
}

// findUser turns the search form's query into a user's address.
func findUser(w http.ResponseWriter, r request) error {
	id := strings.TrimSpace(r.URL.Query().Get("id"))
	if strings.Contains(id, "@") && !strings.Contains(id, ":") {
		id = "sip:" + id
	}
	if err := checkUser(id); err != nil {
		return err
	}
	return redirect(w, r, userURL(id), "")
}

func checkUser(id string) error {
	if err := uri.Check(id); err != nil {
		return refusal.BadRequest.New("the user is %.80q; %v", id, err)
	}
	return nil
}

func (c *Console) showUser(w http.ResponseWriter, r request) (err error) {
	page := userPage{ID: r.param("user")}
	if err := checkUser(page.ID); err != nil {
		return err
	}
	if page.GroupsWithheld, err = withheldBecause(c.addMemberships(r, &page)); err != nil {
		return err
	}
	refs, err := c.Documents.Tree(r.Context(), r.who, page.ID)
	if page.DocumentsWithheld, err = withheldBecause(err); err != nil {
		return err
	}
	for _, ref := range refs {
		// The groups that a user owns have pages of their own.
		if ref.AUID != groupdoc.AUID {
			page.Documents = append(page.Documents, userDocument{ref, documentKind(ref.AUID)})
		}
	}
	return render(c, w, r, http.StatusOK, "user", page.ID, page)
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
		page.Memberships = append(page.Memberships, membership)
	}
	return nil
}

// sort leaves out the actions of services that the group does not have.
func (m *userMembership) sort(decisions []rules.Decision, services rules.Services) {
	if len(decisions) == 0 {
		return
	}
	for _, action := range wordedActions(cmp.Or(services, rules.AllServices)) {
		decision := decisions[action.index]
		right := userRight{action.Title(), decision.Sentence()}
		if decision.Allowed() {
			m.Allowed = append(m.Allowed, right)
			continue
		}
		m.Denied = append(m.Denied, right)
		if action.CallsForHelp() {
			m.NoHelp = append(m.NoHelp, action.Label)
		}
	}
}

func documentKind(auid string) string {
	if kind, ok := configdoc.KindByAUID(auid); ok {
		return kind.Title
	}
	if auid == reslist.AUID {
		return "Resource lists"
	}
	return auid
}

type userDocumentPage struct {
	userDocument
	Text string
}

func (c *Console) showUserDocument(w http.ResponseWriter, r request) error {
	query := r.URL.Query()
	ref := xcap.Ref{AUID: query.Get("usage"), XUI: r.param("user"), Folder: query.Get("folder"), Name: query.Get("name")}
	if err := checkUser(ref.XUI); err != nil {
		return err
	}
	version, err := c.Documents.Read(r.Context(), xcap.Caller{Identity: r.who}, ref)
	if err != nil {
		return err
	}
	page := userDocumentPage{userDocument{ref, documentKind(ref.AUID)}, version.Doc.String()}
	return render(c, w, r, http.StatusOK, "userdocument", page.Kind, page)
}
