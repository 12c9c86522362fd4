package notify

import (
	"context"
	"log/slog"
	"net/netip"
	"sync"
	"sync/atomic"
	"time"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/auth/throttle"
	"github.com/mcx-gms/gms/internal/keys"
	"github.com/mcx-gms/gms/internal/notify/sipevent"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/reslist"
	"github.com/mcx-gms/gms/internal/store"
	"github.com/mcx-gms/gms/internal/xdm"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// Event is the name of the event package.
const Event = "xcap-diff"

// BodyTypes are those that a SUBSCRIBE may carry.
var BodyTypes = []string{reslist.MediaType, multipartType, infoType}

// Endpoint is the notifier's boundary with the network; [sipevent.Endpoint] documents the methods.
// Tests replace it, because a fake clock does not advance while a goroutine reads a socket.
type Endpoint interface {
	Serve(ctx context.Context, handle func(context.Context, *sipevent.Subscribe))
	SendNotify(ctx context.Context, dialog sipevent.Dialog, n sipevent.Notification) (sipevent.Answer, error)
	LocalHost(dialog sipevent.Dialog) string
	NeedsItsConnection(dialog sipevent.Dialog) bool
	Addr() netip.AddrPort
	TLSAddr() netip.AddrPort
}

// Config is what a Notifier works with.
type Config struct {
	Endpoint      Endpoint
	Documents     *xdm.Server
	Keys          *keys.Service
	Store         *store.Store
	Authenticator *auth.Authenticator
	Throttle      *throttle.Throttle
	Log           *slog.Logger
	// Answered, if set, is called after each SUBSCRIBE with its status and duration.
	Answered func(status int, took time.Duration)
	// Root returns the XCAP root for a subscriber that knows this server by a host.
	Root func(host string) string
	// Address identifies where this replica listens. No two live replicas have the same one.
	Address string
	// Interval is the least time between two NOTIFYs that report changes.
	Interval   time.Duration
	MinExpires time.Duration
	// DrainDelay is how long Run goes on serving after its context has ended.
	DrainDelay time.Duration
	// Strict refuses a list that has any entry which cannot be followed, and
	// ends a subscription that has none left. Otherwise such entries stay pending.
	Strict bool
	// MaxResources limits each subscription. MaxSubscriptions limits each identity, except servers and
	// administrators.
	MaxResources, MaxSubscriptions int
	Limits                         xmldoc.Limits
}

// Notifier serves SIP subscriptions. Three parts work together: handlers answer SUBSCRIBEs, the dispatcher
// sends NOTIFYs, and the keeper saves the subscriptions' progress and renews the replica's lease.
type Notifier struct {
	Config
	dispatcher *dispatcher
	keeper     *keeper
	// ending counts, for each identity, the final NOTIFYs that await a response.
	ending   tally
	draining atomic.Bool
	// answering is held for reading by each handler, so that a shutdown can wait for them all.
	answering sync.RWMutex
}

// New registers this replica in the store, so that it can take subscriptions. If the store takes no
// writes, the keeper goes on trying. New fails only if ctx ends.
func New(ctx context.Context, config Config) (*Notifier, error) {
	n := &Notifier{Config: config}
	n.dispatcher, n.keeper = newDispatcher(n), newKeeper(n)
	if err := n.keeper.register(ctx); ctx.Err() != nil {
		return n, err
	} else if err != nil {
		n.Log.Warn("subscriptions wait until the database takes writes", "error", err)
	}
	return n, nil
}

// Run serves until the drain delay after the end of ctx, and then leaves its subscriptions to other replicas.
func (n *Notifier) Run(ctx context.Context) {
	var workers sync.WaitGroup
	defer workers.Wait()
	lasting := context.WithoutCancel(ctx)
	// The endpoint outlasts the rest, to hear the answers to the last NOTIFYs.
	listening, closeEndpoint := context.WithCancel(lasting)
	defer closeEndpoint()
	accepting, stopAccepting := context.WithCancel(lasting)
	serving, stopServing := context.WithCancel(lasting)

	workers.Go(func() {
		n.Endpoint.Serve(listening, func(_ context.Context, request *sipevent.Subscribe) { n.answerWhile(accepting, request) })
	})
	workers.Go(func() {
		<-ctx.Done()
		n.draining.Store(true)
		time.Sleep(n.DrainDelay)
		stopServing()
	})
	idle := make(chan struct{})
	workers.Go(func() {
		n.keeper.run(serving)
		<-accepting.Done()
		n.answering.Lock()
		defer n.answering.Unlock()
		close(idle)
	})
	n.dispatcher.run(serving)
	stopAccepting()
	n.leave(lasting, idle)
}

// Ready returns the reason, fit for anyone, why new subscribers should go to another replica, or nil.
func (n *Notifier) Ready(ctx context.Context) error {
	if n.draining.Load() {
		return stopping()
	}
	err := n.Authenticator.Ready(ctx)
	if err == nil {
		err = n.Documents.Ready(ctx)
	}
	if err == nil && !n.Documents.ServesStale() { // during an outage, subscriptions are held with no lease
		_, err = n.keeper.leased()
	}
	if err != nil {
		return asSIP(refusal.Of(err))
	}
	return nil
}

// Stats counts the subscriptions that this replica serves, its NOTIFYs, and the subscribers that it gave up on.
type Stats struct{ Subscriptions, Sent, Dropped int64 }

// Stats returns the present figures; zeros for a nil Notifier.
func (n *Notifier) Stats() Stats {
	if n == nil {
		return Stats{}
	}
	return Stats{n.dispatcher.count.Load(), n.dispatcher.sent.Load(), n.dispatcher.dropped.Load()}
}
