package store

import (
	"cmp"
	"context"
	"time"
)

// PruneLog deletes the changes made before a time, oldest first, so that the log has no hole. It always
// keeps the newest change, which replicas need to find their position. A deletion leaves a tombstone.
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
			return tx.run(
				ask("INSERT INTO tombstones (name) SELECT coalesce(nullif(group_id, ''), path) FROM changes WHERE revision < ? AND kind = ? "+
					"ORDER BY 1 ON CONFLICT DO NOTHING", firstKept, string(Deleted)),
				ask("DELETE FROM changes WHERE revision < ?", firstKept))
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

// HasTrace reports whether the log holds a change to a document, or its deletion has been pruned. A group's key must be its ID.
func (s *Store) HasTrace(ctx context.Context, k Key) (bool, error) {
	logged := k.rows("1")
	q := ask("SELECT EXISTS ("+logged.text+")", logged.args...)
	q.add(" OR EXISTS (SELECT 1 FROM tombstones WHERE name = ?)", cmp.Or(k.GroupID, k.Path))
	return one(ctx, s, q, func(found *bool) []any { return []any{found} })
}
