package notify

import (
	"context"
	"errors"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/store"
)

// mostHeld bounds the subscriptions that wait in memory for the end of an outage.
const mostHeld = 200_000

// held are the subscriptions that were opened or refreshed during an outage, and that the store does not know of yet.
type held struct {
	mu   sync.Mutex
	byID map[string]store.Subscription
	// counts holds how many of them each subscriber has.
	counts tally
}

// put refuses a subscription that is new here and takes its subscriber past a limit, unless that is 0.
func (h *held) put(sub store.Subscription, limit int) error {
	h.mu.Lock()
	defer h.mu.Unlock()
	last, isHeld := h.byID[sub.ID]
	switch {
	case isHeld && last.Request >= sub.Request:
		return store.ErrNotFound // another request of the dialog came first
	case isHeld:
	case limit > 0 && h.counts.add(sub.Subscriber, 0) >= limit:
		return store.ErrTooMany
	case len(h.byID) >= mostHeld:
		return refusal.Overloaded("the server has its limit of %d subscriptions waiting for the database; try again", mostHeld)
	default:
		h.counts.add(sub.Subscriber, 1)
	}
	if h.byID == nil {
		h.byID = map[string]store.Subscription{}
	}
	h.byID[sub.ID] = sub
	return nil
}

func (h *held) get(id string) (store.Subscription, bool) {
	h.mu.Lock()
	defer h.mu.Unlock()
	sub, isHeld := h.byID[id]
	return sub, isHeld
}

// remove leaves a subscription that has been refreshed since a request.
func (h *held) remove(id string, request uint32) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if sub, isHeld := h.byID[id]; isHeld && sub.Request <= request {
		delete(h.byID, id)
		h.counts.add(sub.Subscriber, -1)
	}
}

func (h *held) all() []store.Subscription {
	h.mu.Lock()
	defer h.mu.Unlock()
	return slices.Collect(maps.Values(h.byID))
}

// isCutOff reports whether a failure of the store is an outage through which this replica goes on serving.
func (n *Notifier) isCutOff(ctx context.Context, failure error) bool {
	isOrdinary := failure == nil || errors.Is(failure, store.ErrNotFound) || errors.Is(failure, store.ErrTooMany)
	return !isOrdinary && n.Documents.Config().ServeStale > 0 && n.Documents.CatchUp(ctx) != nil && n.Documents.ServesStale()
}

// createSubscription stores a new subscription, or holds it during an outage. It returns the replica's name.
func (n *Notifier) createSubscription(ctx context.Context, sub store.Subscription, limit int) (replica string, err error) {
	if replica, err = n.keeper.leased(); err == nil {
		err = n.keeper.noteIfUnconfirmed(n.Store.CreateSubscription(ctx, replica, sub, limit))
	}
	if n.isCutOff(ctx, err) {
		return n.keeper.name(), n.keeper.held.put(sub, limit)
	}
	return replica, err
}

// getSubscription finds during an outage only what this replica serves. The subscriber of any other then subscribes again.
func (n *Notifier) getSubscription(ctx context.Context, id string) (store.Subscription, error) {
	if sub, isHeld := n.keeper.held.get(id); isHeld {
		return sub, nil
	}
	sub, err := n.Store.GetSubscription(ctx, id)
	if n.isCutOff(ctx, err) {
		return n.dispatcher.served(ctx, id)
	}
	return sub, err
}

// refreshSubscription is Store.RefreshSubscription, and holds the result during an outage or until an earlier request is stored.
func (n *Notifier) refreshSubscription(ctx context.Context, last, next store.Subscription) (replica string, stored store.Subscription, moved bool, err error) {
	if _, isHeld := n.keeper.held.get(last.ID); !isHeld {
		if replica, err = n.keeper.leased(); err == nil {
			stored, moved, err = n.Store.RefreshSubscription(ctx, replica, next, last.Request)
		}
		if err = n.keeper.noteIfUnconfirmed(err); !n.isCutOff(ctx, err) {
			return replica, stored, moved, err
		}
	}
	// The ceiling is that of this replica's own dialog: the store may have reserved more, but for another replica.
	if stored, err = n.dispatcher.served(ctx, last.ID); err != nil {
		return "", stored, false, &sipRefusal{status: 481, why: "this replica cannot take the subscription over just now; subscribe again"}
	}
	stored.Request, stored.Expires, stored.Terms = next.Request, next.Expires, next.Terms
	return n.keeper.name(), stored, false, n.keeper.held.put(stored, 0)
}

// served returns a subscription as the dispatcher has it, or store.ErrNotFound.
func (d *dispatcher) served(ctx context.Context, id string) (store.Subscription, error) {
	answer := make(chan store.Subscription, 1)
	d.post(func() {
		var sub store.Subscription
		if s := d.byID[id]; s != nil {
			sub = store.Subscription{
				ID: id, Subscriber: s.Who.Name(), Expires: s.expires, Request: s.request, Ceiling: s.ceiling.Load(), Terms: encode(s.terms), Progress: encode(s.progress),
			}
		}
		answer <- sub
	})
	select {
	case sub := <-answer:
		if sub.ID == "" {
			return sub, store.ErrNotFound
		}
		return sub, nil
	case <-ctx.Done():
		return store.Subscription{}, ctx.Err()
	}
}

// storeHeld stores the held subscriptions, until none is left or it is time to renew the lease.
func (k *keeper) storeHeld(ctx context.Context) error {
	start := time.Now()
	for _, sub := range k.held.all() {
		if time.Since(start) > heartbeat {
			break
		}
		if err := k.storeOne(ctx, sub); errors.Is(err, store.ErrNotFound) {
			continue // it has just been refreshed elsewhere, and the next round finds that
		} else if err != nil {
			return k.noteIfUnconfirmed(err)
		}
		k.held.remove(sub.ID, sub.Request)
	}
	return nil
}

// storeOne also has the dispatcher adopt the subscription, which it has dropped if the replica lost its lease.
// It then starts above every CSeq that was used during the outage, with a NOTIFY of the full state.
func (k *keeper) storeOne(ctx context.Context, sub store.Subscription) error {
	stored, err := k.Store.GetSubscription(ctx, sub.ID)
	switch {
	case errors.Is(err, store.ErrNotFound):
		stored = sub
		// Another replica may have claimed and ended the dialog meanwhile, with CSeq numbers of its own.
		stored.Ceiling += 10 * store.Reserve
		err = k.Store.CreateSubscription(ctx, k.replica, stored, 0)
	case err == nil && stored.Request > sub.Request:
		k.dispatcher.post(func() {
			if s := k.dispatcher.byID[sub.ID]; s != nil && s.request < stored.Request {
				k.dispatcher.drop(s)
			}
		})
		return nil
	case err == nil:
		stored, _, err = k.Store.RefreshSubscription(ctx, k.replica, sub, stored.Request)
	}
	if err == nil {
		k.dispatcher.adopt(k.replica, stored, false)
	}
	return err
}
