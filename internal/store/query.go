package store

import (
	"context"
	"database/sql"
	"errors"
	"strings"
	"time"
)

// query is SQL with ? for each argument.
type query struct {
	text string
	args []any
}

func ask(text string, args ...any) query { return query{text, args} }

func (q *query) add(text string, args ...any) { q.text, q.args = q.text+text, append(q.args, args...) }

// text reads a row of one string.
func text(s *string) []any { return []any{s} }

// all returns a query's rows, each read into the columns that fields points at.
func all[T any](ctx context.Context, s *Store, q query, fields func(*T) []any) ([]T, error) {
	ctx, cancel := context.WithTimeout(ctx, s.limits.query)
	defer cancel()
	pool := s.probes
	if ctx.Value(probingKey{}) == nil {
		release, err := s.whileReachable(cancel)
		if err != nil {
			return nil, err
		}
		defer release()
		pool = s.readers
	}
	return onLiveConnection(ctx, pool, func() ([]T, error) {
		rows, err := pool.QueryContext(ctx, s.bind(q.text), q.args...)
		if err != nil {
			return nil, err
		}
		return collect(rows, fields)
	})
}

func collect[T any](rows *sql.Rows, fields func(*T) []any) (found []T, err error) {
	defer func() { err = errors.Join(err, rows.Close()) }()
	for rows.Next() {
		var row T
		if err := rows.Scan(fields(&row)...); err != nil {
			return nil, err
		}
		found = append(found, row)
	}
	return found, rows.Err()
}

// one returns a query's first row, or ErrNotFound.
func one[T any](ctx context.Context, s *Store, q query, fields func(*T) []any) (row T, err error) {
	found, err := all(ctx, s, q, fields)
	switch {
	case err != nil:
		return row, err
	case len(found) == 0:
		return row, ErrNotFound
	}
	return found[0], nil
}

func repeated(item, separator string, n int) string {
	return strings.Repeat(item+separator, n-1) + item
}

// milliseconds reads a column of Unix milliseconds into a time.
type milliseconds time.Time

func (m *milliseconds) Scan(column any) error {
	var n sql.NullInt64
	err := n.Scan(column)
	*m = milliseconds(time.UnixMilli(n.Int64).UTC())
	return err
}
