package groups

import (
	"context"
	"slices"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/groupdoc/membership"
	"github.com/mcx-gms/gms/internal/rules"
	"github.com/mcx-gms/gms/internal/xdm"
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
func (s *Service) Matrix(ctx context.Context, who auth.Identity, groupID string, keep func(id string) bool, offset, limit int) (Matrix, error) {
	r, g, err := s.beginAsReader(ctx, who, groupID)
	if err != nil {
		return Matrix{}, err
	}
	users, ownOnly, err := membersOpenTo(r, who, g)
	if err != nil {
		return Matrix{}, err
	}
	users = slices.DeleteFunc(users, func(id string) bool { return !keep(id) })
	m := Matrix{Total: len(users), OwnOnly: ownOnly}
	users = users[min(max(offset, 0), len(users)):]
	for _, user := range users[:min(limit, len(users))] {
		_, decisions, err := s.Policy.decideFor(r, who, g, user)
		if err != nil {
			return Matrix{}, err
		}
		m.Rows = append(m.Rows, MatrixRow{user, decisions})
	}
	return m, nil
}

// membersOpenTo returns the members about whom a user may ask.
func membersOpenTo(r *xdm.Reader, who auth.Identity, g *membership.Group) (users []string, ownOnly bool, err error) {
	if !xdm.ReadsTree(who, g.Owner) {
		return []string{who.Name()}, true, nil
	}
	if err := requireVisibleConstituents(r, who, g); isForbidden(err) {
		return []string{who.Name()}, true, nil
	} else if err != nil {
		return nil, false, err
	}
	members, err := effectiveMembers(r, who, g)
	for _, m := range members {
		users = append(users, m.ID)
	}
	return users, false, err
}
