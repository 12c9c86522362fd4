package store

import (
	"bytes"
	"net"
	"net/url"
	"slices"
	"sync"
	"testing"
)

// relay stands between a store and PostgreSQL, and spoils connections. Those that come later work.
type relay struct {
	url string

	mu    sync.Mutex
	links []*link
	// trap is the fault for the next client that sends the marker.
	marker []byte
	trap   fault
}

// link is a client's connection. Once it is spoiled, nothing passes either way.
type link struct {
	client, server *net.TCPConn
	spoiled        bool
}

type fault func(*link)

// stall leaves both ends waiting, as a paused process does.
func stall(l *link) { l.spoiled = true }

// vanish ends the session, and leaves the client waiting, as a failover does.
func vanish(l *link) { stall(l); _ = l.server.CloseWrite() }

// cut tells both ends.
func cut(l *link) { vanish(l); _ = l.client.CloseWrite() }

func newRelay(t *testing.T, databaseURL string) *relay {
	t.Helper()
	address, err := url.Parse(databaseURL)
	check(t, err)
	database, err := net.ResolveTCPAddr("tcp", address.Host)
	check(t, err)
	listener, err := net.ListenTCP("tcp", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1)})
	check(t, err)
	address.Host, address.RawQuery = listener.Addr().String(), "sslmode=disable"
	r := &relay{url: address.String()}

	var accepting, passing sync.WaitGroup
	accepting.Go(func() {
		for client, err := listener.AcceptTCP(); err == nil; client, err = listener.AcceptTCP() {
			server, err := net.DialTCP("tcp", nil, database)
			if err != nil {
				_ = client.Close()
				continue
			}
			l := &link{client: client, server: server}
			r.mu.Lock()
			r.links = append(r.links, l)
			r.mu.Unlock()
			passing.Go(func() { r.pass(l, client, server) })
			passing.Go(func() { r.pass(l, server, client) })
		}
	})
	t.Cleanup(func() {
		check(t, listener.Close())
		accepting.Wait()
		r.spoilAll(func(l *link) { _, _ = l.client.Close(), l.server.Close() })
		passing.Wait()
	})
	return r
}

func (r *relay) pass(l *link, from, to *net.TCPConn) {
	buffer := make([]byte, 32<<10)
	for {
		n, err := from.Read(buffer)
		r.mu.Lock()
		if !l.spoiled {
			_, _ = to.Write(buffer[:n]) // the other direction sees a failure too
			if err != nil {
				_ = to.CloseWrite()
			} else if r.trap != nil && from == l.client && bytes.Contains(buffer[:n], r.marker) {
				r.trap(l)
				r.trap = nil
			}
		}
		if r.mu.Unlock(); err != nil {
			return
		}
	}
}

// spoilAfter lets the next 32 KiB or less that hold a marker reach the database, and then spoils that connection.
func (r *relay) spoilAfter(marker string, f fault) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.marker, r.trap = []byte(marker), f
}

func (r *relay) spoilAll(f fault) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, l := range r.links {
		f(l)
	}
}

func (r *relay) hasSpoiled() bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	return slices.ContainsFunc(r.links, func(l *link) bool { return l.spoiled })
}

func (r *relay) open(t *testing.T) *Store {
	t.Helper()
	return openPostgres(t, r.url)
}

func openPostgres(t *testing.T, databaseURL string) *Store {
	t.Helper()
	return opener(func() (*Store, error) { return OpenPostgres(t.Context(), databaseURL) }).must(t)
}
