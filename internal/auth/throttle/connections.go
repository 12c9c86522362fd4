package throttle

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"log/slog"
	"net"
	"net/http"
	"slices"
	"sync"
	"sync/atomic"
	"syscall"
	"time"

	"golang.org/x/time/rate"
)

const (
	// firstRequestGrace is how long a new connection is safe, so that a fleet's connections do not push each other out.
	firstRequestGrace = 3 * time.Second
	// searchPause follows a search that found too few idle connections, so that not every new one causes another.
	searchPause = 100 * time.Millisecond
)

// MaxConnections returns how many HTTP connections may be open before idle ones are closed.
// It leaves a quarter of the process's file descriptors to the database and SIP.
func MaxConnections() int {
	return int(min(descriptorLimit()/4*3, 65_536))
}

// connections closes idle HTTP connections to make room for new ones. It refuses none, and closes none that has a request.
type connections struct {
	limit int64
	log   *slog.Logger
	start time.Time
	open  sync.Map // net.Conn to *connection
	count atomic.Int64

	// Only the goroutine that accepts uses these.
	nextSearch time.Time
	warnings   rate.Sometimes
}

type connection struct {
	// idleFrom is the time since the start from which the connection may be closed, or busy.
	idleFrom atomic.Int64
	// signedIn says that some request on it had valid credentials.
	signedIn atomic.Bool
}

const busy = -1

type connectionKey struct{}

// ShedIdle makes a server close idle connections when it has more than a limit, or runs out of file descriptors.
// The server must serve the returned listener, and no other.
func ShedIdle(web *http.Server, listener net.Listener, limit int, log *slog.Logger) net.Listener {
	all := &connections{limit: int64(limit), log: log, start: time.Now(), warnings: rate.Sometimes{Interval: time.Minute}}
	web.ConnContext, web.ConnState = all.add, all.follow
	return sheddingListener{listener, all}
}

type sheddingListener struct {
	net.Listener
	all *connections
}

// Accept leaves the retry after an error to net/http.
func (l sheddingListener) Accept() (net.Conn, error) {
	conn, err := l.Listener.Accept()
	switch count := l.all.count.Load(); {
	case errors.Is(err, syscall.EMFILE), errors.Is(err, syscall.ENFILE):
		l.all.closeIdlest(1 + count/8)
	case err == nil && count >= l.all.limit:
		// Some more than needed, so that one search serves many new connections.
		l.all.closeIdlest(1 + count - l.all.limit + l.all.limit/32)
	}
	return conn, err
}

func (all *connections) now() int64 { return int64(time.Since(all.start)) }

func (all *connections) add(ctx context.Context, conn net.Conn) context.Context {
	c := &connection{}
	c.idleFrom.Store(all.now() + int64(firstRequestGrace))
	all.open.Store(conn, c)
	all.count.Add(1)
	return context.WithValue(ctx, connectionKey{}, c)
}

func (all *connections) follow(conn net.Conn, state http.ConnState) {
	c, known := all.open.Load(conn)
	switch {
	case !known:
	case state == http.StateActive:
		c.(*connection).idleFrom.Store(busy)
	case state == http.StateIdle:
		c.(*connection).idleFrom.Store(all.now())
	case state == http.StateClosed, state == http.StateHijacked:
		all.forget(conn)
	}
}

func (all *connections) forget(conn net.Conn) {
	if _, known := all.open.LoadAndDelete(conn); known {
		all.count.Add(-1)
	}
}

// noteSignedIn marks the connection of a request, if it has one.
func noteSignedIn(ctx context.Context) {
	if c, ok := ctx.Value(connectionKey{}).(*connection); ok && !c.signedIn.Load() {
		c.signedIn.Store(true)
	}
}

// idleConnection is a connection as a search found it.
type idleConnection struct {
	*connection
	conn net.Conn
	from int64
}

// listIdle returns those that never signed in and then the others, each with the idlest first.
func (all *connections) listIdle() []idleConnection {
	var anonymous, signedIn []idleConnection
	now := all.now()
	for conn, value := range all.open.Range {
		c := value.(*connection)
		switch idle := (idleConnection{c, conn.(net.Conn), c.idleFrom.Load()}); {
		case idle.from == busy || idle.from > now:
		case c.signedIn.Load():
			signedIn = append(signedIn, idle)
		default:
			anonymous = append(anonymous, idle)
		}
	}
	idlestFirst := func(a, b idleConnection) int { return cmp.Compare(a.from, b.from) }
	slices.SortFunc(anonymous, idlestFirst)
	slices.SortFunc(signedIn, idlestFirst)
	return append(anonymous, signedIn...)
}

func (all *connections) closeIdlest(wanted int64) {
	if time.Now().Before(all.nextSearch) {
		return
	}
	all.warnings.Do(func() {
		all.log.Warn("near the limit of connections or open files, so idle connections are closed", "open", all.count.Load(), "limit", all.limit)
	})
	for _, idle := range all.listIdle() {
		if idle.idleFrom.Load() != idle.from { // a request has come since the search
			continue
		}
		socket := idle.conn
		if secure, ok := socket.(*tls.Conn); ok {
			socket = secure.NetConn() // TLS's goodbye could wait for a client that does not read
		}
		_ = socket.Close() // it fails only if it is closed already
		all.forget(idle.conn)
		if wanted--; wanted == 0 {
			return
		}
	}
	all.nextSearch = time.Now().Add(searchPause)
}
