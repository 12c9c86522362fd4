package userdoc

import (
	"regexp"
	"slices"
	"strings"

	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// DefaultTemplate is that of every user whose record names no other. While there is none of this name, no profile is derived.
const DefaultTemplate = "responder"

// Template is a named set of rights.
type Template struct {
	Name string
	// Rights are names, in the order of Rights.
	Rights []string
}

// StarterTemplates returns the two that gms init and the demo store.
func StarterTemplates() []Template {
	all := RightNames()
	forEveryone := slices.DeleteFunc(RightNames(), func(right string) bool { return right == CreateGroups || right == Regroup })
	return []Template{{DefaultTemplate, forEveryone}, {"dispatcher", all}}
}

var templateName = &schema.Value{
	Want:  "up to 64 lower-case letters, digits and hyphens, such as station-officer",
	Valid: regexp.MustCompile(`^[a-z0-9][a-z0-9-]{0,63}$`).MatchString,
}

// CheckTemplateName refuses what cannot name a template.
func CheckTemplateName(name string) error {
	if !templateName.Valid(name) {
		return refusal.BadRequest.New("the template's name is %.80q; it must be %s", name, templateName.Want)
	}
	return nil
}

func templateType() *schema.Type {
	right := &schema.Value{Want: "one of " + strings.Join(RightNames(), ", "), Valid: func(s string) bool { return CheckRight(s) == nil }}
	return withAttributes(schema.Sequence(schema.Many(leaf("allow", right))), schema.Required("name", templateName))
}

// NewTemplate returns a template with some rights, which may repeat and come in any order.
func NewTemplate(name string, rights []string) (Template, error) {
	for _, right := range rights {
		if err := CheckRight(right); err != nil {
			return Template{}, err
		}
	}
	return Template{name, inOrder(rights)}, CheckTemplateName(name)
}

func inOrder(rights []string) []string {
	return slices.DeleteFunc(RightNames(), func(right string) bool { return !slices.Contains(rights, right) })
}

// ReadTemplate reads a valid document.
func ReadTemplate(doc *xmldoc.Document) Template {
	root := TemplateKind.Schema.Root(doc)
	return Template{Name: root.Attr("name"), Rights: inOrder(valuesOf(root, "allow"))}
}

// Allows reports whether the template has a right.
func (t Template) Allows(right string) bool { return slices.Contains(t.Rights, right) }

// Elements returns every element of a profile that a right governs, and whether the template sets it true.
func (t Template) Elements() map[string]bool {
	elements := map[string]bool{}
	for _, right := range Rights() {
		for _, name := range right.Elements {
			elements[name] = t.Allows(right.Name)
		}
	}
	return elements
}

// Document writes the template.
func (t Template) Document() (*xmldoc.Document, error) {
	var children []field
	for _, right := range t.Rights {
		children = append(children, field{"allow", right})
	}
	return TemplateKind.write([]field{{"name", t.Name}}, children)
}
