package client

import (
	"cmp"
	"encoding/json"
	"encoding/xml"
	"io"
	"mime"
	"net/http"
	"strings"
)

// Error is a refusal by the server.
type Error struct {
	Status int
	// Message says what was wrong, in the server's words.
	Message string
	// Condition is XCAP's name for a 409, such as constraint-failure.
	Condition string
	// Alternative is a free group ID, if the one sent was taken.
	Alternative string
	// Problems are the faults for which an import was refused.
	Problems []Problem
}

// Status matches each Error of one HTTP status: errors.Is(err, client.ErrNotFound).
type Status int

// The refusals that callers most often tell apart.
const (
	ErrNotModified        Status = http.StatusNotModified
	ErrBadRequest         Status = http.StatusBadRequest
	ErrUnauthorized       Status = http.StatusUnauthorized
	ErrForbidden          Status = http.StatusForbidden
	ErrNotFound           Status = http.StatusNotFound
	ErrConflict           Status = http.StatusConflict
	ErrPreconditionFailed Status = http.StatusPreconditionFailed
	ErrTooManyRequests    Status = http.StatusTooManyRequests
	ErrUnavailable        Status = http.StatusServiceUnavailable
)

func (s Status) Error() string { return http.StatusText(int(s)) }

func (e *Error) Error() string { return e.Message }

// Is reports whether target is the error's Status.
func (e *Error) Is(target error) bool { return target == Status(e.Status) }

func errorOf(response *http.Response) *Error {
	e := &Error{Status: response.StatusCode}
	body, _ := io.ReadAll(io.LimitReader(response.Body, 256<<20)) // the status says enough without it
	switch mediaType, _, _ := mime.ParseMediaType(response.Header.Get("Content-Type")); mediaType {
	case "application/problem+json":
		var problem struct {
			Detail, Condition, Alternative string
			Problems                       []Problem
		}
		if json.Unmarshal(body, &problem) == nil {
			e.Message, e.Condition, e.Alternative, e.Problems = problem.Detail, problem.Condition, problem.Alternative, problem.Problems
		}
	case "application/xcap-error+xml":
		var conflict struct {
			Condition struct {
				XMLName     xml.Name
				Phrase      string `xml:"phrase,attr"`
				Alternative string `xml:"exists>alt-value"`
			} `xml:",any"`
		}
		if c := &conflict.Condition; xml.Unmarshal(body, &conflict) == nil {
			e.Message, e.Condition, e.Alternative = c.Phrase, c.XMLName.Local, c.Alternative
		}
	case "text/plain":
		e.Message = strings.TrimSpace(string(body))
	}
	e.Message = cmp.Or(e.Message, "the server answered "+response.Status)
	return e
}
