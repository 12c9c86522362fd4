package sipevent

import (
	"container/list"
	"context"
	"crypto/tls"
	"errors"
	"net"
	"net/netip"
	"slices"
	"sync/atomic"
	"time"
)

// connection is a TCP or TLS connection, with one goroutine that opens and reads it.
type connection struct {
	peer   hop
	dialed bool
	life   context.Context
	close  context.CancelCauseFunc
	// turn holds a token while the stream is open and nobody writes to it.
	turn   chan struct{}
	stream net.Conn
	local  netip.Addr

	opened    atomic.Bool
	handlers  atomic.Int32
	heldUntil atomic.Int64 // Unix nanoseconds until which it does not count as idle

	// These are guarded by the table's lock.
	spare      *list.Element
	subscriber string
}

func newConnection(peer hop, dialed bool) *connection {
	c := &connection{peer: peer, dialed: dialed, turn: make(chan struct{}, 1)}
	c.life, c.close = context.WithCancelCause(context.Background())
	return c
}

func (e *Endpoint) accept(listener net.Listener, t Transport) {
	for {
		socket, err := listener.Accept()
		if err != nil {
			if e.pause(err) {
				continue
			}
			return
		}
		c := newConnection(hop{addrPort(socket.RemoteAddr()), t}, false)
		stream := socket
		if t == TLS {
			stream = tls.Server(socket, e.config.TLS)
		}
		if _, err := e.connections.add(c, func() { e.running.Go(func() { e.run(c, socket, stream) }) }); err != nil {
			_ = socket.Close()
			if errors.Is(err, errTooManyConnections) {
				e.reportOverload("the server has its limit of SIP connections")
			}
		}
	}
}

// connect returns the connection to a hop at once; a write waits for the dial,
// which all that need it share.
func (e *Endpoint) connect(to hop, d *Dialog, timeout time.Duration) (*connection, error) {
	c, name, way := newConnection(to, true), certificateName(d, to), d.pathTo(to)
	return e.connections.add(c, func() { e.running.Go(func() { e.dial(c, way, name, timeout) }) })
}

// certificateName is the next URI's domain, if it has one (RFC 5922 §7.3).
func certificateName(d *Dialog, to hop) string {
	if uri, ok := sipURI(d.nextURI()); ok {
		if _, isAddress := hostAddress(&uri); !isAddress {
			return uri.Host
		}
	}
	return to.addr.Addr().WithZone("").String()
}

func (e *Endpoint) dial(c *connection, way path, name string, timeout time.Duration) {
	dialer := net.Dialer{Timeout: timeout}
	// A proxy may admit only the address that it knows us by.
	listener, _ := e.listenerFor(c.peer.transport)
	ip := listener.Addr()
	if ip.IsUnspecified() {
		ip = way.origin()
	}
	if ip.IsValid() && ip.Is4() == c.peer.addr.Addr().Is4() {
		dialer.LocalAddr = net.TCPAddrFromAddrPort(netip.AddrPortFrom(ip, 0))
	}
	socket, err := dialer.DialContext(c.life, "tcp", c.peer.addr.String())
	if err != nil {
		c.close(err)
		e.connections.remove(c)
		return
	}
	stream := socket
	if c.peer.transport == TLS {
		config := e.config.TLS.Clone()
		if config == nil {
			config = new(tls.Config)
		}
		config.ServerName, config.NextProtos = name, nil
		stream = tls.Client(socket, config)
	}
	e.run(c, socket, stream)
}

// run serves a connection until it ends. It closes the socket and not the
// stream, since a TLS goodbye can block on a stalled peer.
func (e *Endpoint) run(c *connection, socket, stream net.Conn) {
	closed := make(chan struct{})
	context.AfterFunc(c.life, func() {
		_ = socket.Close()
		close(closed)
	})
	defer func() {
		c.close(net.ErrClosed)
		e.connections.remove(c)
		<-closed
	}()
	defer e.recoverPanic()

	if secure, ok := stream.(*tls.Conn); ok {
		_ = socket.SetDeadline(time.Now().Add(e.limits.read)) // fails only if closed, as then does the handshake
		if err := secure.Handshake(); err != nil {
			c.close(err)
			return
		}
	}
	c.stream, c.local = stream, addrPort(socket.LocalAddr()).Addr().WithZone("")
	c.opened.Store(true)
	c.turn <- struct{}{}
	select {
	case <-e.serving:
		c.close(e.readStream(c))
	case <-c.life.Done():
	}
}

// write sends one whole message. A failure part of the way ends the connection.
func (e *Endpoint) write(ctx context.Context, c *connection, data []byte) error {
	select {
	case <-c.turn:
		defer func() { c.turn <- struct{}{} }()
	case <-c.life.Done():
		return context.Cause(c.life)
	case <-ctx.Done():
		return context.Cause(ctx)
	}
	began := time.Now()
	for part := range slices.Chunk(data, 64<<10) {
		// Each part has its own limit, to tell a slow link from a stalled one.
		wait := min(e.limits.write, e.limits.transaction-time.Since(began))
		err := c.stream.SetWriteDeadline(time.Now().Add(wait))
		if err == nil {
			_, err = c.stream.Write(part)
		}
		if err != nil {
			c.close(err)
			return err
		}
	}
	return nil
}

// hold keeps c open for a subscription's life: behind a NAT it is the only way to the peer.
func (e *Endpoint) hold(c *connection, expires time.Duration, subscriber string) {
	e.connections.keep(c, subscriber)
	c.stayOpen(time.Now().Add(expires).Add(e.limits.transaction))
}

func (c *connection) stayOpen(until time.Time) {
	for {
		held := c.heldUntil.Load()
		if held >= until.UnixNano() || c.heldUntil.CompareAndSwap(held, until.UnixNano()) {
			return
		}
	}
}
