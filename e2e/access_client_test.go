package e2e

import (
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"testing"
)

// open is do for a redirect, which it does not follow, and for a stream, which it does not read.
func (c client) open(t *testing.T, method, address, mediaType, body string) *http.Response {
	t.Helper()
	must(t, c.err)
	request, err := http.NewRequest(method, c.server.url, strings.NewReader(body))
	must(t, err)
	request.URL.Opaque, request.Header = address, c.header.Clone()
	if mediaType != "" {
		request.Header.Set("Content-Type", mediaType)
	}
	response, err := (&http.Client{Transport: c.server.transport, Timeout: patience, CheckRedirect: stayHere}).Do(request)
	must(t, err)
	return response
}

func stayHere(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }

// once is do, but follows no redirect.
func (c client) once(t *testing.T, method, address, mediaType, body string) answer {
	t.Helper()
	return readAnswer(method+" "+address, c.open(t, method, address, mediaType, body)) //nolint:bodyclose // readAnswer does
}

func (c client) postForm(t *testing.T, address string, form url.Values) answer {
	t.Helper()
	return c.once(t, http.MethodPost, address, "application/x-www-form-urlencoded", form.Encode())
}

// withSession returns a client that is signed in to the console.
func (c client) withSession(token string) client { return c.with("Cookie", "gms-session="+token) }

// asAnswer lets a SIP response be checked as an HTTP one is.
func (m sipMessage) asAnswer(t *testing.T) answer {
	t.Helper()
	status, err := strconv.Atoi(strings.Fields(m.line)[1])
	must(t, err)
	return answer{request: "a SIP request", status: status, header: http.Header(m.header).Clone(), body: m.line + m.body}
}
