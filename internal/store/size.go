package store

import "context"

// Size is how much a tree holds.
type Size struct{ Documents, Bytes int64 }

// GetTreeSize returns the size of a user's documents of every usage.
func (s *Store) GetTreeSize(ctx context.Context, xui string) (Size, error) {
	q := ask("SELECT count(*), CAST(coalesce(sum(length(body)), 0) AS bigint) FROM documents WHERE xui = ?", xui)
	return one(ctx, s, q, func(size *Size) []any { return []any{&size.Documents, &size.Bytes} })
}

// rowBytes stands for what a row of the log takes beside its splice.
const rowBytes = 512

// Logged is the size of some rows of the log. Last is the highest of their revisions, or 0.
type Logged struct{ Rows, Bytes, Last int64 }

// MeasureLog returns the size of up to limit rows that an author made after a revision.
func (s *Store) MeasureLog(ctx context.Context, author string, after int64, limit int) (Logged, error) {
	q := ask("SELECT count(*), CAST(coalesce(sum(bytes), 0) AS bigint), coalesce(max(revision), 0) FROM ("+
		"SELECT revision, length(removed) + length(inserted) AS bytes FROM changes WHERE author = ? AND revision > ? ORDER BY revision LIMIT ?) AS sizes", author, after, limit)
	logged, err := one(ctx, s, q, func(l *Logged) []any { return []any{&l.Rows, &l.Bytes, &l.Last} })
	logged.Bytes += logged.Rows * rowBytes
	return logged, err
}
