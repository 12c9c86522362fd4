package patchtest

import (
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/beevik/etree"
)

var (
	markup = regexp.MustCompile(`(?s)<!--.*?-->|<!\[CDATA\[.*?\]\]>|<\?.*?\?>|<(?:[^"'>]|"[^"]*"|'[^']*')*>`)

	lineEnds     = strings.NewReplacer("\r\n", "\n", "\r", "\n")
	spaceInTags  = strings.NewReplacer("\n", " ", "\t", " ")
	textEscapes  = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;", "\r", "&#xD;")
	valueEscapes = strings.NewReplacer("&", "&amp;", "<", "&lt;", `"`, "&quot;", "\t", "&#x9;", "\n", "&#xA;", "\r", "&#xD;")
)

// Parse reads a document. It first normalises line ends and attribute values
// (XML 1.0 §2.11, §3.3.3), which etree does not.
func Parse(text string) (*etree.Document, error) {
	text = markup.ReplaceAllStringFunc(lineEnds.Replace(text), func(m string) string {
		if m[1] == '!' || m[1] == '?' {
			return m
		}
		return spaceInTags.Replace(m)
	})
	d := etree.NewDocument()
	if err := d.ReadFromString(text); err != nil {
		return nil, err
	}
	if d.Root() == nil {
		return nil, errors.New("the document has no root")
	}
	return d, nil
}

// Canonical returns a document as Canonical XML 1.0 with comments.
func Canonical(text string) (string, error) {
	d, err := Parse(text)
	if err != nil {
		return "", err
	}
	return canonical(d), nil
}

func canonical(d *etree.Document) string {
	var parts []string
	for _, token := range d.Child {
		_, isText := token.(*etree.CharData)
		if pi, ok := token.(*etree.ProcInst); isText || ok && pi.Target == "xml" {
			continue
		}
		var out strings.Builder
		writeToken(&out, token)
		parts = append(parts, out.String())
	}
	return strings.Join(parts, "\n")
}

func writeToken(out *strings.Builder, token etree.Token) {
	switch t := token.(type) {
	case *etree.CharData:
		out.WriteString(textEscapes.Replace(t.Data))
	case *etree.Comment:
		out.WriteString("<!--" + t.Data + "-->")
	case *etree.ProcInst:
		if t.Inst == "" {
			out.WriteString("<?" + t.Target + "?>")
		} else {
			out.WriteString("<?" + t.Target + " " + t.Inst + "?>")
		}
	case *etree.Element:
		out.WriteString("<" + t.FullTag())
		sorted := map[string]etree.Attr{}
		for _, a := range t.Attr {
			if prefix, ok := declares(a); !ok {
				sorted["1"+attributeNamespace(t, a.Space)+" "+a.Key] = a
			} else if namespace(t.Parent(), prefix) != a.Value {
				sorted["0"+prefix] = a
			}
		}
		for _, key := range slices.Sorted(maps.Keys(sorted)) {
			a := sorted[key]
			fmt.Fprintf(out, ` %s="%s"`, a.FullKey(), valueEscapes.Replace(a.Value))
		}
		out.WriteString(">")
		for _, child := range t.Child {
			writeToken(out, child)
		}
		out.WriteString("</" + t.FullTag() + ">")
	}
}

func declares(a etree.Attr) (prefix string, ok bool) {
	if a.Space == "xmlns" {
		return a.Key, true
	}
	return "", a.Space == "" && a.Key == "xmlns"
}

// namespace resolves a prefix at an element; "" is the default namespace.
func namespace(e *etree.Element, prefix string) string {
	if prefix == "xml" {
		return "http://www.w3.org/XML/1998/namespace"
	}
	for ; e != nil; e = e.Parent() {
		for _, a := range e.Attr {
			if p, ok := declares(a); ok && p == prefix {
				return a.Value
			}
		}
	}
	return ""
}

func attributeNamespace(e *etree.Element, prefix string) string {
	if prefix == "" {
		return ""
	}
	return namespace(e, prefix)
}
