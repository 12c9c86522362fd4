package sipevent

import (
	"cmp"
	"net/netip"
	"slices"
	"strings"

	"github.com/emiago/sipgo/sip"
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

func (d *Dialog) source() hop { return hop{d.Source, d.Transport} }

// firstHops lists where to send a NOTIFY that has no open connection to the
// source, best first. Every hop is on the source host or a trusted proxy, and
// no name is looked up, so a subscriber cannot aim the server at a third party.
func (e *Endpoint) firstHops(d *Dialog) []hop {
	uri, ok := sipURI(d.nextURI())
	if !ok {
		return []hop{d.source()}
	}
	sourceHost := d.Source.Addr()
	ip, isAddress := hostAddress(&uri)
	switch {
	case isAddress && ip == sourceHost.WithZone(""):
		return []hop{d.hopOn(sourceHost, &uri)}
	case isAddress && e.config.TrustsProxy != nil && e.config.TrustsProxy(ip):
		return []hop{d.hopOn(ip, &uri)}
	case d.Transport == UDP:
		return []hop{d.source()} // a peer reads on the port that it sends from, also through a NAT
	}

	// A connection's source port mostly dies with it, so look for the port that the source host listens on.
	var hops []hop
	add := func(h hop) {
		if !slices.Contains(hops, h) {
			hops = append(hops, h)
		}
	}
	// A Contact with another address is behind a NAT or a proxy, where its port may be someone else's.
	if len(d.Routes) > 0 || !isAddress && d.ProxyPort == 0 {
		add(d.hopOn(sourceHost, &uri))
	}
	if d.ProxyPort != 0 {
		add(hop{netip.AddrPortFrom(sourceHost, d.ProxyPort), d.Transport})
	}
	add(d.source())
	// UDP goes last, because an unanswered datagram uses up all of the transaction's time.
	if hops[0].transport == UDP {
		return append(hops[1:], hops[0])
	}
	return hops
}

// NeedsItsConnection reports whether a subscriber can be reached only over the connection that it made, and
// so by no other process. A proxy listens, and so does a subscriber whose Contact names a port of its own.
func (e *Endpoint) NeedsItsConnection(d Dialog) bool {
	if d.Transport == UDP || len(d.Routes) > 0 || d.ProxyPort != 0 {
		return false
	}
	contact, _ := sipURI(d.Target)
	_, outbound := uriParam(&contact, "ob") // RFC 5626 §4.3
	if outbound || strings.HasSuffix(strings.ToLower(contact.Host), ".invalid") {
		return true
	}
	return slices.Equal(e.firstHops(&d), []hop{d.source()})
}

// hopOn is a host with the URI's port and transport. A dialog never leaves TLS.
func (d *Dialog) hopOn(host netip.Addr, uri *sip.Uri) hop {
	transport := d.Transport
	switch named, _ := uriParam(uri, "transport"); {
	case transport == TLS || uri.Scheme == "sips" || strings.EqualFold(named, "tls"):
		transport = TLS
	case strings.EqualFold(named, "tcp"):
		transport = TCP
	case strings.EqualFold(named, "udp"):
		transport = UDP
	}
	return hop{netip.AddrPortFrom(host, cmp.Or(uint16(uri.Port), transport.defaultPort())), transport}
}

func (t Transport) defaultPort() uint16 {
	if t == TLS {
		return defaultTLSPort
	}
	return defaultPort
}

// hostAddress is not ok if the URI's host is a name.
func hostAddress(uri *sip.Uri) (ip netip.Addr, ok bool) {
	ip, err := netip.ParseAddr(strings.Trim(uri.Host, "[]"))
	return ip.Unmap().WithZone(""), err == nil
}
