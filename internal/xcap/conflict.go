package xcap

import (
	"encoding/xml"
	"errors"
	"fmt"
	"slices"

	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// ErrorNamespace is that of a 409's body.
const ErrorNamespace = "urn:ietf:params:xml:ns:xcap-error"

// Condition is the reason for a 409 (RFC 4825 §11).
type Condition string

// The conditions.
const (
	NoParent              Condition = "no-parent"
	NotWellFormed         Condition = "not-well-formed"
	NotXMLFrag            Condition = "not-xml-frag"
	NotXMLAttValue        Condition = "not-xml-att-value"
	NotUTF8               Condition = "not-utf-8"
	CannotInsert          Condition = "cannot-insert"
	CannotDelete          Condition = "cannot-delete"
	SchemaValidationError Condition = "schema-validation-error"
	UniquenessFailure     Condition = "uniqueness-failure"
	ConstraintFailure     Condition = "constraint-failure"
)

// Conflict is a 409.
type Conflict struct {
	Condition Condition
	// Phrase says what and where.
	Phrase string
	// Line is where in the document or the body the cause is, or 0.
	Line int
	// Field selects the value that is not unique, and is not percent-encoded. Alternative is a free value.
	Field, Alternative string
	// moreFields select the other values that are not unique.
	moreFields []string

	// The closest ancestor of a NoParent is the folder, the document, or an element in it.
	inDocument bool
	ancestor   string
}

// New returns a conflict of this condition.
func (c Condition) New(format string, args ...any) *Conflict {
	return &Conflict{Condition: c, Phrase: fmt.Sprintf(format, args...)}
}

func (c *Conflict) Error() string { return c.Phrase }

// Unwrap makes a conflict a refusal, for the interfaces that have no XCAP error conditions.
func (c *Conflict) Unwrap() error { return refusal.Conflict.New("%s", c.Phrase) }

// Unparsed returns the conflict for text that xmldoc refuses.
func Unparsed(err error, ifMalformed Condition) *Conflict {
	conflict := ifMalformed.New("%v", err)
	refused, ok := errors.AsType[*xmldoc.Error](err)
	if !ok {
		return conflict
	}
	conflict.Line = refused.Line
	switch refused.Fault {
	case xmldoc.NotUTF8:
		conflict.Condition = NotUTF8
	case xmldoc.OverLimit:
		conflict.Condition = ConstraintFailure
	}
	return conflict
}

var problemConditions = map[schema.Kind]Condition{
	schema.Invalid:    SchemaValidationError,
	schema.Constraint: ConstraintFailure,
	schema.NotUnique:  UniquenessFailure,
}

// Rejected returns the conflict for a problem that refuses a document. Given all the
// document's problems, a uniqueness failure names each field that is not unique (RFC 4825 §11.1).
func Rejected(doc *xmldoc.Document, p schema.Problem, all ...schema.Problem) *Conflict {
	conflict := &Conflict{Condition: problemConditions[p.Kind], Phrase: Describe(doc, p), Field: p.Field, Alternative: p.Alternative}
	if doc != nil {
		conflict.Line, _ = doc.Position(p.Offset)
	}
	for _, other := range all {
		if other.Kind == schema.NotUnique && other.Field != p.Field && !slices.Contains(conflict.moreFields, other.Field) {
			conflict.moreFields = append(conflict.moreFields, other.Field)
		}
	}
	return conflict
}

// Describe says what a problem is, and where in a document unless that is nil.
func Describe(doc *xmldoc.Document, p schema.Problem) string {
	if doc == nil {
		return p.Message
	}
	line, column := doc.Position(p.Offset)
	return fmt.Sprintf("%s (line %d, column %d)", p.Message, line, column)
}

// body writes the xcap-error document for a request to an address.
func (c *Conflict) body(root string, a Address) string {
	var content string
	switch c.Condition {
	case NoParent:
		content = "<ancestor>" + xmldoc.Escape(root+"/"+c.ancestorPath(a)) + "</ancestor>"
	case UniquenessFailure:
		content = existsElement(c.Field, c.Alternative)
		for _, field := range c.moreFields {
			content += existsElement(field, "")
		}
	}
	end := "/>"
	if content != "" {
		end = ">" + content + "</" + string(c.Condition) + ">"
	}
	return xml.Header + `<xcap-error xmlns="` + ErrorNamespace + `">` +
		"<" + string(c.Condition) + ` phrase="` + xmldoc.Escape(c.Phrase) + `"` + end + "</xcap-error>\n"
}

// existsElement percent-encodes the field, which is a relative URI (RFC 4825 §11.1).
func existsElement(field, alternative string) string {
	var content string
	if alternative != "" {
		content = "<alt-value>" + xmldoc.Escape(alternative) + "</alt-value>"
	}
	return `<exists field="` + xmldoc.Escape(escapePath(field)) + `">` + content + "</exists>"
}

func (c *Conflict) ancestorPath(a Address) string {
	switch {
	case !c.inDocument:
		return Ref{AUID: a.AUID, XUI: a.XUI}.Path()
	case c.ancestor == "":
		return a.Path()
	case a.query == "":
		return a.Path() + "/~~/" + escapePath(c.ancestor)
	default:
		return a.Path() + "/~~/" + escapePath(c.ancestor) + "?" + escapePath(a.query)
	}
}
