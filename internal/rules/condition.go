package rules

import (
	"slices"
	"time"

	"github.com/mcx-gms/gms/internal/uri"
)

// Facts are all that conditions ask about.
type Facts struct {
	// IDs are all the canonical IDs that count as the user's.
	IDs []string
	// Member says whether the user is a member of the group.
	Member bool
	// Suspended says that the user is refused everything.
	Suspended bool
	// RegroupEnded says that the temporary group which the group is part of is over, although it is not torn down yet.
	RegroupEnded bool
	// Listed holds the anchors of the external lists that the user is in.
	Listed map[string]bool
	// Unresolved says that some list that the group names does not resolve.
	Unresolved bool
	// Inherited holds the actions that the user's own constituents give it. It is
	// nil unless the group is temporary and has the InheritedRule.
	Inherited map[string]bool
	Now       time.Time
}

// situation is the facts, and what follows from them for one action.
type situation struct {
	Facts
	services Services
	// covered says that some rule names the user or covers it by a list.
	covered bool
}

type condition interface {
	holds(s *situation) bool
}

// never is a condition that is unknown (RFC 4745 §7), or one that no request here can meet.
type never struct{}

func (never) holds(*situation) bool { return false }

// identity is cp:identity (RFC 4745 §7.1).
type identity struct {
	ones   map[string]bool
	manies []many
}

type many struct {
	anyDomain     bool
	domain        string
	exceptIDs     map[string]bool
	exceptDomains map[string]bool
}

func (c identity) holds(s *situation) bool {
	return slices.ContainsFunc(s.IDs, func(id string) bool { return c.ones[id] }) ||
		slices.ContainsFunc(c.manies, func(m many) bool { return m.covers(s.IDs) })
}

// covers is false if any ID is excepted, so that another of them is no way round.
func (m many) covers(ids []string) bool {
	covered := false
	for _, id := range ids {
		domain := uri.Domain(id)
		if m.exceptIDs[id] || m.exceptDomains[domain] {
			return false
		}
		covered = covered || m.anyDomain || domain != "" && m.domain == domain
	}
	return covered
}

// validity is cp:validity (RFC 4745 §7.4).
type validity []period

type period struct{ from, until time.Time }

func (c validity) holds(s *situation) bool {
	return slices.ContainsFunc(c, func(p period) bool { return !s.Now.Before(p.from) && s.Now.Before(p.until) })
}

// listMember is is-list-member.
type listMember struct{}

func (listMember) holds(s *situation) bool { return s.Member }

// externalList is ocp:external-list, as its anchors.
type externalList []string

func (c externalList) holds(s *situation) bool {
	return slices.ContainsFunc(c, func(anchor string) bool { return s.Listed[anchor] })
}

// otherIdentity is ocp:other-identity. A list that does not resolve might cover the user.
type otherIdentity struct{}

func (otherIdentity) holds(s *situation) bool { return !s.covered && !s.Unresolved }

// serviceList is oxe:service-list or oxe:media-list, as the services that it admits.
type serviceList Services

func (c serviceList) holds(s *situation) bool { return Services(c)&s.services != 0 }

// namesUsers reports whether a condition picks users by identity or list.
func namesUsers(c condition) bool {
	switch c.(type) {
	case identity, listMember, externalList:
		return true
	}
	return false
}
