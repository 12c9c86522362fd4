package groupedit

import (
	"strings"

	"github.com/mcx-gms/gms/internal/xml/schema"
)

// The kinds of JSON value that stand for the types of the element table.
const (
	kindFlag      = "flag"
	kindBoolean   = "boolean"
	kindInteger   = "integer"
	kindDuration  = "duration"
	kindHex       = "hex"
	kindText      = "text"
	kindList      = "list"
	kindStructure = "structure"
)

// field is an attribute or a child element of a structured type.
type field struct {
	name     string
	element  *schema.Element // nil for an attribute
	value    *schema.Value   // of an attribute
	repeated bool
	required bool
}

// fieldsOf returns what a type declares, less its extensions.
func fieldsOf(t *schema.Type) []field {
	if t.Value != nil {
		return nil
	}
	var fields []field
	for _, a := range t.Attributes {
		fields = append(fields, field{name: a.Name.Local, value: a.Value, required: a.Required})
	}
	for _, slot := range t.Content {
		for _, e := range slot.Elements {
			if e.Name != anyExt {
				fields = append(fields, field{name: e.Name.Local, element: e, repeated: slot.Max > 1, required: slot.Min > 0 && len(slot.Elements) == 1})
			}
		}
	}
	return fields
}

// kindOf gives a type of one field the kind of that field, so that encodings are an array of names.
func kindOf(t *schema.Type) string {
	switch fields := fieldsOf(t); {
	case t.Value != nil:
		return kindOfValue(t.Value)
	case len(fields) == 0:
		return kindFlag
	case t.Repeat > 0, len(fields) == 1 && fields[0].repeated:
		return kindList
	case len(fields) == 1 && fields[0].element == nil:
		return kindOfValue(fields[0].value)
	}
	return kindStructure
}

// kindOfValue tells simple types apart by what they accept, since the table gives them no names.
func kindOfValue(v *schema.Value) string {
	switch {
	case v.Valid == nil, v.Valid("x"):
		return kindText
	case v.Valid("true"):
		return kindBoolean
	case v.Valid("PT1S"):
		return kindDuration
	case v.Valid("01") && !v.Valid("001"):
		return kindHex
	case strings.Contains(v.Want, "number"):
		return kindInteger
	}
	return kindText
}

// wantOf completes "it must be …".
func wantOf(t *schema.Type) string {
	fields := fieldsOf(t)
	switch kind := kindOf(t); {
	case t.Value != nil:
		return t.Value.Want
	case kind == kindFlag:
		return schema.Boolean.Want
	case t.Repeat > 0:
		return "an array, each item " + wantObject(fields)
	case kind == kindList:
		return "an array, each item " + wantOf(fields[0].element.Type)
	case kind == kindStructure:
		return wantObject(fields)
	}
	return fields[0].value.Want
}

func wantObject(fields []field) string {
	return "an object with " + strings.Join(fieldNames(fields), ", ")
}

func fieldNames(fields []field) []string {
	var names []string
	for _, f := range fields {
		names = append(names, f.name)
	}
	return names
}
