package xcap

import (
	"io"
	"net/http"
	"strconv"
	"strings"

	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// ReadBody returns a request's body, if it has a media type and is within a limit.
func ReadBody(r *http.Request, mediaType string, maxBytes int) (string, error) {
	sent, _, _ := strings.Cut(r.Header.Get("Content-Type"), ";")
	if !strings.EqualFold(strings.TrimSpace(sent), mediaType) {
		return "", refusal.WrongMediaType.New("the Content-Type is %.80q; here it must be %s", sent, mediaType)
	}
	if coding := r.Header.Get("Content-Encoding"); coding != "" && !strings.EqualFold(coding, "identity") {
		return "", refusal.WrongMediaType.New("the Content-Encoding is %.80q; send the body as it is", coding)
	}
	var body strings.Builder
	if r.ContentLength <= int64(maxBytes) {
		// Past the first 32 KiB, memory follows the bytes that arrive, not the length that is claimed.
		body.Grow(int(min(max(r.ContentLength, 0), 32<<10)))
		buffer := make([]byte, min(max(r.ContentLength+1, 512), 8<<10))
		if _, err := io.CopyBuffer(&body, io.LimitReader(r.Body, int64(maxBytes)+1), buffer); err != nil {
			return "", refusal.BadRequest.New("the body did not arrive whole").Unless(err)
		}
	}
	if max(r.ContentLength, int64(body.Len())) > int64(maxBytes) {
		return "", refusal.TooLarge.New("the body is over the limit of %d bytes", maxBytes)
	}
	return body.String(), nil
}

// SetHeaders puts an ETag and warnings on an answer.
func SetHeaders(w http.ResponseWriter, written Written) {
	if written.ETag != "" {
		w.Header().Set("ETag", Quote(written.ETag))
	}
	for _, warning := range written.Warnings {
		w.Header().Add("Warning", "299 gms "+strconv.QuoteToASCII(warning))
	}
}

// ParseDocument returns a document, or the conflict that says why a text is none or is over a limit.
func ParseDocument(text string, limits xmldoc.Limits) (*xmldoc.Document, error) {
	doc, err := xmldoc.Parse(text, limits)
	if err != nil {
		return nil, Unparsed(err, NotWellFormed)
	}
	return doc, nil
}
