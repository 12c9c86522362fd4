package sipevent

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"net"
	"strconv"
	"syscall"
	"time"
)

var (
	// ErrTooLarge says that the peer takes no TCP and the NOTIFY fits no datagram.
	ErrTooLarge = errors.New("the NOTIFY is too large for UDP, and TCP is not available")
	// ErrTimeout says that no final response came in 32 seconds.
	ErrTimeout = errors.New("the NOTIFY got no response")
)

// Notification is the content of a NOTIFY.
type Notification struct {
	CSeq        uint32
	State       string // the value of Subscription-State
	ContentType string
	Body        string
	Brief       func() string // a shorter body for a peer that takes no TCP, or nil
	Warning     string        // text for a Warning header, or ""
	StaleFor    time.Duration // how long the database has not answered, or 0
}

// notify is one NOTIFY on its way. It keeps its branch on every transport, so
// that a peer that gets it twice sees a retransmission.
type notify struct {
	Notification
	endpoint *Endpoint
	dialog   Dialog
	branch   string
	tx       *clientTransaction
	deadline time.Time
}

// SendNotify sends a NOTIFY and returns its final response. The error
// is [ErrTooLarge], [ErrTimeout], the context's, or a failure of the transport.
func (e *Endpoint) SendNotify(ctx context.Context, d Dialog, n Notification) (Answer, error) {
	if err := ctx.Err(); err != nil {
		return Answer{}, err
	}
	out := &notify{
		Notification: n,
		endpoint:     e,
		dialog:       d,
		branch:       "z9hG4bK" + rand.Text(),
		deadline:     time.Now().Add(e.limits.transaction),
	}
	out.tx = e.outbound.open(out.branch)
	defer e.outbound.close(out.branch)
	return out.send(ctx)
}

// send tries the connection that the SUBSCRIBE came on, and then each first hop.
func (n *notify) send(ctx context.Context) (Answer, error) {
	e, d := n.endpoint, &n.dialog
	if d.Transport != UDP {
		if c := e.connections.find(d.source()); c != nil {
			if answer, err := n.overConnection(ctx, c); n.settled(ctx, err) {
				return answer, err
			}
		}
	}
	var failures error
	for _, to := range e.firstHops(d) {
		answer, err := n.sendTo(ctx, to)
		if n.settled(ctx, err) || errors.Is(err, ErrTooLarge) {
			return answer, err
		}
		failures = errors.Join(failures, err)
	}
	return Answer{}, failures
}

func (n *notify) sendTo(ctx context.Context, to hop) (Answer, error) {
	e := n.endpoint
	if to.transport == UDP && e.udp == nil {
		to.transport = TCP
	}
	if to.transport != UDP {
		return n.overStream(ctx, to, e.limits.dial)
	}
	if len(n.Body) <= maxUnfragmented {
		if data := n.render(to, n.Body); len(data) <= maxUnfragmented {
			return n.overUDP(ctx, to, data)
		}
	}
	return n.sendLarge(ctx, to)
}

// sendLarge tries TCP in place of UDP, and then one datagram (RFC 3261 §18.1.1).
func (n *notify) sendLarge(ctx context.Context, to hop) (Answer, error) {
	e := n.endpoint
	if _, failed := e.noTCP.get(to.addr); !failed {
		if answer, err := n.overStream(ctx, hop{to.addr, TCP}, e.limits.probe); n.settled(ctx, err) {
			return answer, err
		}
		e.noTCP.put(to.addr, struct{}{})
	}
	body := n.Body
	if n.Brief != nil {
		body = n.Brief()
	}
	if len(body) <= maxDatagram {
		if data := n.render(to, body); len(data) <= maxDatagram {
			return n.overUDP(ctx, to, data)
		}
	}
	return Answer{}, ErrTooLarge
}

// settled reports whether an attempt's result is final, so that no other transport should be tried.
func (n *notify) settled(ctx context.Context, err error) bool {
	return err == nil || ctx.Err() != nil || n.endpoint.life.Err() != nil || !time.Now().Before(n.deadline)
}

