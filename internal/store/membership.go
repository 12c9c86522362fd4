package store

import "context"

// Membership says that a holder names a member directly. Each is a user's ID, a
// group ID or the path of a document of lists, so that holders can be members too.
type Membership struct {
	Member, Holder string
}

// Holders returns, in order, all that name any of the members, directly or through others.
func (s *Store) Holders(ctx context.Context, members []string) ([]string, error) {
	if len(members) == 0 {
		return nil, nil
	}
	q := ask(`WITH RECURSIVE reached (holder) AS (
			SELECT holder FROM memberships WHERE member IN (` + repeated("?", ", ", len(members)) + `)
			UNION
			SELECT m.holder FROM reached r JOIN memberships m ON m.member = r.holder)
		SELECT holder FROM reached ORDER BY holder`)
	for _, member := range members {
		q.args = append(q.args, member)
	}
	return all(ctx, s, q, text)
}
