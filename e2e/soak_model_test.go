//go:build unix

package e2e

import (
	"fmt"
	"net/http"

	"github.com/anishathalye/porcupine"
)

// soakCell is some groups that no operation links to any others, so that its history
// can be checked alone. Documents 0, 1 and 2 are plain groups. Document 3 regroups
// 0 and 1, and its rival 4 regroups 1 and 2.
type soakCell int

const (
	cellGroups    = 3
	cellDocuments = 5
	cellUsers     = 3
	cellPrefix    = "sip:cell-"
)

func (c soakCell) id(document int) string {
	return fmt.Sprintf("%s%d-%d@%s", cellPrefix, c, document, domain)
}

func cellConstituents(temporary int) [2]int {
	return [2]int{temporary - cellGroups, temporary - cellGroups + 1}
}

type soakVerb string

const (
	soakRead     soakVerb = "read"
	soakRename   soakVerb = "rename"
	soakRenameIf soakVerb = "rename if-match"
	soakPutEntry soakVerb = "put entry"
	soakRemove   soakVerb = "remove entry"
	soakForm     soakVerb = "form"
	soakTearDown soakVerb = "tear down"
)

type soakRequest struct {
	verb           soakVerb
	cell           soakCell
	document, user int
	// value is written by no other request.
	value   string
	ifMatch string
}

// changes is how many documents the request changes, if it succeeds.
func (r soakRequest) changes() int {
	switch r.verb {
	case soakRead:
		return 0
	case soakForm, soakTearDown:
		return 3
	default:
		return 1
	}
}

type soakResult struct {
	// doubt says why a write may or may not have happened. If it is set, nothing else is.
	doubt   soakDoubt
	status  int
	etag    string
	content soakContent
}

func (r soakResult) succeeded() bool { return r.status/100 == 2 }

type soakDoubt string

const (
	doubtTimedOut    soakDoubt = "timed out"
	doubtCutOff      soakDoubt = "connection lost"
	doubtUnconfirmed soakDoubt = "not confirmed"
)

// soakContent is all that the requests can change in a document.
type soakContent struct {
	exists bool
	name   string
	// entries holds each user's display name; "" for one who is no member.
	entries       [cellUsers]string
	regroupedInto string
}

type soakVersion struct {
	soakContent
	// etag is the last that a client was told. If outdated, the document has changed since.
	etag     string
	outdated bool
}

// admits reports whether the version may have an ETag, and from then on holds it to that.
func (v *soakVersion) admits(etag string) bool {
	fits := etag != "" && v.outdated == (etag != v.etag)
	v.etag, v.outdated = etag, false
	return fits
}

type cellState [cellDocuments]soakVersion

const firstName = "new"

func newCellState() (s cellState) {
	for i := range cellGroups {
		s[i] = soakVersion{soakContent: soakContent{exists: true, name: firstName}, outdated: true}
	}
	return s
}

// after is the specification: what one server with no faults does with a request.
func (s cellState) after(r soakRequest) (next cellState, status int) {
	d, status := &s[r.document], http.StatusOK
	mark := func(into string) {
		for _, i := range cellConstituents(r.document) {
			s[i].regroupedInto, s[i].outdated = into, true
		}
	}
	switch r.verb {
	case soakRead:
		if !d.exists {
			status = http.StatusNotFound
		}
		return s, status
	case soakRenameIf:
		// The sender was told its ETag before, so it cannot be that of a version which nobody has seen.
		if d.outdated || d.etag != r.ifMatch {
			return s, http.StatusPreconditionFailed
		}
		d.name = r.value
	case soakRename:
		d.name = r.value
	case soakPutEntry:
		if d.entries[r.user] == "" {
			status = http.StatusCreated
		}
		d.entries[r.user] = r.value
	case soakRemove:
		if d.entries[r.user] == "" {
			return s, http.StatusNotFound
		}
		d.entries[r.user] = ""
	case soakForm:
		if d.exists {
			return s, http.StatusConflict
		}
		if of := cellConstituents(r.document); s[of[0]].regroupedInto != "" || s[of[1]].regroupedInto != "" {
			return s, http.StatusForbidden
		}
		d.soakContent = soakContent{exists: true, name: r.value}
		mark(r.cell.id(r.document))
	case soakTearDown:
		if !d.exists {
			return s, http.StatusNotFound
		}
		d.soakContent = soakContent{}
		mark("")
	}
	d.outdated = true
	return s, status
}

// explaining returns the states that may follow, given what a request was told. There are none if it cannot have been told that.
func (s cellState) explaining(r soakRequest, got soakResult) []any {
	next, status := s.after(r)
	d := &next[r.document]
	switch {
	case got.doubt != "":
		return []any{s, next}
	case got.status != status,
		r.verb == soakRead && got.content != d.soakContent,
		got.succeeded() && d.exists && !d.admits(got.etag):
		return nil
	}
	return []any{next}
}

func cellModel() porcupine.Model {
	model := porcupine.NondeterministicModel{
		Init: func() []any { return []any{newCellState()} },
		Step: func(state, request, result any) []any {
			return state.(cellState).explaining(request.(soakRequest), result.(soakResult))
		},
		DescribeOperation: func(request, result any) string { return fmt.Sprintf("%v → %v", request, result) },
	}
	return model.ToModel()
}
