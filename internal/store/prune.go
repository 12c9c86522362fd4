package store

import (
	"cmp"
	"context"
	"time"
)

// PruneLog deletes the changes made before a time, oldest first, so that the log has no hole. It always
// keeps the newest change, which replicas need to find their position.
func (s *Store) PruneLog(ctx context.Context, before time.Time) error {
	const page = 1000
	var firstKept int64 // which stays 0 if nothing is pruned
	for {
		oldest, err := all(ctx, s, ask("SELECT "+changeColumns+" FROM changes ORDER BY revision LIMIT ?", page), (*Change).fields)
		keep := 0
		for keep < len(oldest)-1 && oldest[keep].At.Before(before) {
			keep++
		}
		if keep == 0 {
			return cmp.Or(err, s.pruneMentions(ctx, firstKept))
		}
		firstKept = oldest[keep].Revision
		err = s.transact(ctx, func(tx *transaction) error {
			return tx.run(ask("DELETE FROM changes WHERE revision < ?", firstKept))
		})
		if err != nil {
			return err
		}
	}
}

// pruneMentions runs once for all the pages, since SQLite has no index for it.
func (s *Store) pruneMentions(ctx context.Context, firstKept int64) error {
	if firstKept == 0 {
		return nil
	}
	return s.transact(ctx, func(tx *transaction) error { return tx.run(ask("DELETE FROM mentions WHERE revision < ?", firstKept)) })
}
