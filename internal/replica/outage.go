package replica

import (
	"context"
	"errors"
	"log/slog"
	"sync"
	"time"

	"github.com/mcx-gms/gms/internal/store"
)

// outagePatience is how long the store may take over the barrier's query before it counts as unreachable.
// The poll starts such a query within half a second, so no request waits for more than two seconds.
const outagePatience = 1400 * time.Millisecond

// outage knows whether the store answers. Only a replica that may serve stale answers has one.
type outage struct {
	store *store.Store
	log   *slog.Logger

	mu sync.Mutex
	// begun is closed during an outage.
	begun chan struct{}
}

func newOutage(st *store.Store, log *slog.Logger) *outage {
	st.SetReachable(true)
	return &outage{store: st, log: log, begun: make(chan struct{})}
}

// watching returns catchUp with its outcome recorded. A slow one goes on, and ends the outage if it succeeds after all.
func (o *outage) watching(catchUp func(context.Context) error) func(context.Context) error {
	return func(ctx context.Context) error {
		declared := make(chan struct{})
		slow := time.AfterFunc(outagePatience, func() {
			defer close(declared)
			o.record(context.DeadlineExceeded)
		})
		err := catchUp(store.Probing(ctx))
		if !slow.Stop() {
			<-declared
		}
		if !errors.Is(ctx.Err(), context.Canceled) { // or else the replica is closing
			o.record(err)
		}
		return err
	}
}

func (o *outage) record(failure error) {
	o.mu.Lock()
	defer o.mu.Unlock()
	switch isOn := isClosed(o.begun); {
	case failure != nil && !isOn:
		o.log.Warn("the database does not answer; serving what is in memory", "error", failure)
		o.store.SetReachable(false)
		close(o.begun)
	case failure == nil && isOn:
		o.log.Info("the database answers again")
		o.store.SetReachable(true)
		o.begun = make(chan struct{})
	}
}

// whenBegun returns a channel that is closed during an outage. For a nil outage it never is.
func (o *outage) whenBegun() <-chan struct{} {
	if o == nil {
		return nil
	}
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.begun
}

func isClosed(c <-chan struct{}) bool {
	select {
	case <-c:
		return true
	default:
		return false
	}
}

var errOutage = errors.New("the database has stopped answering")

// mayServeStaleAfter also holds for a wait that an outage ended, if that is over by now.
func (r *Replica) mayServeStaleAfter(failure error) bool {
	return r.ServesStale() || errors.Is(failure, errOutage) && r.cache.lag() < r.config.ServeStale
}

// ServesStale reports whether the store is unreachable, and has not been so for longer than stale answers may be served.
func (r *Replica) ServesStale() bool {
	return isClosed(r.outage.whenBegun()) && r.cache.lag() < r.config.ServeStale
}
