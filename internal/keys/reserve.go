package keys

import (
	"context"
	"errors"
	"time"

	"github.com/mcx-gms/gms/internal/groups"
	"github.com/mcx-gms/gms/internal/refusal"
)

// RunReserve keeps the current key of every group that has had one in memory, until ctx ends. Without that, a replica
// could not hand out during an outage a key that nobody had asked it for. It does nothing unless stale answers may be served.
func (s *Service) RunReserve(ctx context.Context) {
	// clockError allows for another replica's clock, which dates the keys that it makes.
	const clockError = time.Minute
	keyed := map[string]bool{}
	var since time.Time
	for s.IsOn() && s.documents.Config().ServeStale > 0 {
		asked := s.documents.Config().Now()
		if ids, err := s.store.ListKeyedGroups(ctx, since); err == nil {
			since = asked.Add(-clockError)
			for _, id := range ids {
				keyed[id] = true
			}
			s.verifyAll(ctx, keyed)
		}
		select {
		case <-ctx.Done():
			return
		case <-time.After(time.Second):
		}
	}
}

// verifyAll takes out of a set the groups that no longer need a key.
func (s *Service) verifyAll(ctx context.Context, groupIDs map[string]bool) {
	r := s.documents.Known(ctx)
	for id := range groupIDs {
		if s.known(r, id) != nil {
			continue
		}
		g, err := groups.Library(r).Group(id)
		if err == nil && (g == nil || !g.IsProtected()) {
			delete(groupIDs, id)
			continue
		}
		if _, err := s.current(ctx, id); errors.Is(err, refusal.Unavailable) || ctx.Err() != nil {
			return
		}
	}
}
