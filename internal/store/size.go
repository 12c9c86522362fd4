package store

import "context"

// Size is how much a tree holds.
type Size struct{ Documents, Bytes int64 }

// GetTreeSize returns the size of a user's documents of every usage.
func (s *Store) GetTreeSize(ctx context.Context, xui string) (Size, error) {
	q := ask("SELECT count(*), CAST(coalesce(sum(length(body)), 0) AS bigint) FROM documents WHERE xui = ?", xui)
	return one(ctx, s, q, func(size *Size) []any { return []any{&size.Documents, &size.Bytes} })
}
