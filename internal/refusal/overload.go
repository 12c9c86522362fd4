package refusal

import (
	"context"
	"errors"
	"log/slog"
)

// OverloadMessage is the message of every log line about overload, so that a log can limit them.
const OverloadMessage = "the server is overloaded"

// Overloaded returns an Unavailable refusal that says a queue or a budget is full. Nothing has failed.
func Overloaded(format string, args ...any) *Error {
	refused := Unavailable.New(format, args...)
	refused.overload = true
	return refused
}

// IsOverload reports whether err, or any of its causes, was made by Overloaded.
func IsOverload(err error) bool {
	refused, ok := errors.AsType[*Error](err)
	return ok && (refused.overload || IsOverload(refused.Cause))
}

// OverloadRecorder is a ResponseWriter that wants to know when Prepare refuses its request for overload.
type OverloadRecorder interface{ RecordOverload() }

// LogFault logs a fault of the server as an error with the given message, or overload as a warning.
func LogFault(ctx context.Context, log *slog.Logger, message string, err error, attributes ...any) {
	level := slog.LevelError
	if IsOverload(err) {
		level, message = slog.LevelWarn, OverloadMessage
	}
	log.Log(ctx, level, message, append(attributes, "error", err)...)
}
