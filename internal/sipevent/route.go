package sipevent

import (
	"cmp"
	"net"
	"net/netip"
	"slices"
	"strconv"
	"strings"
)

const (
	defaultPort    = 5060
	defaultTLSPort = 5061
)

// hop is the other end of a datagram or a connection.
type hop struct {
	addr      netip.AddrPort
	transport Transport
}

// nextURI is where RFC 3261 §12.2.1.1 sends a request in the dialog.
func (d *Dialog) nextURI() string {
	if len(d.Routes) > 0 {
		return d.Routes[0]
	}
	return d.Target
}

// routing returns the Request-URI and the Route values (RFC 3261 §12.2.1.1).
func (d *Dialog) routing() (uri string, routes []string) {
	if len(d.Routes) > 0 {
		first, _ := sipURI(d.Routes[0])
		if _, loose := uriParam(&first, "lr"); !loose {
			return requestURI(d.Routes[0]), slices.Concat(d.Routes[1:], []string{d.Target})
		}
	}
	return requestURI(d.Target), d.Routes
}

// firstHop follows the next URI only to the source host or a trusted proxy,
// so that a subscriber cannot aim the server at a third party.
func (e *Endpoint) firstHop(d *Dialog) hop {
	source := hop{d.Source, d.Transport}
	uri, ok := sipURI(d.nextURI())
	if !ok {
		return source
	}
	ip, err := netip.ParseAddr(strings.Trim(uri.Host, "[]"))
	if err != nil {
		return source
	}
	if ip = ip.Unmap().WithZone(""); ip == d.Source.Addr().WithZone("") {
		ip = d.Source.Addr()
	} else if e.config.TrustsProxy == nil || !e.config.TrustsProxy(ip) {
		return source
	}

	transport, port := d.Transport, defaultPort
	switch named, _ := uriParam(&uri, "transport"); {
	case transport == TLS || uri.Scheme == "sips" || strings.EqualFold(named, "tls"):
		transport, port = TLS, defaultTLSPort
	case strings.EqualFold(named, "tcp"):
		transport = TCP
	case strings.EqualFold(named, "udp"):
		transport = UDP
	}
	return hop{netip.AddrPortFrom(ip, uint16(cmp.Or(uri.Port, port))), transport}
}

// LocalHost returns the host by which the dialog's peer knows us, with no port
// and, for an IPv6 address, no brackets.
func (e *Endpoint) LocalHost(d Dialog) string {
	if e.publicHost != "" {
		return e.publicHost
	}
	listener, _ := e.listenerFor(d.Transport)
	return e.localIP(listener.Addr(), d.Source.Addr())
}

// listenerFor falls back on the other listener: a dialog may come from a
// replica with other flags.
func (e *Endpoint) listenerFor(t Transport) (netip.AddrPort, Transport) {
	switch {
	case t == TLS && e.tls != nil || e.tcp == nil:
		return e.tlsAddr, TLS
	case t == TLS:
		return e.addr, TCP
	}
	return e.addr, t
}

// sentBy is the HOST:PORT at which a peer reaches us by that transport.
func (e *Endpoint) sentBy(peer netip.Addr, t Transport) string {
	listener, t := e.listenerFor(t)
	host, port := e.publicHost, listener.Port()
	if host == "" {
		host = e.localIP(listener.Addr(), peer)
	}
	if e.publicPort != 0 && (t != TLS || e.tcp == nil) {
		port = e.publicPort
	}
	return net.JoinHostPort(host, strconv.Itoa(int(port)))
}

func (e *Endpoint) contact(d *Dialog) string {
	hostPort := e.sentBy(d.Source.Addr(), d.Transport)
	switch _, t := e.listenerFor(d.Transport); {
	case t == UDP:
		return "<sip:" + hostPort + ">"
	case t == TCP:
		return "<sip:" + hostPort + ";transport=tcp>"
	case d.Secure:
		return "<sips:" + hostPort + ">"
	}
	return "<sip:" + hostPort + ";transport=tls>"
}

func (e *Endpoint) localIP(listener, peer netip.Addr) string {
	if !listener.IsUnspecified() {
		return listener.WithZone("").String()
	}
	if ip, ok := e.localIPs.get(peer); ok {
		return ip
	}
	// Connecting a UDP socket sends nothing; it only consults the routing table.
	probe, err := net.DialUDP("udp", nil, net.UDPAddrFromAddrPort(netip.AddrPortFrom(peer, defaultPort)))
	if err != nil {
		return listener.String()
	}
	ip := addrPort(probe.LocalAddr()).Addr().WithZone("").String()
	_ = probe.Close()
	e.localIPs.put(peer, ip)
	return ip
}

func addrPort(a net.Addr) netip.AddrPort {
	switch a := a.(type) {
	case *net.TCPAddr:
		return unmap(a.AddrPort())
	case *net.UDPAddr:
		return unmap(a.AddrPort())
	}
	return netip.AddrPort{}
}

// unmap gives an IPv4 peer one spelling, whether or not the socket is dual-stack.
func unmap(a netip.AddrPort) netip.AddrPort {
	return netip.AddrPortFrom(a.Addr().Unmap(), a.Port())
}
