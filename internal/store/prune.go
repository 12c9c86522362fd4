package store

import (
	"context"
	"time"
)

// PruneLog deletes the changes made before a time, oldest first, so that the log has no hole. It always
// keeps the newest change, which replicas need to find their position.
func (s *Store) PruneLog(ctx context.Context, before time.Time) error {
	const page = 1000
	for {
		oldest, err := all(ctx, s, ask("SELECT "+changeColumns+" FROM changes ORDER BY revision LIMIT ?", page), (*Change).fields)
		keep := 0
		for keep < len(oldest)-1 && oldest[keep].At.Before(before) {
			keep++
		}
		if keep == 0 {
			return err
		}
		err = s.transact(ctx, func(tx *transaction) error {
			return tx.run(ask("DELETE FROM changes WHERE revision < ?", oldest[keep].Revision))
		})
		if err != nil {
			return err
		}
	}
}
