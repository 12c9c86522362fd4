package console

import (
	"maps"
	"net/url"
	"slices"
	"strings"
)

// typedForm is what a form sent. Beside each field comes the value that it was
// shown with, so that a field left alone never undoes another editor's change.
type typedForm url.Values

// typedField is the data of the partials that show one field.
type typedField struct {
	Name, Label, Hint string
	Value, Was        string
	// Typed says that Value is the user's, and not what is stored.
	Typed bool
}

const ticked = "on"

func tick(on bool) string {
	if on {
		return ticked
	}
	return ""
}

func (f typedForm) raw(name string) string {
	return strings.ReplaceAll(url.Values(f).Get(name), "\r\n", "\n")
}

func (f typedForm) get(name string) string { return strings.TrimSpace(f.raw(name)) }

// changed returns a field's value, and whether the user changed it.
func (f typedForm) changed(name string) (string, bool) {
	return f.get(name), f.get(name) != f.get("was."+name)
}

// area shows what the user typed, or else what is stored.
func (f typedForm) area(name, label, stored string) typedField {
	field := typedField{Name: name, Label: label, Value: stored, Was: stored}
	if value, changed := f.changed(name); changed {
		field.Value, field.Typed = value, true
	}
	return field
}

// field is area for one line, from which a browser would drop line ends as if the user had.
func (f typedForm) field(name, label, stored string) typedField {
	return f.area(name, label, strings.NewReplacer("\n", " ", "\r", " ").Replace(stored))
}

func (f typedField) hinted(hint string) typedField {
	f.Hint = hint
	return f
}

// changes returns, as text to copy, each field that the user changed.
func (f typedForm) changes() string {
	var text strings.Builder
	for _, name := range slices.Sorted(maps.Keys(f)) {
		if _, isField := f["was."+name]; isField || name == "xml" {
			if value, changed := f.changed(name); changed {
				text.WriteString(name + ": " + value + "\n")
			}
		}
	}
	return text.String()
}
