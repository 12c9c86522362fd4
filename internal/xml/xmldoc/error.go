package xmldoc

import "fmt"

// Fault is the kind of reason for which a text is refused.
type Fault int

// The faults that XCAP tells apart.
const (
	Malformed Fault = iota
	NotUTF8
	OverLimit
)

// Error says why and where a text is refused.
type Error struct {
	Fault        Fault
	Line, Column int
	Message      string
}

func (e *Error) Error() string {
	return fmt.Sprintf("%s (line %d, column %d)", e.Message, e.Line, e.Column)
}

func errorAt(text string, offset int, fault Fault, message string) *Error {
	line, column := Position(text, offset)
	return &Error{Fault: fault, Line: line, Column: column, Message: message}
}
