package sipevent

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/netip"
	"runtime/debug"
	"sync"
	"sync/atomic"
	"time"

	"github.com/emiago/sipgo/sip"
)

// Config describes an [Endpoint].
type Config struct {
	// Listen is HOST:PORT for both UDP and TCP, and TLSListen for TLS. One may be empty.
	Listen, TLSListen string
	// TLS serves TLSListen. Its RootCAs verify the peers that we dial.
	// The endpoint uses a copy, with its own application protocols.
	TLS *tls.Config
	// PublicAddress is the HOST or HOST:PORT for Via and Contact. Its port stands
	// for Listen's, or for TLSListen's if that is the only listener. The default is
	// the listener's address, or for a wildcard the one that the peer asked.
	PublicAddress string
	// TrustsProxy says which hosts, besides a dialog's source, may be a first hop.
	TrustsProxy func(netip.Addr) bool
	// Event is the one event package served.
	Event string
	// Accepts lists the body types that OPTIONS advertises.
	Accepts []string
	// Ready, if set, decides whether OPTIONS gets 200 or 503. The peer is shown the error's text.
	Ready func(context.Context) error
	// Overloaded, if set, is told the cause whenever a request or a connection is refused for want of room.
	Overloaded func(cause string)
	// KeptConnections is how many of one subscriber's connections are safe from eviction when the table is
	// full.
	KeptConnections int
	Log             *slog.Logger
}

// Endpoint answers SUBSCRIBE requests and sends NOTIFY requests.
type Endpoint struct {
	config     Config
	limits     limits
	log        *slog.Logger
	parser     *sip.Parser
	publicHost string
	publicPort uint16

	udp           *net.UDPConn
	tcp, tls      net.Listener
	addr, tlsAddr netip.AddrPort

	life    context.Context
	stop    context.CancelFunc
	serving chan struct{} // closed once handle is set
	handle  func(*Subscribe)
	running sync.WaitGroup

	connections connections
	inbound     serverTransactions
	outbound    clientTransactions
	health      healthChecks
	bodyBytes   atomic.Int64
	noTCP       recent[netip.AddrPort, struct{}]
	localIPs    recent[path, netip.Addr]
}

// Listen opens the sockets. Nothing is read until [Endpoint.Serve].
func Listen(config Config) (*Endpoint, error) { return listen(config, defaultLimits()) }

func listen(config Config, l limits) (*Endpoint, error) {
	e := &Endpoint{
		config:  config,
		limits:  l,
		log:     cmp.Or(config.Log, slog.New(slog.DiscardHandler)),
		parser:  newParser(),
		serving: make(chan struct{}),
		connections: connections{
			limit: l.connections, keptEach: config.KeptConnections,
			all: map[*connection]struct{}{}, byHop: map[hop]*connection{}, kept: map[string][]*connection{},
		},
		inbound: serverTransactions{
			limit:       l.handlers,
			active:      map[transactionKey]string{},
			answered:    recent[transactionKey, reply]{ttl: l.transaction, size: l.transactions},
			firstCopies: recent[transactionKey, transactionKey]{ttl: l.transaction, size: l.transactions},
		},
		noTCP:    recent[netip.AddrPort, struct{}]{ttl: l.hopMemory, size: l.hops},
		localIPs: recent[path, netip.Addr]{ttl: l.hopMemory, size: l.hops},
	}
	e.life, e.stop = context.WithCancel(context.Background())
	if err := e.open(); err != nil {
		e.Close()
		return nil, fmt.Errorf("listen for SIP: %w", err)
	}
	return e, nil
}

func (e *Endpoint) open() (err error) {
	c := &e.config
	switch {
	case c.Listen == "" && c.TLSListen == "":
		return errors.New("no address is given")
	case c.TLSListen != "" && c.TLS == nil:
		return errors.New("TLS needs a certificate")
	case !isToken(c.Event):
		return fmt.Errorf("%q is not the name of an event package", c.Event)
	}
	if c.TLS != nil {
		// An HTTP server adds its protocols to the original, and a client that offers none of them is refused.
		c.TLS = c.TLS.Clone()
		c.TLS.NextProtos = []string{"sip/2", "sip"} // the registered name, and the obvious one
	}
	if c.PublicAddress != "" {
		var ok bool
		if e.publicHost, e.publicPort, ok = splitHostPort(c.PublicAddress); !ok {
			return fmt.Errorf("the public address is %q; it must be HOST or HOST:PORT", c.PublicAddress)
		}
	}
	if c.Listen != "" {
		if e.tcp, e.udp, err = listenOnBoth(c.Listen); err != nil {
			return err
		}
		e.addr = addrPort(e.tcp.Addr())
		growBuffer(e.udp.SetReadBuffer)
		growBuffer(e.udp.SetWriteBuffer)
		if e.addr.Addr().IsUnspecified() {
			if err := e.learnDestinations(); err != nil {
				e.log.Warn("SIP over UDP may answer from another address than was asked; listen on one address", "error", err)
			}
		}
	}
	if c.TLSListen != "" {
		if e.tls, err = net.Listen("tcp", c.TLSListen); err != nil {
			return err
		}
		e.tlsAddr = addrPort(e.tls.Addr())
	}
	return nil
}

