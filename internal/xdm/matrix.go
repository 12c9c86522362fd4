package xdm

import (
	"context"
	"maps"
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
	if readsTree(who, d.XUI) {
		if err = r.requireSightOfConstituents(who, d); err == nil {
			users, err = r.everyone(d)
		}
		if !isForbidden(err) {
			return users, false, err
		}
	}
	return []string{who.Name()}, true, nil
}

// everyone returns an ID for each member: the entries in order, then those of lists.
func (r *reading) everyone(d *document) (users []string, err error) {
	holders := []*document{d}
	if d.group.Temporary {
		if holders, err = r.constituents(d); err != nil {
			return nil, err
		}
	}
	seen, listed := map[string]bool{}, map[string]bool{}
	for _, holder := range holders {
		for _, m := range holder.group.Members {
			if !seen[m.IDs[0]] {
				users = append(users, m.IDs[0])
			}
			for _, id := range m.IDs {
				seen[id] = true
			}
		}
		if err := r.collectListed(holder, listed); err != nil {
			return nil, err
		}
	}
	maps.DeleteFunc(listed, func(id string, _ bool) bool { return seen[id] })
	return append(users, slices.Sorted(maps.Keys(listed))...), nil
}
