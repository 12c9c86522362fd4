package xcap

import (
	"net/http"
	"strings"

	"github.com/mcx-gms/gms/internal/refusal"
)

// Preconditions are a request's If-Match and If-None-Match headers. One ETag
// covers a document and all its nodes (RFC 4825 §8.5).
type Preconditions struct {
	IfMatch, IfNoneMatch []string
}

// PreconditionsOf returns a request's preconditions.
func PreconditionsOf(r *http.Request) Preconditions {
	return Preconditions{IfMatch: r.Header["If-Match"], IfNoneMatch: r.Header["If-None-Match"]}
}

// Check tests a write's preconditions against the current version, which is nil if there is none.
func (p Preconditions) Check(current *Version) error {
	switch {
	case p.IfMatch != nil && current == nil:
		return refusal.PreconditionFailed.New("If-Match names a document, but there is none")
	case p.IfMatch != nil && !listsETag(p.IfMatch, current.ETag, true):
		return refusal.PreconditionFailed.New("the document has changed since the ETag in If-Match; read it again")
	case p.IfMatch != nil && !listsETag(p.IfMatch, current.ETag, false):
		return refusal.PreconditionFailed.New("the ETag in If-Match is current but weak, as a compressing proxy makes it; send it without W/")
	case current != nil && listsETag(p.IfNoneMatch, current.ETag, true):
		return refusal.PreconditionFailed.New("the document exists, and If-None-Match rules that out")
	}
	return nil
}

// CheckRead tests a read's preconditions against an ETag, and reports whether
// the reader has that version already.
func (p Preconditions) CheckRead(etag string) (notModified bool, err error) {
	if err := (Preconditions{IfMatch: p.IfMatch}).Check(&Version{ETag: etag}); err != nil {
		return false, err
	}
	return listsETag(p.IfNoneMatch, etag, true), nil
}

// listsETag takes tags with or without quotes, since NOTIFY gives them without.
// It ignores a suffix such as -gzip, which a compressing proxy adds.
func listsETag(headers []string, etag string, weakToo bool) bool {
	for _, header := range headers {
		for tag := range strings.SplitSeq(header, ",") {
			tag, weak := strings.CutPrefix(strings.TrimSpace(tag), "W/")
			bare, _, _ := strings.Cut(Unquote(tag), "-")
			if tag == "*" || bare == etag && (weakToo || !weak) {
				return true
			}
		}
	}
	return false
}

// Quote returns an ETag as a header carries it.
func Quote(etag string) string { return `"` + etag + `"` }

// Unquote is the reverse of Quote.
func Unquote(etag string) string { return strings.Trim(etag, `"`) }
