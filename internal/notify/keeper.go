package notify

import (
	"context"
	"crypto/rand"
	"errors"
	"maps"
	"sync"
	"time"

	"github.com/mcx-gms/gms/internal/store"
)

// A dead replica's subscriptions move after at most a lease and a heartbeat.
const (
	lease     = 10 * time.Second
	heartbeat = 2 * time.Second
)

// keeper holds the replica's lease, claims the subscriptions that have no
// replica, and saves progress in batches, off the path of nearly every NOTIFY.
type keeper struct {
	*Notifier
	wake chan struct{}
	held held

	mu      sync.Mutex
	replica string
	// leasedUntil is when the lease ends. It is never later than the time that the store has.
	leasedUntil time.Time
	// mustReregister says that a write's outcome is unknown, so the store may have assigned this replica a
	// subscription that it is not serving.
	mustReregister bool
	unsaved        map[*subscription]unsavedProgress
	ended          []ending
}

type unsavedProgress struct {
	ceiling int64
	progress
	then func()
}

type ending struct {
	store.Subscription
	then func()
}

func newKeeper(n *Notifier) *keeper {
	return &keeper{Notifier: n, wake: make(chan struct{}, 1), unsaved: map[*subscription]unsavedProgress{}}
}

// register gives the replica a new name in the store. That frees the subscriptions held under the old
// name, which are then claimed again.
func (k *keeper) register(ctx context.Context) error {
	replica, asked := rand.Text(), time.Now()
	k.mu.Lock()
	k.leasedUntil, k.mustReregister = time.Time{}, true
	k.mu.Unlock()
	if err := k.Store.RegisterReplica(ctx, replica, k.Address, lease); err != nil {
		return err
	}
	k.dispatcher.post(func() { k.dispatcher.reset(replica) })
	k.mu.Lock()
	defer k.mu.Unlock()
	k.replica, k.leasedUntil, k.mustReregister = replica, asked.Add(lease), false
	return nil
}

// leased returns the replica's name, or an error once its lease has ended and another replica may have
// taken over.
func (k *keeper) leased() (string, error) {
	k.mu.Lock()
	defer k.mu.Unlock()
	if time.Now().After(k.leasedUntil) {
		return "", store.Unavailable(errors.New("the replica's lease has ended"))
	}
	return k.replica, nil
}

// name returns the replica's name, even if its lease has ended.
func (k *keeper) name() string {
	k.mu.Lock()
	defer k.mu.Unlock()
	return k.replica
}

// noteIfUnconfirmed returns a write's error. If the write may have been committed anyway, the next heartbeat registers the replica again.
func (k *keeper) noteIfUnconfirmed(err error) error {
	k.mu.Lock()
	defer k.mu.Unlock()
	k.mustReregister = k.mustReregister || errors.Is(err, store.ErrUnconfirmed)
	return err
}

func (k *keeper) save(s *subscription) { k.saveThen(s, s.progress, func() {}) }

// saveThen calls then once the progress is stored, unless a later one has taken its place.
func (k *keeper) saveThen(s *subscription, p progress, then func()) {
	k.mu.Lock()
	k.unsaved[s] = unsavedProgress{max(s.cseq+store.Reserve, s.ceiling.Load()), p, then}
	k.mu.Unlock()
	signal(k.wake)
}

func (k *keeper) forget(s *subscription) { k.forgetThen(s, func() {}) }

func (k *keeper) forgetThen(s *subscription, then func()) {
	k.held.remove(s.id, s.request)
	if k.Documents.ServesStale() { // the deletion must wait, but the final NOTIFY need not
		defer then()
		then = func() {}
	}
	k.mu.Lock()
	k.ended = append(k.ended, ending{store.Subscription{ID: s.id, Request: s.request}, then})
	k.mu.Unlock()
	signal(k.wake)
}

func (k *keeper) run(ctx context.Context) {
	// Shutdown does not cancel a statement, since its outcome would then be unknown.
	uncancelled := context.WithoutCancel(ctx)
	beat := time.NewTicker(heartbeat)
	defer beat.Stop()
	failing := false
	err := k.claim(uncancelled)
	for {
		if err != nil && !failing {
			k.Log.Error("subscriptions cannot reach the database", "error", err)
		}
		failing = err != nil
		select {
		case <-ctx.Done():
			return
		case <-k.wake:
			err = k.flush(uncancelled)
		case <-beat.C:
			err = errors.Join(k.flush(uncancelled), k.renew(uncancelled))
			if err == nil {
				err = k.storeHeld(uncancelled)
			}
			if err == nil {
				err = k.claim(uncancelled)
			}
		}
	}
}

func (k *keeper) renew(ctx context.Context) error {
	k.mu.Lock()
	replica, mustReregister, asked := k.replica, k.mustReregister, time.Now()
	k.mu.Unlock()
	if mustReregister {
		return k.register(ctx)
	}
	err := k.Store.RenewLease(ctx, replica, lease)
	if errors.Is(err, store.ErrNotFound) {
		return k.register(ctx)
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
	if k.replica == "" { // not registered yet
		return nil
	}
	for start := time.Now(); time.Since(start) < heartbeat; {
		claimed, err := k.Store.ClaimSubscriptions(ctx, k.replica, page)
		if err != nil {
			return k.noteIfUnconfirmed(err)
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

// flush writes the queued progress and deletions in one transaction. If that fails, they stay queued.
func (k *keeper) flush(ctx context.Context) error {
	k.mu.Lock()
	unsaved, ended := k.unsaved, k.ended
	k.unsaved, k.ended = map[*subscription]unsavedProgress{}, nil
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
		v.then()
	}
	for _, e := range ended {
		e.then()
	}
	return nil
}

// retire saves what is left, deletes the stranded subscriptions, and frees the others at once.
func (k *keeper) retire(ctx context.Context, stranded []*subscription) error {
	k.mu.Lock()
	k.ended = nil // their last NOTIFY is left to the next replica
	for _, s := range stranded {
		k.ended = append(k.ended, ending{store.Subscription{ID: s.id, Request: s.request}, func() {}})
	}
	k.mu.Unlock()
	return errors.Join(k.flush(ctx), k.Store.RemoveReplica(ctx, k.replica))
}
