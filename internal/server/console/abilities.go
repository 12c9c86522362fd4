package console

import (
	"errors"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/uri"
)

// abilities decide which controls a user is shown. The operations make their own checks.
type abilities struct {
	ListUsers, CreateGroups, Regroup bool
	// Undo covers reading the server's log too.
	Undo bool
}

// learnAbout fills in the site's domain, whether it has keys, and what the sender of a request may do.
func (c *Console) learnAbout(r *request) error {
	reader, err := c.Documents.BeginReading(r.Context(), r.who)
	if err != nil {
		return err
	}
	r.kmsWarning = c.kmsWarning()
	policy := c.Groups.Policy
	if r.domain, err = policy.Users.SiteDomain(reader); err != nil {
		return err
	}
	r.may = abilities{
		ListUsers:    r.who.Has(auth.Admin | auth.Server),
		CreateGroups: r.who.Has(auth.Admin) || r.domain == "",
		Regroup:      r.who.Has(auth.Admin | auth.Regroup),
		Undo:         r.who.Has(auth.Admin) && r.who.Require(auth.AllScopes) == nil,
	}
	if !r.may.CreateGroups {
		if r.may.CreateGroups, err = policy.Users.MayCreateGroups(reader, r.who.IDs); err != nil {
			return err
		}
	}
	if !r.may.Regroup {
		r.may.Regroup, err = policy.AllowsRegroup(reader, r.who)
	}
	return err
}

// requireAdmin keeps a form, or its confirmation, from a user who would only be refused at its end.
func (r request) requireAdmin() error {
	if !r.who.Has(auth.Admin) {
		return refusal.Forbidden.New("users, templates and the server's addresses are changed by administrators")
	}
	return nil
}

// completeID returns the ID that is meant by what was typed. A bare one takes the site's domain.
func (r request) completeID(what, typed string) (string, error) {
	id, err := uri.Complete(typed, r.domain)
	if errors.Is(err, uri.ErrNeedsDomain) {
		return "", refusal.BadRequest.New("the %s is %.80q, and this server has no domain to add until it is set up; write it like sip:%.80s@example.org", what, typed, typed)
	} else if err != nil {
		return "", refusal.BadRequest.New("the %s is %.80q; %v", what, typed, err)
	}
	return id, nil
}

// completeOnceSetUp is completeID for a group's forms, which take only whole IDs until the server is set up.
func (r request) completeOnceSetUp(what, typed string) (string, error) {
	if r.domain == "" || typed == "" {
		return typed, nil
	}
	return r.completeID(what, typed)
}
