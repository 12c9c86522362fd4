package store

import (
	"context"
	"errors"
	"time"

	"github.com/jackc/pgx/v5"
)

// Listen calls wake soon after other replicas commit, until ctx ends. It is a
// hint and no more: a pooler or a lost connection swallows it, and SQLite has none.
func (s *Store) Listen(ctx context.Context, wake func()) {
	for s.listener != nil && ctx.Err() == nil {
		_ = listen(ctx, s.listener, wake) // callers poll too, and report a database that is down
		select {
		case <-ctx.Done():
		case <-time.After(time.Second):
		}
	}
}

func listen(ctx context.Context, config *pgx.ConnConfig, wake func()) error {
	conn, err := pgx.ConnectConfig(ctx, config)
	if err != nil {
		return err
	}
	for _, err = conn.Exec(ctx, "LISTEN gms"); err == nil; _, err = conn.WaitForNotification(ctx) {
		wake()
	}
	return errors.Join(err, conn.Close(ctx))
}
