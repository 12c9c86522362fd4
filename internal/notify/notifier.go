package notify

import (
	"context"
	"log/slog"
	"net/netip"
	"sync"
	"time"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/auth/throttle"
	"github.com/mcx-gms/gms/internal/keys"
	"github.com/mcx-gms/gms/internal/notify/sipevent"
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
	ending tally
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

// Run serves until ctx ends, and then leaves its subscriptions to other replicas.
func (n *Notifier) Run(ctx context.Context) {
	// The endpoint outlasts the rest, to hear the answers to the last NOTIFYs.
	listening, closeEndpoint := context.WithCancel(context.WithoutCancel(ctx))
	var endpoint, keeper sync.WaitGroup
	endpoint.Go(func() { n.Endpoint.Serve(listening, n.answer) })
	keeper.Go(func() { n.keeper.run(ctx) })
	n.dispatcher.run(ctx)
	keeper.Wait()
	closeEndpoint()
	endpoint.Wait()
	n.keeper.retire(context.WithoutCancel(ctx))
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
