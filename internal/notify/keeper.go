package notify

import (
	"context"
	"crypto/rand"
	"errors"
	"maps"
	"sync"
	"time"

	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/store"
)

// A dead replica's subscriptions move after at most a lease and a heartbeat.
const (
	lease     = 10 * time.Second
	heartbeat = 2 * time.Second
)

// keeper holds the replica's lease, claims the subscriptions that have no
// replica, and saves progress in batches, off the path of any NOTIFY.
type keeper struct {
	*Notifier
	wake chan struct{}

	mu      sync.Mutex
	replica string
	// leasedUntil is no later than the store's own idea of it.
	leasedUntil time.Time
	// doubtful says that the store may have given us a subscription without our hearing of it.
	doubtful bool
	unsaved  map[*subscription]saving
	ended    []ending
}

type saving struct {
	ceiling int64
	progress
}

type ending struct {
	store.Subscription
	then func()
}

func newKeeper(n *Notifier) *keeper {
	return &keeper{Notifier: n, wake: make(chan struct{}, 1), unsaved: map[*subscription]saving{}}
}

// enlist takes a new name. That frees all that was held under the last, to be claimed afresh.
func (k *keeper) enlist(ctx context.Context) error {
	replica, asked := rand.Text(), time.Now()
	k.mu.Lock()
	k.leasedUntil, k.doubtful = time.Time{}, true
	k.mu.Unlock()
	if err := k.Store.RegisterReplica(ctx, replica, k.Address, lease); err != nil {
		return err
	}
	k.dispatcher.post(func() { k.dispatcher.reset(replica) })
	k.mu.Lock()
	defer k.mu.Unlock()
	k.replica, k.leasedUntil, k.doubtful = replica, asked.Add(lease), false
	return nil
}

// leased returns the replica's name while no other can have taken it for dead.
func (k *keeper) leased() (string, error) {
	k.mu.Lock()
	defer k.mu.Unlock()
	if time.Now().After(k.leasedUntil) {
		return "", store.Unavailable(errors.New("the replica's lease has ended"))
	}
	return k.replica, nil
}

// inDoubt takes the error of a write that may have been made all the same.
func (k *keeper) inDoubt(err error) *refusal.Error {
	k.mu.Lock()
	defer k.mu.Unlock()
	k.doubtful = k.doubtful || errors.Is(err, store.ErrUnconfirmed)
	return store.Unavailable(err)
}

func (k *keeper) save(s *subscription) {
	k.mu.Lock()
	k.unsaved[s] = saving{max(s.cseq+store.Reserve, s.ceiling.Load()), s.progress}
	k.mu.Unlock()
	signal(k.wake)
}

func (k *keeper) forget(s *subscription) { k.forgetThen(s, func() {}) }

func (k *keeper) forgetThen(s *subscription, then func()) {
	k.mu.Lock()
	k.ended = append(k.ended, ending{store.Subscription{ID: s.id, Request: s.request}, then})
	k.mu.Unlock()
	signal(k.wake)
}

func (k *keeper) run(ctx context.Context) {
	// A statement that is cut short could leave us in doubt.
	uncut := context.WithoutCancel(ctx)
	beat := time.NewTicker(heartbeat)
	defer beat.Stop()
	for failing, err := false, k.claim(uncut); ; {
		if err != nil && !failing {
			k.Log.Error("subscriptions cannot reach the database", "error", err)
		}
		failing = err != nil
		select {
		case <-ctx.Done():
			return
		case <-k.wake:
			err = k.settle(uncut)
		case <-beat.C:
			if err = errors.Join(k.settle(uncut), k.renew(uncut)); err == nil {
				err = k.claim(uncut)
			}
		}
	}
}

func (k *keeper) renew(ctx context.Context) error {
	k.mu.Lock()
	replica, doubtful, asked := k.replica, k.doubtful, time.Now()
	k.mu.Unlock()
	if doubtful {
		return k.enlist(ctx)
	}
	err := k.Store.RenewLease(ctx, replica, lease)
	if errors.Is(err, store.ErrNotFound) {
		return k.enlist(ctx)
	} else if err == nil {
		k.mu.Lock()
		k.leasedUntil = asked.Add(lease)
		k.mu.Unlock()
	}
	return err
}

// claim takes subscriptions until none is free or it is time to renew the lease.
func (k *keeper) claim(ctx context.Context) error {
	const page = 500
	for start := time.Now(); time.Since(start) < heartbeat; {
		claimed, err := k.Store.ClaimSubscriptions(ctx, k.replica, page)
		if err != nil {
			return k.inDoubt(err)
		}
		for _, stored := range claimed {
			k.dispatcher.adopt(k.replica, stored, false)
		}
		if len(claimed) < page {
			break
		}
	}
	return nil
}

func (k *keeper) settle(ctx context.Context) error {
	k.mu.Lock()
	unsaved, ended := k.unsaved, k.ended
	k.unsaved, k.ended = map[*subscription]saving{}, nil
	k.mu.Unlock()
	if len(unsaved)+len(ended) == 0 {
		return nil
	}

	var saves, ends []store.Subscription
	for s, v := range unsaved {
		saves = append(saves, store.Subscription{ID: s.id, Ceiling: v.ceiling, Progress: encode(v.progress)})
	}
	for _, e := range ended {
		ends = append(ends, e.Subscription)
	}
	if err := k.Store.SaveProgress(ctx, k.replica, saves, ends); err != nil {
		k.mu.Lock()
		defer k.mu.Unlock()
		maps.Copy(unsaved, k.unsaved)
		k.unsaved, k.ended = unsaved, append(ended, k.ended...)
		return err
	}
	for s, v := range unsaved {
		s.ceiling.Store(v.ceiling)
	}
	for _, e := range ended {
		e.then()
	}
	return nil
}

// retire saves what is left, and frees the subscriptions at once.
func (k *keeper) retire(ctx context.Context) {
	k.mu.Lock()
	k.ended = nil // their last NOTIFY is left to the next replica
	k.mu.Unlock()
	if err := errors.Join(k.settle(ctx), k.Store.RemoveReplica(ctx, k.replica)); err != nil {
		k.Log.Error("subscriptions were not handed over; they will move when the lease ends", "error", err)
	}
}
