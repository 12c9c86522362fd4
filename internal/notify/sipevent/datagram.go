package sipevent

import (
	"bytes"
	"net"
	"net/netip"

	"golang.org/x/net/ipv4"
	"golang.org/x/net/ipv6"
)

// learnDestinations has the kernel say which address each datagram was sent to.
// A NAT or a connected socket drops an answer from any other. An IPv6 wildcard
// takes IPv4 too, and reports it in mapped form.
func (e *Endpoint) learnDestinations() error {
	if e.addr.Addr().Is4() {
		return ipv4.NewPacketConn(e.udp).SetControlMessage(ipv4.FlagDst, true)
	}
	return ipv6.NewPacketConn(e.udp).SetControlMessage(ipv6.FlagDst, true)
}

// destination reads a datagram's control messages. It is zero if they name no address to answer from.
func destination(control []byte) netip.Addr {
	var v4 ipv4.ControlMessage
	var v6 ipv6.ControlMessage
	var to net.IP
	if v6.Parse(control) == nil && v6.Dst != nil {
		to = v6.Dst
	} else if v4.Parse(control) == nil {
		to = v4.Dst
	}
	if to.IsMulticast() || to.Equal(net.IPv4bcast) {
		return netip.Addr{}
	}
	ip, _ := netip.AddrFromSlice(to)
	return ip.Unmap()
}

// writeDatagram sends from the given address if the listener is a wildcard. If
// that address is zero or the kernel refuses it, the kernel chooses one.
func (e *Endpoint) writeDatagram(data []byte, from netip.Addr, to netip.AddrPort) error {
	if e.addr.Addr().IsUnspecified() && from.IsValid() {
		if _, _, err := e.udp.WriteMsgUDPAddrPort(data, sourceControl(from), to); err == nil {
			return nil
		}
	}
	_, err := e.udp.WriteToUDPAddrPort(data, to)
	return err
}

func sourceControl(from netip.Addr) []byte {
	if from.Is4() {
		return (&ipv4.ControlMessage{Src: from.AsSlice()}).Marshal()
	}
	return (&ipv6.ControlMessage{Src: from.AsSlice()}).Marshal()
}

func (e *Endpoint) readDatagrams() {
	buffer, control := make([]byte, 64<<10), make([]byte, 128)
	for {
		n, controlSize, _, source, err := e.udp.ReadMsgUDPAddrPort(buffer, control)
		if err == nil {
			e.receiveDatagram(buffer[:n], unmap(source), destination(control[:controlSize]))
		} else if !e.pause(err) {
			return
		}
	}
}

// receiveDatagram keeps no part of data.
func (e *Endpoint) receiveDatagram(data []byte, source netip.AddrPort, asked netip.Addr) {
	defer e.recoverPanic()
	m, n := parseHead(e.parser, data)
	if m == nil {
		return
	}
	// Content-Length is optional here, and bytes beyond it are dropped (RFC 3261 §18.3).
	body := data[n:]
	if length, ok := m.contentLength(); ok && length <= len(body) {
		body = body[:length]
	} else if m.count("content-length") > 0 {
		m.malformed = true
	}
	if len(body) > 0 {
		m.body = bytes.Clone(body)
	}
	e.receive(&request{message: m, from: hop{source, UDP}, asked: asked})
}
