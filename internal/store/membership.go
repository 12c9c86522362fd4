package store

import (
	"context"
	"maps"
	"slices"

	"github.com/mcx-gms/gms/internal/uri"
)

// Membership says that a holder lists a member directly. A holder is a group or a document of resource
// lists. A member is a user or another holder, so memberships can nest.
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

// ListHolders returns, in order, every holder that lists any of the members, directly or through other
// holders. It queries one level at a time: without fresh statistics, PostgreSQL runs a recursive query
// many times slower.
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
