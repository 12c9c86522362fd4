package server

import (
	"cmp"
	"context"
	"crypto/tls"
	"net"
	"net/http"
	"sync"
)

// net/http sends an answer's first 4 KB by themselves, and then the rest. For a body within
// these sizes, the second system call and its packets cost more than a copy of the whole does.
const leastGathered, mostGathered = 4 << 10, 64 << 10

// gatheringListener accepts connections that can join an answer's writes into one.
type gatheringListener struct {
	net.Listener
	buffers *sync.Pool
}

func gatherWrites(web *http.Server, listener net.Listener) net.Listener {
	others := web.ConnContext
	web.ConnContext = func(ctx context.Context, conn net.Conn) context.Context {
		ctx = others(ctx, conn)
		if secured, ok := conn.(*tls.Conn); ok {
			conn = secured.NetConn()
		}
		return context.WithValue(ctx, gatheringKey{}, conn)
	}
	return gatheringListener{listener, &sync.Pool{New: func() any { return new([]byte) }}}
}

type gatheringKey struct{}

func (l gatheringListener) Accept() (net.Conn, error) {
	conn, err := l.Listener.Accept()
	if tcp, ok := conn.(*net.TCPConn); ok {
		return &gatheringConn{TCPConn: tcp, buffers: l.buffers}, err
	}
	return conn, err
}

type gatheringConn struct {
	*net.TCPConn
	buffers *sync.Pool
	// mu keeps the order of the bytes, since TLS may write while it reads.
	mu sync.Mutex
	// gathered is nil while writes go straight out.
	gathered *[]byte
}

func (c *gatheringConn) Write(p []byte) (int, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.gathered == nil {
		return c.TCPConn.Write(p)
	}
	*c.gathered = append(*c.gathered, p...)
	return len(p), nil
}

// gather sends all that a function writes at once. If that fails it closes the connection, since net/http takes the bytes as sent.
func (c *gatheringConn) gather(write func() error) (err error) {
	c.mu.Lock()
	c.gathered = c.buffers.Get().(*[]byte)
	c.mu.Unlock()
	defer func() { err = cmp.Or(c.sendGathered(), err) }()
	return write()
}

func (c *gatheringConn) sendGathered() error {
	c.mu.Lock()
	defer c.mu.Unlock()
	_, err := c.TCPConn.Write(*c.gathered)
	if err != nil {
		_ = c.Close() // the write's error says more
	}
	*c.gathered = (*c.gathered)[:0]
	c.buffers.Put(c.gathered)
	c.gathered = nil
	return err
}

// writeBody writes part of an answer, in one piece if that pays. The streams of HTTP/2 share a connection, so theirs are left alone.
func writeBody(w http.ResponseWriter, r *http.Request, body []byte) (n int, err error) {
	if len(body) < leastGathered || len(body) > mostGathered || r.ProtoMajor != 1 {
		return w.Write(body)
	}
	conn, ok := r.Context().Value(gatheringKey{}).(*gatheringConn)
	if !ok {
		return w.Write(body)
	}
	err = conn.gather(func() error {
		if n, err = w.Write(body); err != nil {
			return err
		}
		return http.NewResponseController(w).Flush() // or a short rest would stay in net/http's buffer
	})
	return n, err
}
