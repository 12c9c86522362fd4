package e2e

import (
	"crypto/sha256"
	"fmt"
	"net/http"
	"net/url"
	"reflect"
	"strings"
	"testing"
	"time"

	gmsapi "github.com/mcx-gms/gms/api/client"
)

// storedContents is what a release itself answered about a database that it wrote. Bodies are
// SHA-256 digests. Files of every release are read into it, so no field may change its name or meaning.
type storedContents struct {
	Documents []storedDocument
	// Searches are the IDs of the groups that each query finds.
	Searches     []storedSearch
	Decisions    []storedDecision
	Subscription storedSubscription
}

type storedDocument struct {
	// Path is below the XCAP root.
	Path string
	// ETag and Body are "" if it was deleted.
	ETag, Body string
	Revisions  []storedRevision
}

type storedRevision struct {
	Revision             int64
	At                   time.Time
	By, Kind, ETag, Body string
}

type storedSearch struct {
	Member, Text, Service string
	Groups                []string
}

type storedDecision struct {
	Group, User, Action string
	Decision            decision
}

// storedSubscription is a subscriber's side of a dialog. It follows one group, and last heard of ETag.
type storedSubscription struct {
	Address, CallID, To string
	CSeq, Notified      int
	Group, ETag         string
}

func digestOf(text string) string { return fmt.Sprintf("%x", sha256.Sum256([]byte(text))) }

func (s *server) adminAPI(t *testing.T) *gmsapi.Client {
	t.Helper()
	token, err := s.token(admin, "admin")
	must(t, err)
	return gmsapi.New(s.url, token, gmsapi.WithHTTPClient(&http.Client{Transport: s.transport, Timeout: patience}))
}

func (s *server) storedDocument(t *testing.T, path string) storedDocument {
	t.Helper()
	api, document := s.adminAPI(t), storedDocument{Path: path}
	if a := s.asAdmin().get("/xcap-root/" + path); a.status != http.StatusNotFound {
		document.ETag, document.Body = a.is(t, 200).etag(), digestOf(a.body)
	}
	history, err := api.History(t.Context(), path, 0, 0)
	must(t, err)
	for _, r := range history.Revisions {
		revision := storedRevision{Revision: r.Revision, At: r.At.UTC(), By: r.By, Kind: r.Kind, ETag: r.ETag}
		if r.ETag != "" {
			past := s.asAdmin().get(fmt.Sprintf("/api/v1/history/%d?document=%s", r.Revision, url.QueryEscape(path))).is(t, 200)
			revision.Body = digestOf(past.hasHeader(t, "ETag", strings.Trim(r.ETag, `"`)).body)
		}
		document.Revisions = append(document.Revisions, revision)
	}
	return document
}

func (s *server) storedSearch(t *testing.T, search storedSearch) storedSearch {
	t.Helper()
	page, err := s.adminAPI(t).Groups(t.Context(), gmsapi.GroupQuery{Member: search.Member, Text: search.Text, Service: search.Service})
	must(t, err)
	search.Groups = nil
	for _, g := range page.Groups {
		search.Groups = append(search.Groups, g.ID)
	}
	return search
}

func (s *server) storedDecision(t *testing.T, d storedDecision) storedDecision {
	t.Helper()
	d.Decision = s.asAdmin().permissions(t, d.Group, d.User).Actions[d.Action]
	return d
}

func asReleased[T storedDocument | storedSearch | storedDecision | map[string]string](t *testing.T, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("this build gives\n%+v\nand the release gave\n%+v", got, want)
	}
}

func (s *server) findsAndDecidesAs(t *testing.T, want storedContents) {
	t.Helper()
	for _, search := range want.Searches {
		asReleased(t, s.storedSearch(t, search), search)
	}
	for _, d := range want.Decisions {
		asReleased(t, s.storedDecision(t, d), d)
	}
}
