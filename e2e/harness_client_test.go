package e2e

import (
	"errors"
	"fmt"
	"io"
	"net/http"
	"strings"
	"sync"
)

// client sends requests as one user. Its errors travel in the answer, so any
// goroutine or subtest may use it.
type client struct {
	server *server
	header http.Header
	err    error
}

func (s *server) anonymous() client { return client{server: s, header: http.Header{}} }

func (s *server) bearer(token string) client {
	return s.anonymous().with("Authorization", "Bearer "+token)
}

// as returns a client with a token of gms token.
func (s *server) as(user string, roles ...string) client {
	token, err := s.token(user, roles...)
	c := s.bearer(token)
	c.err = err
	return c
}

func (s *server) asAdmin() client { return s.as(admin, "admin") }

// with returns a client that also sends this header.
func (c client) with(name, value string) client {
	c.header = c.header.Clone()
	c.header.Set(name, value)
	return c
}

func (c client) get(address string) answer    { return c.do(http.MethodGet, address, "", nil) }
func (c client) head(address string) answer   { return c.do(http.MethodHead, address, "", nil) }
func (c client) delete(address string) answer { return c.do(http.MethodDelete, address, "", nil) }

// put sends the media type that the address calls for.
func (c client) put(address, body string) answer {
	return c.do(http.MethodPut, address, mediaTypeAt(address), strings.NewReader(body))
}

// gmop posts a group management operation (TS 24.481 §7.3).
func (c client) gmop(address, operation string) answer {
	body := `<document xmlns="urn:3gpp:ns:mcpttGMOP:1.0"><request>` + operation + `</request></document>`
	return c.do(http.MethodPost, address, gmopType, strings.NewReader(body))
}

// do sends the address byte for byte, escaping nothing.
func (c client) do(method, address, mediaType string, body io.Reader) answer {
	name := fmt.Sprintf("%s %.300s", method, address)
	request, err := http.NewRequest(method, c.server.url, body)
	if err := errors.Join(c.err, err); err != nil {
		return answer{request: name, err: err}
	}
	request.URL.Opaque = address
	request.Header = c.header.Clone()
	if mediaType != "" && request.Header.Get("Content-Type") == "" {
		request.Header.Set("Content-Type", mediaType)
	}
	response, err := (&http.Client{Transport: c.server.transport, Timeout: patience}).Do(request)
	if err != nil {
		return answer{request: name, err: err}
	}
	return readAnswer(name, response)
}

func readAnswer(request string, response *http.Response) answer {
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	return answer{request, response.StatusCode, response.Header, string(body), err}
}

func mediaTypeAt(address string) string {
	_, selector, isNode := strings.Cut(address, "/~~/")
	switch {
	case strings.Contains(selector, "/@"):
		return attributeType
	case isNode:
		return elementType
	case strings.HasPrefix(address, listsRoot):
		return listsType
	default:
		return groupType
	}
}

// together sends n requests at once.
func together(n int, send func(i int) answer) []answer {
	answers := make([]answer, n)
	gate := make(chan struct{})
	var senders sync.WaitGroup
	for i := range n {
		senders.Go(func() {
			<-gate
			answers[i] = send(i)
		})
	}
	close(gate)
	senders.Wait()
	return answers
}
