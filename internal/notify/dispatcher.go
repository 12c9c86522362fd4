package notify

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/mcx-gms/gms/internal/rules"
	"github.com/mcx-gms/gms/internal/store"
	"github.com/mcx-gms/gms/internal/xdm"
)

// dispatcher decides which subscriptions need a NOTIFY, and when. One goroutine
// owns its state, and others post to it. It never waits for a subscriber.
type dispatcher struct {
	*Notifier
	feed *xdm.Feed

	mu     sync.Mutex
	posted []func()
	wake   chan struct{}

	// replica is the name under which the store assigns subscriptions to this process.
	replica string
	byID    map[string]*subscription
	byTopic map[string]map[*subscription]bool
	due     map[*subscription]bool

	count, sent, dropped atomic.Int64

	// sending is the context of the NOTIFYs in flight. It is cancelled at shutdown.
	sending  context.Context
	inFlight sync.WaitGroup
}

func newDispatcher(n *Notifier) *dispatcher {
	return &dispatcher{
		Notifier: n, feed: n.Documents.Follow(), wake: make(chan struct{}, 1),
		byID: map[string]*subscription{}, byTopic: map[string]map[*subscription]bool{}, due: map[*subscription]bool{},
	}
}

func (d *dispatcher) post(work func()) {
	d.mu.Lock()
	d.posted = append(d.posted, work)
	d.mu.Unlock()
	signal(d.wake)
}

func signal(wake chan struct{}) {
	select {
	case wake <- struct{}{}:
	default:
	}
}

func (d *dispatcher) runPosted() {
	d.mu.Lock()
	posted := d.posted
	d.posted = nil
	d.mu.Unlock()
	for _, work := range posted {
		work()
	}
}

func (d *dispatcher) run(ctx context.Context) {
	var abandon context.CancelFunc
	d.sending, abandon = context.WithCancel(context.WithoutCancel(ctx))
	defer abandon()
	for ctx.Err() == nil {
		if err := d.dispatch(ctx); err != nil {
			// The keeper reports a database that is down.
			signal(d.wake)
			pause(ctx, time.Second)
		}
		select {
		case <-ctx.Done():
		case <-d.wake:
		case <-d.feed.Moved():
		}
	}
	// Wait a moment for the last responses: a NOTIFY whose response is not saved would be sent again.
	patience := time.AfterFunc(time.Second, abandon)
	defer patience.Stop()
	d.inFlight.Wait()
	d.runPosted()
}

func pause(ctx context.Context, length time.Duration) {
	select {
	case <-ctx.Done():
	case <-time.After(length):
	}
}

// dispatch serves every subscription that is due. No change is missed: one that is committed meanwhile
// stays in the feed for the next call, and by then each subscription's topics are up to date.
func (d *dispatcher) dispatch(ctx context.Context) error {
	d.runPosted()
	topics, all, err := d.feed.Next(ctx, len(d.byTopic[xdm.AnyHolderTopic]) > 0)
	if err != nil {
		return err
	}
	for _, topic := range topics {
		for s := range d.byTopic[topic] {
			d.markStale(s)
		}
	}
	if all {
		for _, s := range d.byID {
			d.markStale(s)
		}
	}
	if len(d.due) == 0 {
		return nil
	}
	var receipt xdm.Receipt
	observer, err := d.Documents.Observe(xdm.WithReceipt(ctx, &receipt))
	if err != nil {
		return err
	}
	// During an outage nothing can be known of other replicas, and the lease cannot be renewed.
	isCutOff := d.Documents.ServesStale()
	if err := d.dropHandedOver(ctx); err != nil && !isCutOff {
		return err
	}
	rep := newReporter(d.Notifier, observer)
	rep.staleFor = receipt.StaleFor
	for s := range d.due {
		if replica, err := d.keeper.leased(); !isCutOff && (err != nil || replica != d.replica) {
			return err
		}
		delete(d.due, s)
		d.serve(rep, s)
	}
	d.due = map[*subscription]bool{} // a map keeps its largest size
	return nil
}

// dropHandedOver stops serving the subscriptions that have been refreshed at another replica.
func (d *dispatcher) dropHandedOver(ctx context.Context) error {
	handovers, err := d.Store.TakeHandovers(ctx, d.replica)
	d.runPosted()
	for _, h := range handovers {
		if s := d.byID[h.Subscription]; s != nil && s.request < h.Request {
			d.drop(s)
		}
	}
	return err
}

// adopt starts to serve a subscription, or updates the terms of one that is served already. handedOver
// says that another replica was serving it until this refresh.
func (d *dispatcher) adopt(replica string, stored store.Subscription, handedOver bool) {
	next, damaged := decodeSubscription(stored)
	next.mayBeBehind = handedOver
	d.post(func() {
		s := d.byID[next.id]
		switch {
		case replica != d.replica: // the replica has a new name, so the subscription is free and will be claimed again
		case damaged != nil:
			d.Log.Error("a stored subscription is damaged", "error", damaged)
			d.keeper.forget(next)
		case s == nil:
			d.byID[next.id] = next
			d.count.Add(1)
			d.schedule(next)
		case s.request < next.request:
			if handedOver {
				s.cseq, s.progress = next.cseq, next.progress
			}
			s.ceiling.Store(stored.Ceiling)
			s.request, s.expires, s.terms, s.retryAt = next.request, next.expires, next.terms, time.Time{}
			d.schedule(s)
		}
	})
}

// reset drops all subscriptions, and from now on accepts only those assigned to the given replica name.
func (d *dispatcher) reset(replica string) {
	for _, s := range d.byID {
		d.drop(s)
	}
	d.replica = replica
}

func (d *dispatcher) drop(s *subscription) {
	if d.byID[s.id] != s {
		return
	}
	d.setTopics(s, nil)
	delete(d.byID, s.id)
	delete(d.due, s)
	d.count.Add(-1)
	if s.timer != nil {
		s.timer.Stop()
	}
}

func (d *dispatcher) setTopics(s *subscription, topics []string) {
	slices.Sort(topics)
	topics = slices.Compact(topics)
	if slices.Equal(topics, s.topics) {
		return
	}
	for _, topic := range s.topics {
		delete(d.byTopic[topic], s)
		if len(d.byTopic[topic]) == 0 {
			delete(d.byTopic, topic)
		}
	}
	for _, topic := range topics {
		if d.byTopic[topic] == nil {
			d.byTopic[topic] = map[*subscription]bool{}
		}
		d.byTopic[topic][s] = true
	}
	s.topics = slices.Clone(topics)
}

func (d *dispatcher) markStale(s *subscription) {
	if !s.stale {
		s.stale = true
		d.schedule(s)
	}
}

// schedule makes a subscription due now, or sets its timer for when it will be.
func (d *dispatcher) schedule(s *subscription) {
	if s.sending || d.byID[s.id] != s {
		return
	}
	now, next, quietUntil := time.Now(), s.expires, s.quietUntil
	if s.withheld {
		next = rules.Earlier(next, quietUntil)
	}
	if s.keys.followed {
		quietUntil = now
	}
	switch {
	case s.owesFullState():
		next = now
	case s.stale:
		next = rules.Earlier(next, rules.Later(now, quietUntil))
	case !s.recheck.IsZero():
		next = rules.Earlier(next, rules.Later(s.recheck, quietUntil))
	}
	switch wait := rules.Later(next, s.retryAt).Sub(now); {
	case wait <= 0:
		d.due[s] = true
		signal(d.wake)
	case s.timer == nil:
		s.timer = time.AfterFunc(wait, func() { d.post(func() { d.schedule(s) }) })
	default:
		s.timer.Reset(wait)
	}
}