func listenOnBoth(address string) (net.Listener, *net.UDPConn, error) {
	_, port, _ := net.SplitHostPort(address) // net.Listen reports a bad one
	for tries := 1; ; tries++ {
		tcp, err := net.Listen("tcp", address)
		if err != nil {
			return nil, nil, err
		}
		udp, err := net.ListenUDP("udp", net.UDPAddrFromAddrPort(addrPort(tcp.Addr())))
		if err == nil {
			return tcp, udp, nil
		}
		_ = tcp.Close()
		// A port that the kernel chose for TCP may be taken for UDP.
		if port != "0" || tries == 20 {
			return nil, nil, err
		}
	}
}

// growBuffer tries ever smaller sizes, for kernels that refuse a size rather than cap it.
func growBuffer(set func(int) error) {
	for size := socketBuffer; size > maxDatagram; size /= 2 {
		if set(size) == nil {
			return
		}
	}
}

// Addr is the address of the UDP and TCP listeners, or zero.
func (e *Endpoint) Addr() netip.AddrPort { return e.addr }

// TLSAddr is the address of the TLS listener, or zero.
func (e *Endpoint) TLSAddr() netip.AddrPort { return e.tlsAddr }

// Serve runs handle concurrently, once for each SUBSCRIBE transaction. A handler
// must answer before it returns. When ctx ends, Serve closes the endpoint and
// waits for its goroutines. It may be called once.
func (e *Endpoint) Serve(ctx context.Context, handle func(context.Context, *Subscribe)) {
	ctx, cancel := context.WithCancel(ctx)
	e.handle = func(s *Subscribe) { handle(ctx, s) }
	close(e.serving)
	if e.tcp != nil {
		e.running.Go(e.readDatagrams)
		e.running.Go(func() { e.accept(e.tcp, TCP) })
	}
	if e.tls != nil {
		e.running.Go(func() { e.accept(e.tls, TLS) })
	}
	e.sweepUntil(ctx)
	cancel()
	e.Close()
	e.running.Wait()
}

func (e *Endpoint) sweepUntil(ctx context.Context) {
	tick := time.NewTicker(e.limits.transaction / 4)
	defer tick.Stop()
	for {
		select {
		case <-tick.C:
			e.inbound.answered.sweep()
			e.inbound.firstCopies.sweep()
			e.noTCP.sweep()
			e.localIPs.sweep()
		case <-ctx.Done():
			return
		case <-e.life.Done():
			return
		}
	}
}

// Close releases the sockets. Only an endpoint that is never served needs it.
func (e *Endpoint) Close() {
	e.stop()
	if e.tcp != nil {
		_ = e.tcp.Close()
		_ = e.udp.Close()
	}
	if e.tls != nil {
		_ = e.tls.Close()
	}
	e.connections.closeAll()
}

// pause waits out a socket's error, such as a lack of descriptors, and reports whether to go on.
func (e *Endpoint) pause(err error) bool {
	if e.life.Err() != nil {
		return false
	}
	e.log.Warn("a SIP listener failed and will try again", "error", err)
	select {
	case <-time.After(100 * time.Millisecond):
		return true
	case <-e.life.Done():
		return false
	}
}

func (e *Endpoint) reportOverload(cause string) {
	if e.config.Overloaded != nil {
		e.config.Overloaded(cause)
	}
}

// recoverPanic is deferred around whatever reads a peer's bytes. The panic's value may quote those bytes,
// so only its type is logged.
func (e *Endpoint) recoverPanic() {
	if p := recover(); p != nil {
		e.log.Error("panic on a SIP message", "type", fmt.Sprintf("%T", p), "stack", string(debug.Stack()))
	}
}
