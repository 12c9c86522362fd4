package sipevent

import (
	"container/list"
	"errors"
	"net"
	"slices"
	"sync"
)

var errTooManyConnections = errors.New("too many SIP connections")

// connections is the bounded table of open and opening connections.
type connections struct {
	limit, keptEach int

	mu     sync.Mutex
	closed bool
	all    map[*connection]struct{}
	byHop  map[hop]*connection
	// kept holds connections under the last subscriber who was granted on each, oldest first.
	kept map[string][]*connection
	// spare holds the other connections, least recently used first. They are evicted when the table is full,
	// so that neither strangers nor one subscriber can fill it.
	spare list.List
}

func (t *connections) find(h hop) *connection {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.use(h)
}

func (t *connections) use(h hop) *connection {
	c := t.byHop[h]
	if c == nil || c.life.Err() != nil {
		return nil
	}
	if c.spare != nil {
		t.spare.MoveToBack(c.spare)
	}
	return c
}

// add puts c in the table and calls start, under the lock so that nothing starts after closeAll. If c is
// to be dialed and its hop already has a connection, add returns that connection instead.
func (t *connections) add(c *connection, start func()) (*connection, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.closed {
		return nil, net.ErrClosed
	}
	if existing := t.use(c.peer); existing != nil && c.dialed {
		return existing, nil
	}
	if len(t.all) >= t.limit {
		if t.spare.Len() == 0 {
			return nil, errTooManyConnections
		}
		oldest := t.spare.Front().Value.(*connection)
		oldest.close(errTooManyConnections)
		t.drop(oldest)
	}
	t.all[c], t.byHop[c.peer], c.spare = struct{}{}, c, t.spare.PushBack(c)
	start()
	return c, nil
}

// keep protects c from eviction. If the subscriber then has too many protected connections, its oldest
// loses the protection.
func (t *connections) keep(c *connection, subscriber string) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.unlist(c)
	if _, open := t.all[c]; !open || subscriber == "" {
		return
	}
	c.subscriber, t.kept[subscriber] = subscriber, append(t.kept[subscriber], c)
	if oldest := t.kept[subscriber][0]; len(t.kept[subscriber]) > t.keptEach {
		t.unlist(oldest)
		oldest.spare = t.spare.PushBack(oldest)
	}
}

func (t *connections) remove(c *connection) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.drop(c)
}

func (t *connections) drop(c *connection) {
	t.unlist(c)
	delete(t.all, c)
	if t.byHop[c.peer] == c {
		delete(t.byHop, c.peer)
	}
}

func (t *connections) unlist(c *connection) {
	if c.spare != nil {
		t.spare.Remove(c.spare)
		c.spare = nil
	}
	if others := slices.DeleteFunc(t.kept[c.subscriber], func(kept *connection) bool { return kept == c }); len(others) > 0 {
		t.kept[c.subscriber] = others
	} else {
		delete(t.kept, c.subscriber)
	}
	c.subscriber = ""
}

func (t *connections) closeAll() {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.closed = true
	for c := range t.all {
		c.close(net.ErrClosed)
	}
}
