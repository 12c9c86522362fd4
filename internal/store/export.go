package store

import (
	"context"
	"database/sql"
	"errors"
)

// Export passes on the head and then every document as of it, by path. It holds up no writer.
func (s *Store) Export(ctx context.Context, start func(head Position) error, each func(path, body string) error) (err error) {
	tx, err := s.readers.BeginTx(ctx, &sql.TxOptions{Isolation: s.snapshot, ReadOnly: true})
	if err != nil {
		return err
	}
	defer rollBack(tx)
	var head Position
	if err := tx.QueryRowContext(ctx, "SELECT revision, nonce FROM head").Scan(head.fields()...); err != nil {
		return err
	}
	rows, err := tx.QueryContext(ctx, "SELECT path, body FROM documents ORDER BY path")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, rows.Err(), rows.Close()) }()
	for err = start(head); err == nil && rows.Next(); {
		var path, body string
		if err = rows.Scan(&path, &body); err == nil {
			err = each(path, body)
		}
	}
	return err
}
