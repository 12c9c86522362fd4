package console

import (
	"errors"
	"net/http"

	"github.com/mcx-gms/gms/internal/configdoc"
	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/reslist"
	"github.com/mcx-gms/gms/internal/uri"
	"github.com/mcx-gms/gms/internal/users/userdoc"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xdm"
)

type userDocument struct {
	xcap.Ref
	Kind               string
	IsProfile, Derived bool
}

// documentsOf returns a user's derived profiles, and then its stored documents.
func (c *Console) documentsOf(r request, user string) ([]userDocument, error) {
	refs, err := c.Documents.Tree(r.Context(), r.who, user)
	if err != nil {
		return nil, err
	}
	var derived, stored []userDocument
	hasStored := map[string]bool{}
	for _, ref := range refs {
		// The groups that a user owns have pages of their own, and it may not read its own suspension.
		if ref.AUID == groupdoc.AUID || ref.AUID == userdoc.SuspensionKind.AUID && !r.may.ListUsers {
			continue
		}
		kind, isConfiguration := configdoc.KindByAUID(ref.AUID)
		stored = append(stored, userDocument{Ref: ref, Kind: documentKind(ref.AUID), IsProfile: isConfiguration && kind.Class == configdoc.ProfileClass})
		hasStored[ref.AUID] = true
	}
	for _, kind := range configdoc.KindsOf(configdoc.ProfileClass) {
		if hasStored[kind.AUID] {
			continue
		}
		ref := xcap.Ref{AUID: kind.AUID, XUI: uri.Canonical(user), Name: kind.ProfileName(0)}
		_, err := c.Documents.Read(r.Context(), xcap.Caller{Identity: r.who}, ref)
		if err == nil {
			derived = append(derived, userDocument{Ref: ref, Kind: kind.Title, IsProfile: true, Derived: true})
		} else if _, err := withheldBecause(err); err != nil && !errors.Is(err, refusal.NotFound) {
			return nil, err
		}
	}
	return append(derived, stored...), nil
}

func documentKind(auid string) string {
	if kind, ok := configdoc.KindByAUID(auid); ok {
		return kind.Title
	}
	if kind, ok := userdoc.KindByAUID(auid); ok {
		return kind.Title
	}
	if auid == reslist.AUID {
		return "Resource lists"
	}
	return auid
}

// documentTitles names global documents for people.
func documentTitles(paths []string) []string {
	var titles []string
	for _, path := range paths {
		ref := xdm.RefOf(path)
		title := documentKind(ref.AUID)
		if ref.AUID == userdoc.TemplateKind.AUID {
			title += " " + ref.Name
		}
		titles = append(titles, title)
	}
	return titles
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
	page := userDocumentPage{userDocument{Ref: ref, Kind: documentKind(ref.AUID)}, version.Doc.String()}
	return render(c, w, r, http.StatusOK, "userdocument", page.Kind, page)
}
