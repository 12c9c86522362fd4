package sipevent

import (
	"net"
	"net/netip"
	"strconv"
)

// LocalHost returns the host by which the dialog's peer knows us, with no port
// and, for an IPv6 address, no brackets.
func (e *Endpoint) LocalHost(d Dialog) string {
	if e.publicHost != "" {
		return e.publicHost
	}
	return e.localIP(&d, d.source()).WithZone("").String()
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

// sentBy is the HOST:PORT at which a hop of the dialog reaches us.
func (e *Endpoint) sentBy(d *Dialog, peer hop) string {
	listener, t := e.listenerFor(peer.transport)
	host, port := e.publicHost, listener.Port()
	if host == "" {
		host = e.localIP(d, peer).WithZone("").String()
	}
	if e.publicPort != 0 && (t != TLS || e.tcp == nil) {
		port = e.publicPort
	}
	return net.JoinHostPort(host, strconv.Itoa(int(port)))
}

func (e *Endpoint) contact(d *Dialog) string {
	hostPort := e.sentBy(d, d.source())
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

// path is a peer's address and the local address that the peer sent its request to, which may be zero.
type path struct{ asked, peer netip.Addr }

// pathTo returns the path to a hop. Only the host that sent the SUBSCRIBE has a known local address.
func (d *Dialog) pathTo(peer hop) path {
	if peer.addr.Addr() != d.Source.Addr() {
		return path{peer: peer.addr.Addr()}
	}
	return path{asked: d.Asked, peer: peer.addr.Addr()}
}

// localIP is our address towards a hop of the dialog: the listener's, unless that is a wildcard.
func (e *Endpoint) localIP(d *Dialog, peer hop) netip.Addr {
	listener, _ := e.listenerFor(peer.transport)
	if !listener.Addr().IsUnspecified() {
		return listener.Addr()
	}
	way := d.pathTo(peer)
	if ip, ok := e.localIPs.get(way); ok {
		return ip
	}
	ip := way.origin()
	if !ip.IsValid() {
		return listener.Addr()
	}
	e.localIPs.put(way, ip)
	return ip
}

// origin returns the local address to send from. That is the address the peer sent to, unless this machine
// lacks it, as after taking the dialog over from another replica. Then it is the address that the routing
// table chooses, or zero if no route leads to the peer.
func (p path) origin() netip.Addr {
	var from *net.UDPAddr
	if p.asked.IsValid() {
		from = net.UDPAddrFromAddrPort(netip.AddrPortFrom(p.asked.WithZone(p.peer.Zone()), 0))
	}
	// Connecting a UDP socket sends nothing; it only consults the routing table.
	probe, err := net.DialUDP("udp", from, net.UDPAddrFromAddrPort(netip.AddrPortFrom(p.peer, defaultPort)))
	switch {
	case err == nil:
		defer func() { _ = probe.Close() }()
		return addrPort(probe.LocalAddr()).Addr()
	case p.asked.IsValid():
		return path{peer: p.peer}.origin()
	}
	return netip.Addr{}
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

// unmap gives an IPv4 peer the same address whether or not the socket is dual-stack.
func unmap(a netip.AddrPort) netip.AddrPort {
	return netip.AddrPortFrom(a.Addr().Unmap(), a.Port())
}
