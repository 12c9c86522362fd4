package e2e

import (
	"bytes"
	"errors"
	"io"
	"net/http"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/getkin/kin-openapi/openapi3filter"
	"github.com/getkin/kin-openapi/routers"

	gmsapi "github.com/mcx-gms/gms/api/client"
)

// described is a server whose every JSON answer is held against the openapi.yaml that it serves.
type described struct {
	*server
	t           *testing.T
	description *openapi3.T
	validating  sync.Mutex
}

func withDescribedServer(t *testing.T, test func(*testing.T, *described), flags ...string) {
	withServer(t, func(t *testing.T, s *server) { test(t, describedServer(t, s)) }, flags...)
}

func describedServer(t *testing.T, s *server) *described {
	description, err := openapi3.NewLoader().LoadFromData([]byte(s.anonymous().get("/api/v1/openapi.yaml").is(t, 200).body))
	must(t, err)
	return &described{server: s, t: t, description: description}
}

// api returns the Go client of a user.
func (s *described) api(user string, roles ...string) *gmsapi.Client {
	token, err := s.token(user, roles...)
	must(s.t, err)
	return gmsapi.New(s.url, token, gmsapi.WithHTTPClient(&http.Client{Transport: s, Timeout: patience}))
}

// send is for the requests that the Go client would not make.
func (s *described) send(c client, method, path, body string) answer {
	request, err := http.NewRequest(method, s.url+"/api/v1"+path, strings.NewReader(body))
	must(s.t, errors.Join(c.err, err))
	request.Header = c.header.Clone()
	response, err := s.RoundTrip(request)
	must(s.t, err)
	return readAnswer(method+" "+path, response)
}

func (s *described) RoundTrip(request *http.Request) (*http.Response, error) {
	response, err := s.transport.RoundTrip(request)
	path, isJSON := strings.CutPrefix(request.URL.EscapedPath(), "/api/v1")
	if err != nil || !isJSON {
		return response, err
	}
	body, err := io.ReadAll(response.Body)
	if err := errors.Join(err, response.Body.Close()); err != nil {
		return nil, err
	}
	response.Body = io.NopCloser(bytes.NewReader(body))
	if err := s.validate(path, request, response, body); err != nil {
		s.t.Errorf("%s %s: the answer %d is not as described: %.2000v", request.Method, path, response.StatusCode, err)
	}
	return response, nil
}

func (s *described) validate(path string, request *http.Request, response *http.Response, body []byte) error {
	s.validating.Lock()
	defer s.validating.Unlock()
	fits := func(pattern, segment string) bool { return pattern == segment || strings.HasPrefix(pattern, "{") }
	for pattern, item := range s.description.Paths.Map() {
		operation := item.GetOperation(request.Method)
		if operation == nil || !slices.EqualFunc(strings.Split(pattern, "/"), strings.Split(path, "/"), fits) {
			continue
		}
		return openapi3filter.ValidateResponse(request.Context(), &openapi3filter.ResponseValidationInput{
			RequestValidationInput: &openapi3filter.RequestValidationInput{Request: request, Route: &routers.Route{Spec: s.description, Operation: operation}},
			Status:                 response.StatusCode, Header: response.Header, Body: io.NopCloser(bytes.NewReader(body)),
		})
	}
	return errors.New("there is no such operation")
}

// refusedWith expects the client's error for a status.
func refusedWith(t *testing.T, err error, status gmsapi.Status) gmsapi.Error {
	t.Helper()
	refused, ok := errors.AsType[*gmsapi.Error](err)
	if !ok || !errors.Is(err, status) {
		t.Fatalf("got %v, want %v", err, status)
	}
	return *refused
}

func sameList[T comparable](t *testing.T, what string, got []T, want ...T) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Errorf("%s: %v, want %v", what, got, want)
	}
}

// createWith creates a group of some members through JSON.
func createWith(t *testing.T, c *gmsapi.Client, id string, users ...string) gmsapi.Group {
	t.Helper()
	wanted := gmsapi.NewGroup{ID: id}
	for _, user := range users {
		wanted.Members = append(wanted.Members, gmsapi.Member{ID: user})
	}
	g, _, err := c.CreateGroup(t.Context(), wanted)
	must(t, err)
	return g
}

func TestAPIChecksCredentialsBeforeAnythingElse(t *testing.T) {
	withDescribedServer(t, func(t *testing.T, s *described) {
		for pattern, item := range s.description.Paths.Map() {
			for method, operation := range item.Operations() {
				if operation.Security == nil {
					s.send(s.anonymous(), method, pattern+"?limit=x", "{").is(t, 401).hasType(t, "application/problem+json")
				}
			}
		}
		s.send(s.as(owner), "POST", "/import", "{").is(t, 403)
		s.send(s.as(owner), "GET", "/export", "").is(t, 403)
	})
}

