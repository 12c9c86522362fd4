package groupedit

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"slices"

	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmledit"
)

func isNull(raw json.RawMessage) bool {
	raw = bytes.TrimSpace(raw)
	return len(raw) == 0 || string(raw) == "null"
}

// decode returns the element that a JSON value stands for, or false if it stands for none.
func (e *editor) decode(path string, raw json.RawMessage, row *schema.Element) (xmledit.Piece, bool) {
	p, t := xmledit.Piece{Name: row.Name}, row.Type
	if isNull(raw) {
		return p, false
	}
	switch fields := fieldsOf(t); {
	case t.Value != nil:
		p.Text = e.decodeValue(path, raw, t.Value)
	case len(fields) == 0:
		return p, e.decodeValue(path, raw, schema.Boolean) == "true"
	case t.Repeat > 0:
		for i, round := range e.decodeArray(path, raw) {
			e.decodeObject(&p, fmt.Sprintf("%s[%d]", path, i), round, fields)
		}
	case kindOf(t) == kindStructure:
		e.decodeObject(&p, path, raw, fields)
	default:
		e.decodeField(&p, path, raw, fields[0])
		// Where the schema wants an item, an empty array can only mean no element.
		return p, !fields[0].required || len(p.Attrs)+len(p.Children) > 0
	}
	return p, true
}

func (e *editor) decodeObject(p *xmledit.Piece, path string, raw json.RawMessage, fields []field) {
	var object map[string]json.RawMessage
	if json.Unmarshal(raw, &object) != nil {
		e.wrongType(path, raw, wantObject(fields))
		return
	}
	names := fieldNames(fields)
	for _, name := range slices.Sorted(maps.Keys(object)) {
		if !slices.Contains(names, name) {
			e.Fail(unknown(path, "field", name, names))
			return
		}
	}
	for _, f := range fields {
		if value := object[f.name]; !isNull(value) {
			e.decodeField(p, path+"."+f.name, value, f)
		} else if f.required {
			e.Refuse("%s needs %s", path, f.name)
		}
	}
}

func (e *editor) decodeField(p *xmledit.Piece, path string, raw json.RawMessage, f field) {
	switch {
	case f.element == nil:
		*p = p.With(f.name, e.decodeValue(path, raw, f.value))
	case f.repeated:
		for i, item := range e.decodeArray(path, raw) {
			itemPath := fmt.Sprintf("%s[%d]", path, i)
			child, ok := e.decode(itemPath, item, f.element)
			if !ok {
				e.wrongType(itemPath, item, wantOf(f.element.Type))
			}
			p.Children = append(p.Children, child)
		}
	default:
		if child, ok := e.decode(path, raw, f.element); ok {
			p.Children = append(p.Children, child)
		}
	}
}

func (e *editor) decodeArray(path string, raw json.RawMessage) []json.RawMessage {
	var items []json.RawMessage
	if json.Unmarshal(raw, &items) != nil {
		e.wrongType(path, raw, "an array")
	}
	return items
}

// decodeValue returns a simple value in its standard form.
func (e *editor) decodeValue(path string, raw json.RawMessage, v *schema.Value) string {
	var text string
	isString := json.Unmarshal(raw, &text) == nil
	text = e.CheckText(path, text)
	if !isString {
		text = string(bytes.TrimSpace(raw))
	}
	switch kind := kindOfValue(v); {
	case kind == kindBoolean:
		if isString || text != "true" && text != "false" {
			e.wrongType(path, raw, v.Want)
		}
	case kind == kindInteger:
		digits, ok := integer(text)
		if !ok {
			e.wrongType(path, raw, v.Want)
		}
		return digits
	case !isString:
		e.wrongType(path, raw, v.Want+", as a string")
	case v.Respell != nil && !v.Valid(text) && v.Valid(v.Respell(text)):
		return v.Respell(text)
	}
	return text
}

func (e *editor) wrongType(path string, raw json.RawMessage, want string) {
	e.Refuse("%s is %.80s; it must be %s", path, []byte(raw), want)
}
