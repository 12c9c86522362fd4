package store

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
)

// mostExports leaves connections for other reads, since an export holds a connection until its client has
// read everything.
const mostExports = 2

// ExportDocuments calls start with the head of the log, and then each with every document as of that
// position, in order of path. It blocks no writer.
func (s *Store) ExportDocuments(ctx context.Context, start func(head Position) error, each func(path, body string) error) error {
	select {
	case s.exports <- struct{}{}:
		defer func() { <-s.exports }()
	case <-ctx.Done():
		return ctx.Err()
	}
	tx, err := s.begin(ctx, s.readers, sql.TxOptions{Isolation: s.snapshot, ReadOnly: true}, s.limits.step)
	if err != nil {
		return err
	}
	defer tx.end()
	var head Position
	if err := tx.scan(ask("SELECT revision, nonce FROM head"), head.fields()...); err != nil {
		return err
	}
	var rows *sql.Rows
	err = tx.step(func() (err error) {
		rows, err = tx.tx.QueryContext(tx.ctx, "SELECT path, body FROM documents ORDER BY path") //nolint:rowserrcheck // in the step that reads a row
		return err
	})
	if err != nil {
		return err
	}
	var path, body string
	next := func() error {
		if rows.Next() {
			return rows.Scan(&path, &body)
		}
		return cmp.Or(rows.Err(), errNoMoreRows)
	}
	for err = start(head); err == nil; {
		err = tx.step(next)
		if err == nil {
			err = each(path, body)
		}
	}
	if errors.Is(err, errNoMoreRows) {
		return nil
	}
	return err // the transaction's end closes the rows
}

var errNoMoreRows = errors.New("no more rows")
