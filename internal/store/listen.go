package store

import (
	"context"
	"errors"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
)

// ListenForCommits calls wake soon after other replicas commit, until ctx ends. It is a
// hint and no more: a pooler or a lost connection swallows it, and SQLite has none.
func (s *Store) ListenForCommits(ctx context.Context, wake func()) {
	for s.listener != nil && ctx.Err() == nil {
		_ = s.listen(ctx, wake) // callers poll too, and report a database that is down
		select {
		case <-ctx.Done():
		case <-time.After(time.Second):
		}
	}
}

func (s *Store) listen(ctx context.Context, wake func()) error {
	config := s.listener.Copy()
	if err := s.primaries.direct(ctx, config); err != nil {
		return err
	}
	conn, err := pgx.ConnectConfig(ctx, config)
	if err != nil {
		return err
	}
	bounded := func(exchange func(context.Context) error) error {
		ctx, cancel := context.WithTimeout(ctx, s.limits.query)
		defer cancel()
		return exchange(ctx)
	}
	subscribe := func(ctx context.Context) error { _, err := conn.Exec(ctx, "LISTEN gms"); return err }
	hear := func(ctx context.Context) error { _, err := conn.WaitForNotification(ctx); return err }
	for err = bounded(subscribe); err == nil; {
		wake()
		// After a quiet spell, repeat LISTEN: only a round trip tells an idle database from a lost one.
		err = bounded(hear)
		if pgconn.Timeout(err) {
			err = bounded(subscribe)
		}
	}
	return errors.Join(err, bounded(conn.Close))
}
