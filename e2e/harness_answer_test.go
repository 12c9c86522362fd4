package e2e

import (
	"encoding/json"
	"encoding/xml"
	"mime"
	"net/http"
	"slices"
	"strings"
	"testing"
)

// answer is a response, read whole. Its checks return it, so that they chain.
type answer struct {
	request string
	status  int
	header  http.Header
	body    string
	err     error
}

func (a answer) etag() string     { return a.header.Get("ETag") }
func (a answer) warnings() string { return strings.Join(a.header.Values("Warning"), "\n") }

// is ends the test unless the answer has this status.
func (a answer) is(t *testing.T, status int) answer {
	t.Helper()
	if a.err != nil {
		t.Fatalf("%s: %v", a.request, a.err)
	}
	if a.status != status {
		t.Fatalf("%s: status %d, want %d\n%.1000s", a.request, a.status, status, a.body)
	}
	return a
}

// equals expects 200 with exactly this body.
func (a answer) equals(t *testing.T, body string) answer {
	t.Helper()
	if a.is(t, 200).body != body {
		t.Errorf("%s: the body is\n%.2000s\nwant\n%.2000s", a.request, a.body, body)
	}
	return a
}

func (a answer) contains(t *testing.T, parts ...string) answer {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(a.body, part) {
			t.Errorf("%s: no %q in\n%.2000s", a.request, part, a.body)
		}
	}
	return a
}

func (a answer) lacks(t *testing.T, parts ...string) answer {
	t.Helper()
	for _, part := range parts {
		if strings.Contains(a.body, part) {
			t.Errorf("%s: %q must not be in\n%.2000s", a.request, part, a.body)
		}
	}
	return a
}

// hasHeader expects a header that is not empty and holds part.
func (a answer) hasHeader(t *testing.T, name, part string) answer {
	t.Helper()
	if got := strings.Join(a.header.Values(name), ", "); got == "" || !strings.Contains(got, part) {
		t.Errorf("%s: %s is %q, want one with %q", a.request, name, got, part)
	}
	return a
}

func (a answer) hasETag(t *testing.T, etag string) answer {
	t.Helper()
	if a.etag() != etag || etag == "" {
		t.Errorf("%s: the ETag is %q, want %q", a.request, a.etag(), etag)
	}
	return a
}

func (a answer) hasType(t *testing.T, mediaType string) answer {
	t.Helper()
	if got, _, _ := mime.ParseMediaType(a.header.Get("Content-Type")); !strings.EqualFold(got, mediaType) {
		t.Errorf("%s: the media type is %q, want %q", a.request, got, mediaType)
	}
	return a
}

func decodeXML[T any](t *testing.T, a answer, into *T) {
	t.Helper()
	if err := xml.Unmarshal([]byte(a.body), into); err != nil {
		t.Fatalf("%s: %v\n%.1000s", a.request, err, a.body)
	}
}

// members expects a group document, and returns its entries' URIs in order.
func (a answer) members(t *testing.T) []string {
	t.Helper()
	var document struct {
		Entries []struct {
			URI string `xml:"uri,attr"`
		} `xml:"list-service>list>entry"`
	}
	decodeXML(t, a.is(t, 200), &document)
	var uris []string
	for _, e := range document.Entries {
		uris = append(uris, e.URI)
	}
	return uris
}

func (a answer) hasMembers(t *testing.T, uris ...string) answer {
	t.Helper()
	if got := a.members(t); !slices.Equal(got, uris) {
		t.Errorf("%s: the members are %v, want %v", a.request, got, uris)
	}
	return a
}

// condition is the error element of a 409 (RFC 4825 §11).
type condition struct {
	XMLName  xml.Name
	Phrase   string `xml:"phrase,attr"`
	Ancestor string `xml:"ancestor"`
	Exists   struct {
		Field     string   `xml:"field,attr"`
		AltValues []string `xml:"alt-value"`
	} `xml:"exists"`
}

// conflicts expects 409 with this condition, and a phrase that explains it.
func (a answer) conflicts(t *testing.T, name string) condition {
	t.Helper()
	var document struct {
		XMLName   xml.Name  `xml:"urn:ietf:params:xml:ns:xcap-error xcap-error"`
		Condition condition `xml:",any"`
	}
	decodeXML(t, a.is(t, 409).hasType(t, "application/xcap-error+xml"), &document)
	if c := document.Condition; c.XMLName.Local != name || c.Phrase == "" {
		t.Errorf("%s: %s with the phrase %q, want %s with a phrase", a.request, c.XMLName.Local, c.Phrase, name)
	}
	return document.Condition
}

// permissions is the answer of /api/v1/groups/{id}/permissions/{user}.
type permissions struct {
	Group, User, ETag string
	Member            bool
	Actions           map[string]decision
}

type decision struct {
	Allowed bool
	Reason  string
	Rules   []string
	Warning int
}

func (c client) permissions(t *testing.T, groupID, user string) permissions {
	t.Helper()
	a := c.get(permissionsOf(groupID, user)).is(t, 200).hasType(t, "application/json")
	var p permissions
	if err := json.Unmarshal([]byte(a.body), &p); err != nil {
		t.Fatalf("%s: %v\n%s", a.request, err, a.body)
	}
	return p
}

// grants expects the action to be allowed by exactly these rules.
func (p permissions) grants(t *testing.T, action string, rules ...string) permissions {
	t.Helper()
	if d := p.Actions[action]; !d.Allowed || d.Reason != "granted" || d.Warning != 0 || !slices.Equal(d.Rules, rules) {
		t.Errorf("%s for %s in %s is %+v, want it granted by %v", action, p.User, p.Group, d, rules)
	}
	return p
}

// denies expects a denial with this TS 24.379 warning, or 0 for none.
func (p permissions) denies(t *testing.T, action, reason string, warning int) permissions {
	t.Helper()
	if d := p.Actions[action]; d.Allowed || d.Reason != reason || d.Warning != warning {
		t.Errorf("%s for %s in %s is %+v, want %s with warning %d", action, p.User, p.Group, d, reason, warning)
	}
	return p
}
