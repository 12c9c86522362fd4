package refusal

import (
	"log/slog"
	"net/http"
)

var statuses = map[Kind]int{
	BadRequest:         http.StatusBadRequest,
	NoCredentials:      http.StatusUnauthorized,
	InvalidToken:       http.StatusUnauthorized,
	InsufficientScope:  http.StatusForbidden,
	Forbidden:          http.StatusForbidden,
	NotFound:           http.StatusNotFound,
	MethodNotAllowed:   http.StatusMethodNotAllowed,
	TooSlow:            http.StatusRequestTimeout,
	Conflict:           http.StatusConflict,
	PreconditionFailed: http.StatusPreconditionFailed,
	TooLarge:           http.StatusRequestEntityTooLarge,
	AddressTooLong:     http.StatusRequestURITooLong,
	WrongMediaType:     http.StatusUnsupportedMediaType,
	TooMany:            http.StatusTooManyRequests,
	Unavailable:        http.StatusServiceUnavailable,
	Internal:           http.StatusInternalServerError,
}

// challenges are those of RFC 6750 §3.
var challenges = map[Kind]string{
	NoCredentials:     `Bearer realm="gms"`,
	InvalidToken:      `Bearer realm="gms", error="invalid_token"`,
	InsufficientScope: `Bearer realm="gms", error="insufficient_scope"`,
}

// Status returns the HTTP status of the kind.
func (k Kind) Status() int { return statuses[k] }

// IsOurFault reports whether the cause is the server, and not the request.
func (e *Error) IsOurFault() bool { return e.Kind.Status() >= http.StatusInternalServerError }

// Prepare sets the headers that go with an error, and logs it if the fault is
// the server's. The interface then writes the status and a body in its own format.
func Prepare(w http.ResponseWriter, r *http.Request, log *slog.Logger, err error) *Error {
	refused := Of(err)
	if challenge := challenges[refused.Kind]; challenge != "" {
		w.Header().Set("WWW-Authenticate", challenge)
	}
	if refused.Kind == Unavailable || refused.Kind == TooMany {
		w.Header().Set("Retry-After", "1")
	}
	if refused.IsOurFault() && r.Context().Err() == nil {
		LogFault(r.Context(), log, "request failed", err, "method", r.Method, "path", r.URL.Path)
	}
	if recorder, ok := w.(OverloadRecorder); ok && IsOverload(err) {
		recorder.RecordOverload()
	}
	w.Header().Set("X-Content-Type-Options", "nosniff")
	return refused
}
