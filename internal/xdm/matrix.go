package xdm

import (
	"context"
	"slices"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/rules"
)

// Matrix is a page of a group's members against the actions.
type Matrix struct {
	Rows []MatrixRow
	// Total counts the rows of all pages.
	Total int
	// OwnOnly says that the asker may ask only about itself.
	OwnOnly bool
}

// MatrixRow holds one user's decisions, which go with groupdoc.Actions.
type MatrixRow struct {
	User      string
	Decisions []rules.Decision
}

// Matrix decides every action for a page of the members whose IDs keep accepts,
// those of external lists and constituents too, under the access rule of Permissions.
func (s *Server) Matrix(ctx context.Context, who auth.Identity, groupID string, keep func(id string) bool, offset, limit int) (Matrix, error) {
	r, d, err := s.beginWithGroup(ctx, who, groupID)
	if err != nil {
		return Matrix{}, err
	}
	if _, err := (groups{}).view(r, who, d.ref, d); err != nil {
		return Matrix{}, err
	}
	users, ownOnly, err := r.askable(who, d)
	if err != nil {
		return Matrix{}, err
	}
	users = slices.DeleteFunc(users, func(id string) bool { return !keep(id) })
	m := Matrix{Total: len(users), OwnOnly: ownOnly}
	users = users[min(max(offset, 0), len(users)):]
	for _, user := range users[:min(limit, len(users))] {
		facts, err := r.factsAbout(who, d, user)
		if err != nil {
			return Matrix{}, err
		}
		m.Rows = append(m.Rows, MatrixRow{user, decideAll(d, facts)})
	}
	return m, nil
}

// askable returns the members about whom a user may ask.
func (r *reading) askable(who auth.Identity, d *document) (users []string, ownOnly bool, err error) {
	if !readsTree(who, d.XUI) {
		return []string{who.Name()}, true, nil
	}
	if err := r.requireSightOfConstituents(who, d); isForbidden(err) {
		return []string{who.Name()}, true, nil
	} else if err != nil {
		return nil, false, err
	}
	members, err := r.effectiveMembers(who, d)
	for _, m := range members {
		users = append(users, m.ID)
	}
	return users, false, err
}
