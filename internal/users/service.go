package users

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"fmt"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/groups"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/uri"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xdm"
)

// Service is every operation on users, templates and the site's settings.
type Service struct {
	policy    *Policy
	documents *xdm.Server
	groups    *groups.Service
	// needs are those of the server itself.
	needs []client.Need
	// HasOwnKMS says that gms init is to send radios to this server for their keys. Set it before the first request.
	HasOwnKMS bool
}

// NewService returns the operations of a server that has the policy's usages.
func NewService(documents *xdm.Server, groups *groups.Service, policy *Policy) *Service {
	return &Service{policy: policy, documents: documents, groups: groups}
}

// Get returns a user. Administrators and servers read any, and a user its own.
func (s *Service) Get(ctx context.Context, who auth.Identity, user string) (client.User, error) {
	id, err := canonicalID(user)
	if err != nil {
		return client.User{}, err
	}
	r, err := s.beginReading(ctx, who, who.Is(id))
	if err != nil {
		return client.User{}, err
	}
	found, err := s.policy.findPerson(r, id)
	switch {
	case err != nil:
		return client.User{}, err
	case !found.exists():
		return client.User{}, noUser(found)
	}
	return s.policy.describe(r, found)
}

// beginReading is for administrators and servers, unless what is to be read is the asker's own.
func (s *Service) beginReading(ctx context.Context, who auth.Identity, isOwn bool) (*xdm.Reader, error) {
	if err := who.Require(auth.GroupManagement); err != nil {
		return nil, err
	}
	r, err := s.documents.BeginReading(ctx, who)
	if err == nil && !isOwn && !readsAll(who) {
		return nil, notForUsers(who)
	}
	return r, err
}

func canonicalID(user string) (string, error) {
	if err := uri.Check(user); err != nil {
		return "", refusal.BadRequest.New("the user is %.80q; %v", user, err)
	}
	return uri.Canonical(user), nil
}

func noUser(who person) error {
	if who.suspended {
		return refusal.NotFound.New("%.200s has no record and is in no group, but is still suspended", who.ID)
	}
	return refusal.NotFound.New("there is no user %.200s: it has no record, and is in no group", who.ID)
}

func (p *Policy) describe(r *xdm.Reader, who person) (client.User, error) {
	user := client.User{UserSummary: client.UserSummary{ID: who.ID, Name: who.name()}, Groups: []string{}}
	if who.template != nil {
		user.Template = who.template.Name
	}
	for _, g := range who.groups {
		user.Groups = append(user.Groups, g.ID)
	}
	st, err := p.standingOf(r, who.ID)
	if st.active != nil {
		user.Suspended, user.SuspensionReason = true, st.active.Reason
	}
	user.ETag = etagOf(user)
	return user, err
}

func etagOf(user client.User) string {
	user.ETag = ""
	return xcap.Quote(digestOf(user))
}

// digestOf serves as the ETag of what is no one document.
func digestOf[T client.User | client.Site](value T) string {
	text, _ := json.Marshal(value) // it holds only strings and booleans
	return fmt.Sprintf("%.12x", sha256.Sum256(text))
}
