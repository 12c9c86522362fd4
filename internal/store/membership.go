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

// ListHolders returns, in order, every holder that lists any of the members, directly or through other holders.
func (s *Store) ListHolders(ctx context.Context, members []string) ([]string, error) {
	holders, _, err := s.ListHoldersAt(ctx, members)
	return holders, err
}

// holderRow is a holder, or "" for none, and the head of the log when it was read.
type holderRow struct {
	head   Position
	holder string
	// isHeld says that some other holder lists this one.
	isHeld bool
}

func (r *holderRow) fields() []any { return append(r.head.fields(), &r.holder, &r.isHeld) }

// directHolders returns the queries for the holderRows of some members.
func directHolders(members []string) []query {
	// min can use only the index, where EXISTS could scan the table.
	const start = `SELECT revision, nonce, coalesce(m.holder, ''), (SELECT min(above.holder) FROM memberships above WHERE above.member = m.holder) IS NOT NULL
		FROM ` + onlyHead + ` LEFT JOIN memberships m ON m.member IN (`
	return bulk(members, start, "?", ", ", ")", func(member string) []any { return []any{member} })
}

// ListHoldersAt also returns the position at which the answer holds; zero if the log moved meanwhile.
// It queries one level at a time: without fresh statistics, PostgreSQL runs a recursive query many times slower.
func (s *Store) ListHoldersAt(ctx context.Context, members []string) ([]string, Position, error) {
	members = withEscapedForms(members)
	reached, heads := map[string]bool{}, map[Position]bool{}
	var head Position
	for len(members) > 0 {
		queries := directHolders(members)
		members = nil
		for _, q := range queries {
			rows, err := all(ctx, s, q, (*holderRow).fields)
			if err != nil {
				return nil, Position{}, err
			}
			for _, row := range rows {
				if row.isHeld && !reached[row.holder] {
					members = append(members, row.holder)
				}
				head, heads[row.head], reached[row.holder] = row.head, true, true
			}
		}
	}
	if len(heads) > 1 {
		head = Position{}
	}
	delete(reached, "")
	return slices.Sorted(maps.Keys(reached)), head, nil
}
