package xcap_test

import (
	"context"
	"encoding/xml"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"strconv"
	"strings"
	"testing"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

const (
	docURL  = "/xcap-root/tests/users/sip:joe@example.com/index"
	docType = "application/test+xml"
	elType  = "application/xcap-el+xml"
	attType = "application/xcap-att+xml"
)

// memory is a backend with one usage, which has no schema and no namespace.
type memory struct {
	documents map[xcap.Ref]*xcap.Version
	writes    int
}

func (*memory) Usage(_ auth.Identity, auid string) (*xcap.Usage, error) {
	if auid != "tests" && auid != "fixed" {
		return nil, refusal.NotFound.New("no such usage")
	}
	return &xcap.Usage{AUID: auid, MediaType: docType, Prefixes: map[string]string{"known": "urn:known"}, ReadOnly: auid == "fixed"}, nil
}

func (m *memory) Read(_ context.Context, _ xcap.Caller, ref xcap.Ref) (xcap.Version, error) {
	if m.documents[ref] == nil {
		return xcap.Version{}, xcap.NoDocument(ref)
	}
	return *m.documents[ref], nil
}

func (m *memory) Write(_ context.Context, _ xcap.Caller, ref xcap.Ref, edit xcap.Edit) (xcap.Written, error) {
	next, err := edit(m.documents[ref])
	if err != nil {
		return xcap.Written{}, err
	}
	m.writes++
	m.documents[ref] = &xcap.Version{Doc: next, ETag: "v" + strconv.Itoa(m.writes)}
	return xcap.Written{ETag: m.documents[ref].ETag}, nil
}

func (m *memory) Delete(_ context.Context, _ xcap.Caller, ref xcap.Ref, conditions xcap.Preconditions) error {
	err := conditions.Check(m.documents[ref])
	if err == nil {
		delete(m.documents, ref)
	}
	return err
}

func (*memory) Post(context.Context, xcap.Caller, xcap.Ref, *xmldoc.Document, xcap.Preconditions) (xcap.Reply, error) {
	return xcap.Reply{}, refusal.Internal.New("the usage takes no POST")
}

type server struct{ *xcap.Handler }

// serverWith returns a handler that holds a document at docURL, with the ETag v1.
func serverWith(document string) server {
	s := server{&xcap.Handler{
		Backend: &memory{documents: map[xcap.Ref]*xcap.Version{}},
		Authenticate: func(*http.Request) (auth.Identity, error) {
			return auth.Identity{IDs: []string{"sip:joe@example.com"}}, nil
		},
		Log:      slog.New(slog.DiscardHandler),
		MaxBytes: 1 << 16,
	}}
	if document != "" {
		s.do(http.MethodPut, docURL, document, "Content-Type", docType)
	}
	return s
}

type answer struct{ *httptest.ResponseRecorder }

// do sends the target exactly as it is written.
func (s server) do(method, target, body string, headers ...string) answer {
	r := httptest.NewRequestWithContext(context.Background(), method, "/", strings.NewReader(body))
	r.RequestURI = target
	for i := 0; i < len(headers); i += 2 {
		r.Header.Add(headers[i], headers[i+1])
	}
	w := httptest.NewRecorder()
	s.ServeHTTP(w, r)
	return answer{w}
}

func (s server) get(selector string) answer { return s.do(http.MethodGet, docURL+"/~~/"+selector, "") }
func (s server) document() string           { return s.do(http.MethodGet, docURL, "").Body.String() }

func (s server) put(selector, body string, headers ...string) answer {
	mediaType := elType
	if path, _, _ := strings.Cut(selector, "?"); strings.Contains(path, "/@") {
		mediaType = attType
	}
	return s.do(http.MethodPut, docURL+"/~~/"+selector, body, append(headers, "Content-Type", mediaType)...)
}

type conflictBody struct {
	Condition struct {
		XMLName  xml.Name
		Phrase   string `xml:"phrase,attr"`
		Ancestor string `xml:"ancestor"`
	} `xml:",any"`
}

func (a answer) conflict() (body conflictBody) {
	if err := xml.Unmarshal(a.Body.Bytes(), &body); err != nil {
		body.Condition.XMLName.Local = err.Error()
	}
	return body
}

// outcome is the status, or for a 409 its condition.
func (a answer) outcome() string {
	if a.Code == http.StatusConflict {
		return a.conflict().Condition.XMLName.Local
	}
	return strconv.Itoa(a.Code)
}

func TestMethodsAndMediaTypes(t *testing.T) {
	for _, c := range []struct{ method, target, mediaType, want, header, value string }{
		{"GET", docURL, "", "200", "Content-Type", docType},
		{"HEAD", docURL, "", "200", "Content-Length", "10"},
		{"GET", docURL, "", "200", "Cache-Control", "private, no-cache"},
		{"GET", "http://elsewhere.example" + docURL, "", "200", "ETag", `"v1"`},
		{"GET", docURL + "/~~/a", "", "200", "Content-Type", elType},
		{"GET", docURL + "/~~/a/@b", "", "200", "Content-Type", attType},
		{"GET", docURL + "/~~/a/namespace::*", "", "200", "Content-Type", "application/xcap-ns+xml"},
		{"PUT", docURL, "Application/Test+XML; charset=utf-8", "200", "ETag", `"v2"`},
		{"PUT", docURL + "2", docType, "201", "ETag", `"v2"`},
		{"PUT", docURL, "text/xml", "415", "ETag", ""},
		{"PUT", docURL + "/~~/a", docType, "415", "ETag", ""},
		{"PUT", docURL + "/~~/a/@b", elType, "415", "ETag", ""},
		{"DELETE", docURL, "", "200", "ETag", ""},
		{"DELETE", docURL + "/~~/a/@b", "", "200", "ETag", `"v2"`},
		{"PUT", docURL + "/~~/a/namespace::*", elType, "405", "Allow", "GET, HEAD"},
		{"DELETE", docURL + "/~~/a/namespace::*", "", "405", "Allow", "GET, HEAD"},
		{"PUT", "/xcap-root/fixed/global/index", docType, "405", "Allow", "GET, HEAD"},
		{"POST", docURL, docType, "405", "Allow", "GET, HEAD, PUT, DELETE"},
		{"GET", "/xcap-root/other/global/index", "", "404", "ETag", ""},
		{"GET", "/xcap-root/tests/users/joe/", "", "404", "ETag", ""},
		{"GET", "/xcap-root/tests/elsewhere/index", "", "404", "ETag", ""},
		{"GET", "/xcap-root/tests/users/joe/../index", "", "400", "ETag", ""},
		{"GET", "/xcap-root/tests/users/joe/%2e%2E", "", "400", "ETag", ""},
	} {
		got := serverWith(`<a b="c"/>`).do(c.method, c.target, "<a/>", "Content-Type", c.mediaType)
		if got.outcome() != c.want || got.Header().Get(c.header) != c.value {
			t.Errorf("%s %s: got %s and %s %q, want %s and %q", c.method, c.target, got.outcome(), c.header, got.Header().Get(c.header), c.want, c.value)
		}
	}
}

func TestWrongMediaTypeNamesTheRightOne(t *testing.T) {
	if got := serverWith("<a/>").do("PUT", docURL+"/~~/a", "<a/>").Body.String(); !strings.Contains(got, elType) {
		t.Errorf("the answer is %q", got)
	}
}

// RFC 4825 §8.5 and RFC 9110 §13.1.
func TestPreconditions(t *testing.T) {
	const node, missing = docURL + "/~~/a", docURL + "2"
	for _, c := range []struct{ method, target, header, value, want string }{
		{"GET", docURL, "If-None-Match", `"v1"`, "304"},
		{"GET", node, "If-None-Match", `"x", W/"v1"`, "304"},
		{"GET", docURL, "If-None-Match", `"v1-gzip"`, "304"},
		{"GET", docURL, "If-None-Match", `*`, "304"},
		{"GET", docURL, "If-None-Match", `"v11"`, "200"},
		{"GET", docURL, "If-Match", `"x"`, "412"},
		{"GET", node + "/b", "If-None-Match", `"v1"`, "404"},
		{"GET", missing, "If-Match", `"v1"`, "404"},
		{"PUT", docURL, "If-Match", `"x", "v1"`, "200"},
		{"PUT", docURL, "If-Match", `v1`, "200"},
		{"PUT", docURL, "If-Match", `*`, "200"},
		{"PUT", docURL, "If-Match", `W/"v1"`, "412"},
		{"PUT", docURL, "If-Match", `"*"`, "412"},
		{"PUT", docURL, "If-Match", ``, "412"},
		{"PUT", docURL, "If-None-Match", `*`, "412"},
		{"PUT", docURL, "If-None-Match", `"x"`, "200"},
		{"PUT", missing, "If-None-Match", `*`, "201"},
		{"PUT", missing, "If-Match", `*`, "412"},
		{"PUT", node, "If-Match", `"x"`, "412"},
		{"PUT", node + "/a", "If-Match", `"v1"`, "201"},
		{"PUT", node + "/a", "If-None-Match", `*`, "412"},
		{"PUT", missing + "/~~/a", "If-Match", `"v1"`, "no-parent"},
		{"DELETE", docURL, "If-Match", `"x"`, "412"},
		{"DELETE", node + "/@b", "If-Match", `"x"`, "412"},
		{"DELETE", missing + "/~~/a", "If-Match", `"v1"`, "404"},
	} {
		mediaType := docType
		if strings.Contains(c.target, "~~") {
			mediaType = elType
		}
		s := serverWith(`<a b="c"/>`)
		got := s.do(c.method, c.target, "<a/>", "Content-Type", mediaType, c.header, c.value)
		if got.outcome() != c.want || got.Code > 299 && s.document() != `<a b="c"/>` {
			t.Errorf("%s %s with %s: %s: got %s and %s, want %s", c.method, c.target, c.header, c.value, got.outcome(), s.document(), c.want)
		}
	}
}
