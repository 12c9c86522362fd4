package schema

import (
	"cmp"

	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

const instanceNamespace = "http://www.w3.org/2001/XMLSchema-instance"

// Validate adds to the report all that the table finds wrong with a document.
func (s *Schema) Validate(doc *xmldoc.Document, report *Report) {
	root := s.Root(doc)
	if !root.Known() {
		report.Add(Invalid, root.Start(), "the root element is %.80s in the namespace %.200q; it must be %s in %q",
			root.Name().Local, root.Name().Space, s.root.Name.Local, s.root.Name.Space)
		return
	}
	v := validator{Schema: s, Report: report, ids: map[string]bool{}}
	v.element(root)
}

type validator struct {
	*Schema
	*Report
	ids   map[string]bool
	hints int
}

func (v *validator) element(n Node) {
	if n.row.Tolerated && !v.tolerating {
		v.tolerating = true
		defer func() { v.tolerating = false }()
	}
	t := n.row.Type
	if n.Element.Name() != n.Name() {
		if n.Element.Name().Space == n.Name().Space {
			v.Add(NonStandard, n.Start(), "%.80s is spelled %s in the schema", n.Tag(), n.Name().Local)
		} else {
			v.Add(NonStandard, n.Start(), "%.80s belongs in the namespace %s", n.Tag(), n.Name().Space)
		}
		v.offer(func() Fix { return v.rename(n) })
	}
	v.attributes(n)
	switch {
	case t.Value != nil && n.Len() > 0:
		v.Add(Invalid, n.Child(0).Start(), "%s holds an element; it must be %s", n.Name().Local, t.Value.Want)
	case t.Value != nil:
		if right := v.value(t.Value, n.Name().Local, cmp.Or(n.Text(), t.Value.Default), n.Start()); right != "" {
			v.offer(func() Fix { return setText(n, right) })
		}
	case t.Content == nil && (n.Len() > 0 || n.HasText()):
		v.Add(Invalid, n.Start(), "%s must be empty: being there is its value", n.Name().Local)
	case t.Content == nil && n.Text() != "":
		v.Add(NonStandard, n.Start(), "%s must be empty, without even white space", n.Name().Local)
		v.offer(func() Fix { return setText(n, "") })
	default:
		if n.HasText() {
			v.Add(Invalid, n.Start(), "%s holds text; it may hold only elements", n.Name().Local)
		}
		v.content(n)
	}
}

// value checks a text. If the text is in a non-standard form, it returns the standard form.
func (v *validator) value(t *Value, name, text string, offset int) string {
	if !t.Exact {
		text = xmldoc.Trim(text)
	}
	if right, ok := t.respelled(text); ok {
		v.Add(NonStandard, offset, "%s is %.80q; write it as %.200s", name, text, right)
		return right
	}
	const wrong = "%s is %.40q; it must be %s"
	switch valid := t.valid(text); {
	case !valid && t.Tolerated:
		v.Add(NonStandard, offset, "%s is %.80q; it must be %s", name, text, t.Want)
	case !valid:
		v.Add(Invalid, offset, wrong, name, text, cmp.Or(t.Limit, t).Want)
	case t.Limit != nil && !t.Limit.valid(text):
		v.Add(Constraint, offset, wrong, name, text, t.Limit.Want)
	}
	if t == ID {
		if v.ids[text] {
			v.Add(Invalid, offset, "the %s %.40q is used twice", name, text)
		}
		v.ids[text] = true
	}
	return ""
}

func (v *validator) attributes(n Node) {
	t := n.row.Type
	for a := range n.Attributes() {
		declared := t.attribute(a.Name)
		if declared == nil {
			if !t.OtherAttributes.admits(a.Name) && !isSchemaLocation(a.Name) {
				v.Add(Invalid, a.Start, "%s may not have the attribute %.80s", n.Name().Local, a.Name.Local)
			} else if v.globals != nil && a.Name == (xmldoc.Name{Space: instanceNamespace, Local: "nil"}) {
				v.Add(Invalid, a.Start, "%s may not have the attribute nil", n.Name().Local)
			} else {
				v.laxAttribute(a)
			}
			continue
		}
		if a.Name != declared.Name {
			if _, both := n.Element.Attribute(declared.Name); both {
				v.Add(Invalid, a.Start, "%s has the attribute %s twice, with a prefix and without", n.Name().Local, a.Name.Local)
				continue
			}
			v.Add(NonStandard, a.Start, "the attribute %s of %s must have no prefix", a.Name.Local, n.Name().Local)
			v.offer(func() Fix { return unprefix(n, a) })
		}
		if right := v.value(declared.Value, a.Name.Local, a.Value, a.Start); right != "" {
			v.offer(func() Fix { return setAttribute(a, right) })
		}
	}
	for _, declared := range t.Attributes {
		if _, ok := n.Attribute(declared.Name); declared.Required && !ok {
			v.Add(Invalid, n.Start(), "%s needs the attribute %s", n.Name().Local, declared.Name.Local)
		}
	}
}

// isSchemaLocation recognises the hints that XML Schema allows on every element.
func isSchemaLocation(name xmldoc.Name) bool {
	return name.Space == instanceNamespace && (name.Local == "schemaLocation" || name.Local == "noNamespaceSchemaLocation")
}
