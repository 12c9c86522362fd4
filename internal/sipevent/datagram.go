package sipevent

import (
	"bytes"
	"net/netip"
)

func (e *Endpoint) readDatagrams() {
	buffer := make([]byte, 64<<10)
	for {
		n, source, err := e.udp.ReadFromUDPAddrPort(buffer)
		if err == nil {
			e.receiveDatagram(buffer[:n], unmap(source))
		} else if !e.pause(err) {
			return
		}
	}
}

// receiveDatagram keeps no part of data.
func (e *Endpoint) receiveDatagram(data []byte, source netip.AddrPort) {
	defer e.survive()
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
	e.receive(&request{message: m, from: hop{source, UDP}})
}
