package server

import (
	"net/http"
	"slices"
	"strings"
)

// withStrongIfMatch returns the request with each weak ETag of its If-Match made strong.
// gms gives out only strong ETags, so a weak one is the work of a proxy that compressed the answer,
// and still names one exact version. RFC 9110 §13.1.1 would have it never match.
func withStrongIfMatch(r *http.Request) *http.Request {
	const weakOpening = `W/"`
	isWeak := func(list string) bool { return strings.Contains(list, weakOpening) }
	if !slices.ContainsFunc(r.Header["If-Match"], isWeak) {
		return r
	}
	r = r.Clone(r.Context())
	for i, list := range r.Header["If-Match"] {
		r.Header["If-Match"][i] = strings.ReplaceAll(list, weakOpening, `"`)
	}
	return r
}
