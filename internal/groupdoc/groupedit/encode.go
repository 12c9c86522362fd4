package groupedit

import (
	"encoding/json"
	"regexp"
	"strconv"

	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// encode returns the JSON form of an element of a type.
func encode(n schema.Node, t *schema.Type) json.RawMessage {
	fields := fieldsOf(t)
	switch {
	case t.Value != nil:
		return encodeValue(n.Value(), t.Value)
	case len(fields) == 0:
		return json.RawMessage("true")
	case t.Repeat > 0:
		return encodeRepeats(n, fields)
	case kindOf(t) != kindStructure:
		return encodeField(n, fields[0])
	}
	object := map[string]json.RawMessage{}
	for _, f := range fields {
		if value := encodeField(n, f); value != nil && string(value) != "[]" {
			object[f.name] = value
		}
	}
	return marshal(object)
}

// encodeField returns nil for a single field that is absent.
func encodeField(n schema.Node, f field) json.RawMessage {
	if f.element == nil {
		if _, ok := n.Attribute(xmldoc.Name{Local: f.name}); !ok {
			return nil
		}
		return encodeValue(n.Attr(f.name), f.value)
	}
	items := []json.RawMessage{}
	for child := range n.All(f.element.Name) {
		items = append(items, encode(child, f.element.Type))
	}
	if f.repeated {
		return marshal(items)
	}
	if len(items) == 0 {
		return nil
	}
	return items[0]
}

// encodeRepeats makes an object of each round of a sequence that repeats.
func encodeRepeats(n schema.Node, fields []field) json.RawMessage {
	var rounds []map[string]json.RawMessage
	for child := range n.Children() {
		for i, f := range fields {
			if f.element == nil || f.element.Name != child.Name() {
				continue
			}
			if i == 0 || len(rounds) == 0 {
				rounds = append(rounds, map[string]json.RawMessage{})
			}
			rounds[len(rounds)-1][f.name] = encode(child, f.element.Type)
		}
	}
	return marshal(rounds)
}

func encodeValue(text string, v *schema.Value) json.RawMessage {
	switch kindOfValue(v) {
	case kindBoolean:
		return json.RawMessage(strconv.FormatBool(schema.IsTrue(text)))
	case kindInteger:
		if digits, ok := integer(text); ok {
			return json.RawMessage(digits)
		}
	}
	return marshal(text)
}

var integerSyntax = regexp.MustCompile(`^(?:\+|(-))?0*(\d+)(?:\.0+)?$`)

// integer returns the plain form of a whole number of any size.
func integer(text string) (string, bool) {
	parts := integerSyntax.FindStringSubmatch(text)
	if parts == nil {
		return "", false
	}
	if parts[2] == "0" {
		return "0", true
	}
	return parts[1] + parts[2], true
}

func marshal[T string | []json.RawMessage | map[string]json.RawMessage | []map[string]json.RawMessage](value T) json.RawMessage {
	out, _ := json.Marshal(value) // none of these types can fail
	return out
}
