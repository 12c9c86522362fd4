package store

import (
	"context"
	"maps"
	"slices"

	"github.com/mcx-gms/gms/internal/uri"
)

// Membership says that a holder names a member directly. Each is a user's ID, a
// group ID or the path of a document of lists, so that holders can be members too.
type Membership struct {
	Member, Holder string
}

// withEscapedForms adds the keys under which earlier releases indexed a percent-escaped list entry.
func withEscapedForms(members []string) []string {
	keys := slices.Clone(members)
	for _, member := range members {
		keys = append(keys, uri.EscapedForms(member)...)
	}
	return keys
}

// ListHolders returns, in order, all that name any of the members, directly or through others.
// It asks level by level: given a recursive query and no fresh statistics, PostgreSQL is many times slower.
func (s *Store) ListHolders(ctx context.Context, members []string) ([]string, error) {
	members = withEscapedForms(members)
	reached := map[string]bool{}
	for len(members) > 0 {
		queries := bulk(members, "SELECT holder FROM memberships WHERE member IN (", "?", ", ", ")", func(member string) []any { return []any{member} })
		members = nil
		for _, q := range queries {
			holders, err := all(ctx, s, q, text)
			if err != nil {
				return nil, err
			}
			for _, holder := range holders {
				if !reached[holder] {
					reached[holder], members = true, append(members, holder)
				}
			}
		}
	}
	return slices.Sorted(maps.Keys(reached)), nil
}
