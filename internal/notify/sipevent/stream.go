package sipevent

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"os"
	"time"

	"github.com/emiago/sipgo/sip"
)

var errFraming = errors.New("the peer sent something other than a SIP message")

// readStream handles a connection's messages until it fails.
func (e *Endpoint) readStream(c *connection) error {
	// Small, since every idle subscriber has one. Bodies bypass it.
	in := bufio.NewReaderSize(c.stream, 1024)
	for {
		if err := e.awaitMessage(c, in); err != nil {
			return err
		}
		if err := c.stream.SetReadDeadline(time.Now().Add(e.limits.read)); err != nil {
			return err
		}
		if err := e.readMessage(c, in); err != nil {
			return err
		}
	}
}

// awaitMessage skips line ends, and answers each pair with one (RFC 5626 §3.5.1).
func (e *Endpoint) awaitMessage(c *connection, in *bufio.Reader) error {
	idle := e.limits.idle
	if c.dialed {
		idle = e.limits.dialedIdle
	}
	for lines := 0; ; {
		if err := c.stream.SetReadDeadline(time.Now().Add(idle)); err != nil {
			return err
		}
		b, err := in.ReadByte()
		switch {
		case errors.Is(err, os.ErrDeadlineExceeded) && time.Now().UnixNano() < c.heldUntil.Load():
		case err != nil:
			return err
		case b == '\n':
			lines++
			if lines%2 == 0 {
				if err := e.write(c.life, c, []byte("\r\n")); err != nil {
					return err
				}
			}
		case b != '\r':
			return in.UnreadByte()
		}
	}
}

func (e *Endpoint) readMessage(c *connection, in *bufio.Reader) error {
	head, err := readHead(in)
	if err != nil {
		return err
	}
	m, n := parseHead(e.parser, head)
	if m == nil {
		return errFraming
	}
	r := &request{message: m, from: c.peer, asked: c.local, connection: c}
	length, ok := m.contentLength()
	if !ok || n != len(head) {
		// Nothing says where the next message starts (RFC 3261 §18.3).
		e.reject(r, refusal(sip.StatusBadRequest, "a header is malformed, or Content-Length is missing"))
		return errFraming
	}

	switch {
	case length > maxBody:
		e.reject(r, refusal(sip.StatusRequestEntityTooLarge, "the body is over 512 KiB"))
	case !e.reserve(r, length):
		e.reportOverload("the server has its limit of large SIP bodies in flight")
		e.reject(r, busy())
	default:
		defer e.release(r)
		if length > 0 {
			m.body = make([]byte, length)
		}
		if _, err := io.ReadFull(in, m.body); err != nil {
			return err
		}
		e.receive(r)
		return nil
	}
	// The connection may be a proxy's, with other subscribers on it.
	_, err = in.Discard(length)
	return err
}

// readHead reads up to and including the first empty line.
func readHead(in *bufio.Reader) ([]byte, error) {
	var head []byte
	for !bytes.HasSuffix(head, []byte("\n\r\n")) && !bytes.HasSuffix(head, []byte("\n\n")) {
		line, err := in.ReadSlice('\n')
		if err != nil && !errors.Is(err, bufio.ErrBufferFull) {
			return nil, err
		}
		head = append(head, line...)
		if len(head) > maxHead {
			return nil, errFraming
		}
	}
	return head, nil
}

// reserve charges a large body to the budget that all connections share.
func (e *Endpoint) reserve(r *request, length int) bool {
	if length <= smallBody {
		return true
	}
	r.reserved = int64(length)
	if e.bodyBytes.Add(r.reserved) > e.limits.bodyBytes {
		e.release(r)
		return false
	}
	return true
}

func (e *Endpoint) release(r *request) {
	e.bodyBytes.Add(-r.reserved)
	r.reserved = 0
}
