package sipevent

import (
	"sync"
	"time"
)

// recent remembers at most size values, each for at most ttl. It drops a whole
// generation at a time, because a Go map never gives memory back.
type recent[K comparable, V any] struct {
	ttl  time.Duration
	size int

	mu         sync.Mutex
	young, old map[K]dated[V]
	turned     time.Time
}

type dated[V any] struct {
	value V
	at    time.Time
}

func (r *recent[K, V]) get(key K) (V, bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	d, ok := r.young[key]
	if !ok {
		d, ok = r.old[key]
	}
	return d.value, ok && time.Since(d.at) < r.ttl
}

func (r *recent[K, V]) put(key K, value V) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if len(r.young) >= r.size/2 {
		r.turn()
	}
	if r.young == nil {
		r.young = map[K]dated[V]{}
	}
	r.young[key] = dated[V]{value, time.Now()}
}

// sweep frees the old generation once all of it has expired.
func (r *recent[K, V]) sweep() {
	r.mu.Lock()
	defer r.mu.Unlock()
	if time.Since(r.turned) >= r.ttl {
		r.turn()
	}
}

func (r *recent[K, V]) turn() {
	r.old, r.young, r.turned = r.young, nil, time.Now()
}
