package replica

import (
	"context"
	"time"
)

// pruneLog keeps deleting the changes that are older than the retention, until ctx ends.
func pruneLog(ctx context.Context, deleteBefore func(context.Context, time.Time) error, config Config) {
	tick := time.NewTicker(min(max(config.Retention/10, time.Second), time.Hour))
	defer tick.Stop()
	for {
		if err := deleteBefore(ctx, config.Now().Add(-config.Retention)); err != nil && ctx.Err() == nil {
			config.Log.Warn("old history was not pruned", "error", err)
		}
		select {
		case <-ctx.Done():
			return
		case <-tick.C:
		}
	}
}