func (n *notify) overStream(ctx context.Context, to hop, dialTimeout time.Duration) (Answer, error) {
	// The peer may have dropped an old connection without our knowing.
	if c := n.endpoint.connections.find(to); c != nil && c.opened.Load() {
		if answer, err := n.overConnection(ctx, c); n.settled(ctx, err) {
			return answer, err
		}
	}
	c, err := n.endpoint.connect(to, &n.dialog, dialTimeout)
	if err != nil {
		return Answer{}, err
	}
	return n.overConnection(ctx, c)
}

func (n *notify) overConnection(ctx context.Context, c *connection) (Answer, error) {
	ctx, cancel := context.WithDeadlineCause(ctx, n.deadline, ErrTimeout)
	defer cancel()
	c.stayOpen(n.deadline)
	if err := n.endpoint.write(ctx, c, n.render(c.peer, n.Body)); err != nil {
		return Answer{}, fmt.Errorf("send NOTIFY to %s: %w", c.peer.addr, err)
	}
	select {
	case answer := <-n.tx.final:
		return answer, nil
	case <-ctx.Done():
		return Answer{}, context.Cause(ctx)
	case <-c.life.Done():
		if len(n.tx.final) > 0 { // it answered, then hung up
			return <-n.tx.final, nil
		}
		return Answer{}, fmt.Errorf("await the response of %s: %w", c.peer.addr, context.Cause(c.life))
	}
}

// overUDP retransmits as RFC 3261 §17.1.2.2 says.
func (n *notify) overUDP(ctx context.Context, to hop, data []byte) (Answer, error) {
	e := n.endpoint
	from := e.localIP(&n.dialog, to)
	for gap := e.limits.t1; ; {
		switch err := e.writeDatagram(data, from, to.addr); {
		case err == nil, errors.Is(err, syscall.ENOBUFS): // a full queue is a loss like any other
		case errors.Is(err, syscall.EMSGSIZE):
			return Answer{}, ErrTooLarge
		default:
			return Answer{}, err
		}
		select {
		case answer := <-n.tx.final:
			return answer, nil
		case <-ctx.Done():
			return Answer{}, ctx.Err()
		case <-e.life.Done():
			return Answer{}, net.ErrClosed
		case <-time.After(min(gap, time.Until(n.deadline))):
		}
		if !time.Now().Before(n.deadline) {
			return Answer{}, ErrTimeout
		}
		gap *= 2
		if gap > e.limits.t2 || e.outbound.proceeding(n.tx) {
			gap = e.limits.t2
		}
	}
}

func (n *notify) render(to hop, body string) []byte {
	e, d := n.endpoint, &n.dialog
	uri, routes := d.routing()
	b := appendLine(make([]byte, 0, 640+len(body)), "NOTIFY ", uri, " SIP/2.0")
	b = appendLine(b, "Via: SIP/2.0/", string(to.transport), " ", e.sentBy(d, to), ";branch=", n.branch, ";rport")
	b = appendLine(b, "Max-Forwards: 70")
	for _, route := range routes {
		b = appendLine(b, "Route: <", route, ">")
	}
	b = appendLine(b, "From: <", d.LocalURI, ">;tag=", d.LocalTag)
	b = appendLine(b, "To: <", d.RemoteURI, ">;tag=", d.RemoteTag)
	b = appendLine(b, "Call-ID: ", d.CallID)
	b = appendLine(b, "CSeq: ", strconv.FormatUint(uint64(n.CSeq), 10), " NOTIFY")
	b = appendLine(b, "Contact: ", e.contact(d))
	if d.EventID == "" {
		b = appendLine(b, "Event: ", e.config.Event)
	} else {
		b = appendLine(b, "Event: ", e.config.Event, ";id=", d.EventID)
	}
	b = appendLine(b, "Subscription-State: ", oneLine(n.State))
	if n.Warning != "" {
		b = appendLine(b, "Warning: ", warning(n.Warning))
	}
	if n.StaleFor > 0 {
		b = appendLine(b, "Gms-Stale: ", strconv.Itoa(int(n.StaleFor.Seconds())))
	}
	if body != "" {
		b = appendLine(b, "Content-Type: ", oneLine(n.ContentType))
	}
	b = appendLine(b, "Content-Length: ", strconv.Itoa(len(body)), "\r\n")
	return append(b, body...)
}
