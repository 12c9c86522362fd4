package users

import (
	"slices"
	"time"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/replica"
	"github.com/mcx-gms/gms/internal/users/userdoc"
	"github.com/mcx-gms/gms/internal/xdm"
)

// suspensionIndex holds every suspension, past ones too, so that checking a caller costs one look in a map.
type suspensionIndex struct {
	byPath map[string]*suspension
	byID   map[string][]*suspension
}

func newSuspensionCatalog() *replica.Catalog[*suspensionIndex] {
	return &replica.Catalog[*suspensionIndex]{
		Prefixes: []string{userdoc.SuspensionKind.AUID + "/"},
		NewIndex: func() *suspensionIndex { return &suspensionIndex{map[string]*suspension{}, map[string][]*suspension{}} },
	}
}

func (x *suspensionIndex) Set(path string, d *replica.Document) {
	if old := x.byPath[path]; old != nil {
		for _, id := range old.IDs {
			x.byID[id] = slices.DeleteFunc(x.byID[id], func(s *suspension) bool { return s == old })
		}
		delete(x.byPath, path)
	}
	if s := meaningOf[*suspension](xdm.DocumentOf(d)); s != nil {
		x.byPath[path] = s
		for _, id := range s.IDs {
			x.byID[id] = append(x.byID[id], s)
		}
	}
}

// standing is what the suspensions say of one user.
type standing struct {
	// active is nil unless the user is suspended.
	active *suspension
	// resumed is the last time that it was; zero if never.
	resumed time.Time
}

func (x *suspensionIndex) standingOf(ids ...string) (st standing) {
	for _, id := range ids {
		for _, s := range x.byID[id] {
			if s.IsActive() {
				st.active = s
			}
			if s.Resumed.After(st.resumed) {
				st.resumed = s.Resumed
			}
		}
	}
	return st
}

func (p *Policy) standingOf(r *xdm.Reader, ids ...string) (st standing, err error) {
	err = xdm.Consult(r, p.suspensions, func(x *suspensionIndex) { st = x.standingOf(ids...) })
	return st, err
}

// IsSuspended reports whether any of some IDs is a suspended user's.
func (p *Policy) IsSuspended(r *xdm.Reader, ids []string) (bool, error) {
	st, err := p.standingOf(r, ids...)
	return st.active != nil, err
}

// screen refuses a suspended user, and a token that a stolen radio may still hold after the user is resumed.
func (p *Policy) screen(r *xdm.Reader, who auth.Identity) error {
	st, err := p.standingOf(r, who.IDs...)
	switch {
	case err != nil:
		return err
	case st.active != nil:
		return refusal.Forbidden.New("%s is suspended; an administrator can resume it", who.Name())
	case !who.Issued.IsZero() && who.Issued.Before(st.resumed):
		return refusal.InvalidToken.New("the token was issued before the user's suspension was lifted; log in again")
	}
	return nil
}
