package client

import (
	"context"
	"io"
	"math/rand/v2"
	"net/http"
	"strings"
	"time"
)

// Client calls one server as one user. It is safe for concurrent use.
type Client struct {
	url   string
	token func(context.Context) (string, error)
	http  *http.Client
	// changed may be nil.
	changed func(id int64)
}

// Option changes a new Client.
type Option func(*Client)

// WithHTTPClient sends requests through c. Its Timeout would also end a Watch.
func WithHTTPClient(c *http.Client) Option { return func(client *Client) { client.http = c } }

// WithTokenSource asks for the token before each request, so that it can be renewed.
func WithTokenSource(token func(context.Context) (string, error)) Option {
	return func(client *Client) { client.token = token }
}

// New returns a client of the server at a URL such as https://gms.example.org.
func New(url, token string, options ...Option) *Client {
	c := &Client{url: strings.TrimRight(url, "/"), http: http.DefaultClient}
	c.token = func(context.Context) (string, error) { return token, nil }
	for _, option := range options {
		option(c)
	}
	return c
}

// send returns an answer of success, whose body the caller must close, or an error.
func (c *Client) send(ctx context.Context, method, path string, header http.Header, body io.Reader) (*http.Response, error) {
	token, err := c.token(ctx)
	if err != nil {
		return nil, err
	}
	request, err := http.NewRequestWithContext(ctx, method, c.url+path, body)
	if err != nil {
		return nil, err
	}
	if header != nil {
		request.Header = header
	}
	if token != "" {
		request.Header.Set("Authorization", "Bearer "+token)
	}
	response, err := c.do(request)
	if err != nil {
		return nil, err
	}
	if response.StatusCode >= http.StatusMultipleChoices {
		defer response.Body.Close()
		return nil, errorOf(response)
	}
	if id := changeOf(response); id != 0 && c.changed != nil {
		c.changed(id)
	}
	return response, nil
}

// do waits out the server's limit on a user's rate. A request that gets 429 has changed nothing.
func (c *Client) do(request *http.Request) (*http.Response, error) {
	const attempts = 30
	// The limit on watches does not pass with time.
	repeatable := request.Header.Get("Accept") != eventStreamType && (request.Body == nil || request.GetBody != nil)
	for n := 1; ; n++ {
		response, err := c.http.Do(request)
		if err != nil || response.StatusCode != http.StatusTooManyRequests || !repeatable || n == attempts {
			return response, err
		}
		response.Body.Close()
		select {
		case <-request.Context().Done():
			return nil, request.Context().Err()
		case <-time.After(time.Second + rand.N(time.Second/4)):
		}
		request = request.Clone(request.Context())
		if request.Body != nil {
			if request.Body, err = request.GetBody(); err != nil {
				return nil, err
			}
		}
	}
}
