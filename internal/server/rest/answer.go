package rest

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"io"
	"log/slog"
	"net/http"
	"strconv"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/importer"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/xcap"
)

const jsonType = "application/json"

// problem is an error as RFC 9457 writes it.
type problem struct {
	Title       string           `json:"title"`
	Status      int              `json:"status"`
	Detail      string           `json:"detail"`
	Condition   xcap.Condition   `json:"condition,omitempty"`
	Alternative string           `json:"alternative,omitempty"`
	Problems    []client.Problem `json:"problems,omitempty"`
}

// Refuse answers with an error.
func Refuse(w http.ResponseWriter, r *http.Request, log *slog.Logger, err error) {
	refused := refusal.Prepare(w, r, log, err)
	status := refused.Kind.Status()
	p := problem{Title: http.StatusText(status), Status: status, Detail: refused.Message}
	if conflict, ok := errors.AsType[*xcap.Conflict](err); ok {
		p.Condition, p.Alternative = conflict.Condition, conflict.Alternative
	}
	if faults, ok := errors.AsType[*importer.Error](err); ok {
		p.Problems = faults.Problems
	}
	body, _ := encode(p) // it holds only strings and a number
	send(w, status, "application/problem+json", body)
}

// newEncoder leaves the angle brackets of XML readable.
func newEncoder(w io.Writer) *json.Encoder {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	return encoder
}

func encode[T any](value T) ([]byte, error) {
	var body bytes.Buffer
	err := newEncoder(&body).Encode(value)
	return body.Bytes(), err
}

// answerWrite answers a write with what it made.
func answerWrite[T any](w http.ResponseWriter, created bool, written xcap.Written, value T) error {
	body, err := encode(value)
	if err != nil {
		return err
	}
	status := http.StatusOK
	if created {
		status = http.StatusCreated
	}
	xcap.SetHeaders(w, written)
	send(w, status, jsonType, body)
	return nil
}

// answerRemoval answers a write that leaves nothing to show.
func answerRemoval(w http.ResponseWriter, written xcap.Written) {
	xcap.SetHeaders(w, written)
	w.WriteHeader(http.StatusNoContent)
}

// answerRead answers with a part of a document, under the document's ETag.
func answerRead[T any](w http.ResponseWriter, r request, etag string, value T) error {
	body, err := encode(value)
	if err != nil {
		return err
	}
	return sendUnlessKnown(w, r, etag, jsonType, body)
}

// answerList answers with what is no part of one document.
func answerList[T any](w http.ResponseWriter, r request, value T) error {
	body, err := encode(value)
	if err != nil {
		return err
	}
	return sendUnlessKnown(w, r, digest(body), jsonType, body)
}

func digest(body []byte) string {
	sum := sha256.Sum256(body)
	return hex.EncodeToString(sum[:12])
}

func sendUnlessKnown(w http.ResponseWriter, r request, etag, mediaType string, body []byte) error {
	known, err := xcap.PreconditionsOf(r.Request).CheckRead(etag)
	if err != nil {
		return err
	}
	xcap.SetHeaders(w, xcap.Written{ETag: etag})
	w.Header().Add("Vary", "Accept-Encoding")
	if known {
		w.WriteHeader(http.StatusNotModified)
	} else {
		send(w, http.StatusOK, mediaType, r.compressor.Encode(w, r.Request, "", body))
	}
	return nil
}

func send(w http.ResponseWriter, status int, mediaType string, body []byte) {
	w.Header().Set("Content-Type", mediaType)
	w.Header().Set("Content-Length", strconv.Itoa(len(body)))
	w.Header().Set("X-Content-Type-Options", "nosniff")
	w.WriteHeader(status)
	_, _ = w.Write(body) // it fails only if the client has gone
}

// orEmpty makes a list [] rather than null.
func orEmpty[T any](list []T) []T {
	if list == nil {
		return []T{}
	}
	return list
}
