package refusal

import (
	"errors"
	"fmt"
)

// Kind is a class of refusal. As an error it matches every refusal of the
// class: errors.Is(err, refusal.NotFound).
type Kind string

// The kinds of refusal.
const (
	BadRequest         Kind = "bad request"
	NoCredentials      Kind = "no credentials"
	InvalidToken       Kind = "invalid token"
	InsufficientScope  Kind = "insufficient scope"
	Forbidden          Kind = "forbidden"
	NotFound           Kind = "not found"
	MethodNotAllowed   Kind = "method not allowed"
	TooSlow            Kind = "too slow"
	Conflict           Kind = "conflict"
	PreconditionFailed Kind = "precondition failed"
	TooLarge           Kind = "too large"
	AddressTooLong     Kind = "address too long"
	WrongMediaType     Kind = "wrong media type"
	TooMany            Kind = "too many"
	Unavailable        Kind = "unavailable"
	Internal           Kind = "internal error"
)

func (k Kind) Error() string { return string(k) }

// New returns a refusal of this kind. The message is shown to the caller.
func (k Kind) New(format string, args ...any) *Error {
	return &Error{Kind: k, Message: fmt.Sprintf(format, args...)}
}

// Error is a refusal.
type Error struct {
	Kind    Kind
	Message string
	// Cause is for the log alone: it may hold a driver's message.
	Cause error

	overload bool
}

// Because records the cause and returns e.
func (e *Error) Because(cause error) *Error {
	e.Cause = cause
	return e
}

func (e *Error) Error() string {
	if e.Cause != nil {
		return e.Message + ": " + e.Cause.Error()
	}
	return e.Message
}

// Is reports whether target is the refusal's kind.
func (e *Error) Is(target error) bool { return target == e.Kind }

func (e *Error) Unwrap() error { return e.Cause }

// Unless returns the refusal in err if there is one, and otherwise e, caused by err.
func (e *Error) Unless(err error) *Error {
	if refused, ok := errors.AsType[*Error](err); ok {
		return refused
	}
	return e.Because(err)
}

// Of returns what the caller is told of err.
func Of(err error) *Error {
	if refused, ok := errors.AsType[*Error](err); ok {
		return refused
	}
	if kind, ok := errors.AsType[Kind](err); ok {
		return kind.New("%s", kind).Because(err)
	}
	return Internal.New("the server failed; its log has the cause").Because(err)
}