func TestAPISaysWhatIsWrongWithARequest(t *testing.T) {
	withDescribedServer(t, func(t *testing.T, s *described) {
		c, entry := s.as(owner), "/groups/"+fire+"/members/"+userA
		defer c.unchanged(t, s.create(t, group{id: fire}))(t)
		for body, said := range map[string]string{
			`{"prority": 1}`:       "prority",
			`{"priority": "high"}`: `\"priority\" must be a whole number`,
			"{\"name\": \"\xe9\"}": `\"name\" is not UTF-8`,
			`{} {}`:                "goes on",
			`{}}`:                  "goes on",
			`{"name": `:            "ends before",
			`{name: 1}`:            "not JSON",
			`null`:                 "object",
			`{"id": "sip:b@c"}`:    "path",
		} {
			s.send(c, "PUT", entry, body).is(t, 400).contains(t, said)
		}
		s.send(c, "PUT", entry, `{"name": "`+strings.Repeat("a", 5000)+`"}`).is(t, 413)
		s.send(c.with("Content-Type", "text/xml"), "PUT", entry, "{}").is(t, 415)
		s.send(c.with("If-Match", `"other"`), "PUT", entry, "").is(t, 412)
		s.send(c, "PUT", "/groups/"+police+"/members/"+userA, "").is(t, 404)
		s.send(s.as(stranger), "PUT", entry, "").is(t, 403)
		for _, path := range []string{"/groups?limit=0", "/groups?service=fax", "/groups?member=%zz", "/history", "/groups/" + fire + "/history/x"} {
			s.send(c, "GET", path, "").is(t, 400)
		}
		s.send(c, "POST", "/groups/"+fire+"/restore", "{}").is(t, 400).contains(t, "revision")
	}, "--max-document-bytes", "4096")
}

func TestAPIRefusesAnotherSitesFormUnderAnAssertedIdentity(t *testing.T) {
	withDescribedServer(t, func(t *testing.T, s *described) {
		c, body := s.anonymous().with("X-3GPP-Asserted-Identity", `"`+owner+`"`), `{"id": "`+fire+`"}`
		s.send(c.with("Sec-Fetch-Site", "cross-site"), "POST", "/groups", body).is(t, 403)
		s.send(c, "POST", "/groups", body).is(t, 201)
	}, "--trusted-proxy", "127.0.0.1/32")
}

func TestAPITakesWhatCurlSends(t *testing.T) {
	withDescribedServer(t, func(t *testing.T, s *described) {
		c, entry := s.as(owner).with("Content-Type", "application/x-www-form-urlencoded"), "/groups/"+fire+"/members/tel:+4412345"
		s.send(c, "POST", "/groups", `{"id": "`+fire+`"}`).is(t, 201).hasHeader(t, "Location", "/api/v1/groups/"+fire)
		s.send(s.as(owner), "PUT", entry, "").is(t, 201)
		s.send(c.with("Content-Type", "application/merge-patch+json"), "PUT", entry, `{"priority": 3}`).is(t, 200).contains(t, `"priority":3`)
		s.send(c, "GET", "/groups?member=tel:+4412345", "").is(t, 200).contains(t, fire)
		s.send(c, "GET", "/groups?member=sip:a@b;user=phone", "").is(t, 200).lacks(t, fire)

		known := s.send(c, "GET", "/settings", "").is(t, 200).contains(t, "on-network-group-priority").etag()
		s.send(c.with("If-None-Match", known), "GET", "/settings", "").is(t, 304)
		s.send(c, "PATCH", "/groups/"+fire+"/settings", `{"on-network-group-priority": 7}`).is(t, 200)
		s.send(c, "GET", "/groups/"+fire+"/settings", "").is(t, 200).contains(t, `"on-network-group-priority":7`)
		s.send(c, "PATCH", "/groups/"+fire+"/settings", `{"on-network-group-priority": null}`).is(t, 200).lacks(t, "group-priority")
	})
}

func TestAPIAnswersOfUsersTemplatesAndTheSiteAreAsDescribed(t *testing.T) {
	withDescribedServer(t, func(t *testing.T, s *described) {
		const user = "/users/" + userA
		s.create(t, group{id: fire, rules: rule("r", "", join, "allow-MCPTT-emergency-call")})
		s.create(t, group{id: police})
		for _, step := range []struct {
			method, path, body string
			status             int
			says               string
		}{
			{"GET", "/site", "", 200, "gms init"},
			{"POST", "/init", `{"domain": "` + domain + `"}`, 200, `"owner":"` + owner},
			{"PATCH", "/site", `{"plmn": "23415"}`, 200, "23415"},
			{"PUT", "/templates/quiet", `{"rights": []}`, 201, `"rights":[]`},
			{"GET", "/templates/quiet", "", 200, `"default":false`},
			{"GET", "/templates", "", 200, "allow-regroup"},
			{"POST", "/import", `{"rows": [{"group": "` + fire + `", "member": "user-a", "template": "quiet"}]}`, 200, userA},
			{"GET", "/groups/" + fire + "/permissions/" + userA, "", 200, `"element": "allow-emergency-group-call"`},
			{"PUT", "/users/" + userB, "", 201, `"groups":[]`},
			{"GET", "/users?limit=1", "", 200, `"next"`},
			{"GET", "/users?q=nobody", "", 200, `"users":[]`},
			{"PUT", user + "/suspension", `{"reason": "stolen"}`, 200, "stolen"},
			{"GET", "/groups/" + fire + "/permissions/" + userA, "", 200, `"reason": "suspended"`},
			{"POST", user + "/move", `{"from": "` + fire + `", "to": "` + police + `"}`, 200, police},
			{"GET", user, "", 200, `"template":"quiet"`},
			{"DELETE", user + "/suspension", "", 204, ""},
			{"DELETE", user, "", 204, ""},
			{"DELETE", "/templates/quiet", "", 204, ""},
		} {
			s.send(s.asAdmin(), step.method, step.path, step.body).is(t, step.status).contains(t, step.says)
		}
	})
}
