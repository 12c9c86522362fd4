package e2e

import (
	"bufio"
	"fmt"
	"io"
	"net"
	"net/http"
	"strings"
	"testing"
	"time"
)

// upload is a PUT of a group whose headers have been sent and whose body has not.
type upload struct {
	net.Conn
	answers *bufio.Reader
}

func (s *server) dial() (net.Conn, error) {
	return net.Dial("tcp", strings.TrimPrefix(s.url, "http://"))
}

func (c client) beginUpload(t *testing.T, address string, length int) upload {
	t.Helper()
	u := c.server.connect(t)
	u.send(t, fmt.Sprintf("PUT %s HTTP/1.1\r\nHost: %s\r\nAuthorization: %s\r\nContent-Type: %s\r\nContent-Length: %d\r\nExpect: 100-continue\r\n\r\n",
		address, u.RemoteAddr(), c.header.Get("Authorization"), groupType, length))
	return u
}

// connect returns an upload of which nothing has been sent.
func (s *server) connect(t *testing.T) upload {
	t.Helper()
	conn, err := s.dial()
	must(t, err)
	closeAtEnd(t, conn)
	must(t, conn.SetDeadline(time.Now().Add(patience)))
	return upload{conn, bufio.NewReader(conn)}
}

func (u upload) send(t *testing.T, text string) {
	t.Helper()
	if _, err := io.WriteString(u, text); err != nil {
		t.Fatal(err)
	}
}

func (u upload) answer() answer {
	response, err := http.ReadResponse(u.answers, nil)
	if err != nil {
		return answer{request: "the upload", err: err}
	}
	return readAnswer("the upload", response)
}
