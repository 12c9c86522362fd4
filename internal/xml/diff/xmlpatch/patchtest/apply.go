package patchtest

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/beevik/etree"
)

// Namespace is that of an xcap-diff body, and so of its operations (RFC 5874).
const Namespace = "urn:ietf:params:xml:ns:xcap-diff"

// Apply performs the operations that are the children of an element of a parsed
// xcap-diff body, and returns the result as canonical XML. It knows positional
// selectors only, and refuses whatever would need a prefix to be renamed.
func Apply(document string, operations *etree.Element) (string, error) {
	d, err := Parse(document)
	if err != nil {
		return "", err
	}
	for _, op := range operations.ChildElements() {
		mergeTexts(&d.Element)
		if err := perform(d, op); err != nil {
			return "", fmt.Errorf("%s at %s: %w", op.Tag, op.SelectAttrValue("sel", ""), err)
		}
	}
	return canonical(d), nil
}

// mergeTexts keeps XPath's model: no text is empty or next to another.
func mergeTexts(e *etree.Element) {
	for i := len(e.Child) - 1; i >= 0; i-- {
		if child, ok := e.Child[i].(*etree.Element); ok {
			mergeTexts(child)
		} else if text := textAt(e, i); text != nil {
			if previous := textAt(e, i-1); previous != nil {
				previous.Data += text.Data
				e.RemoveChildAt(i)
			} else if text.Data == "" {
				e.RemoveChildAt(i)
			}
		}
	}
}

func textAt(e *etree.Element, i int) *etree.CharData {
	if i < 0 || i >= len(e.Child) {
		return nil
	}
	text, _ := e.Child[i].(*etree.CharData)
	return text
}

func nodeTest(token etree.Token) string {
	switch token.(type) {
	case *etree.Element:
		return "*"
	case *etree.CharData:
		return "text()"
	case *etree.Comment:
		return "comment()"
	default:
		return "processing-instruction()"
	}
}

var step = regexp.MustCompile(`^(\*|text\(\)|comment\(\)|processing-instruction\(\))(?:\[([1-9]\d*)\])?$`)

func locate(d *etree.Document, path string) (etree.Token, error) {
	var at etree.Token = &d.Element
	for s := range strings.SplitSeq(path, "/") {
		parts := step.FindStringSubmatch(s)
		parent, ok := at.(*etree.Element)
		if parts == nil || !ok {
			return nil, fmt.Errorf("cannot take the step %q", s)
		}
		found := slices.DeleteFunc(slices.Clone(parent.Child), func(t etree.Token) bool { return nodeTest(t) != parts[1] })
		if n, err := strconv.Atoi(parts[2]); err == nil {
			found = found[min(n-1, len(found)):min(n, len(found))]
		}
		if len(found) != 1 {
			return nil, fmt.Errorf("the step %q selects %d nodes", s, len(found))
		}
		at = found[0]
	}
	return at, nil
}

func perform(d *etree.Document, op *etree.Element) error {
	if namespace(op, op.Space) != Namespace {
		return errors.New("the operation is not in the xcap-diff namespace")
	}
	path, attribute, _ := strings.Cut(op.SelectAttrValue("sel", ""), "/@")
	target, err := locate(d, path)
	if err != nil {
		return err
	}
	if op.Tag == "add" && attribute == "" {
		attribute = strings.TrimPrefix(op.SelectAttrValue("type", ""), "@")
	}
	switch {
	case attribute != "":
		return changeAttribute(target, attribute, op)
	case op.Tag == "add":
		return add(target, op)
	case op.Tag == "replace":
		return replace(target, op)
	case op.Tag == "remove":
		return remove(target, op.SelectAttrValue("ws", ""))
	}
	return errors.New("no such operation")
}

func changeAttribute(target etree.Token, name string, op *etree.Element) error {
	e, ok := target.(*etree.Element)
	if !ok || len(op.ChildElements()) > 0 {
		return errors.New("an attribute belongs to an element, and holds text")
	}
	prefix, local, prefixed := strings.Cut(name, ":")
	if !prefixed {
		prefix, local = "", name
	}
	space := attributeNamespace(op, prefix)
	if prefixed && (space == "" || space != namespace(e, prefix)) {
		return fmt.Errorf("the prefix %s is not bound alike in the patch and the document", prefix)
	}
	i := slices.IndexFunc(e.Attr, func(a etree.Attr) bool {
		return a.Space != "xmlns" && a.Key == local && attributeNamespace(e, a.Space) == space
	})
	switch {
	case op.Tag == "add" && i < 0:
		e.CreateAttr(name, op.Text())
	case op.Tag == "replace" && i >= 0:
		e.Attr[i].Value = op.Text()
	case op.Tag == "remove" && i >= 0:
		e.Attr = slices.Delete(e.Attr, i, i+1)
	default:
		return fmt.Errorf("cannot %s the attribute %s", op.Tag, name)
	}
	return nil
}

// add is RFC 5261 §4.3.
func add(target etree.Token, op *etree.Element) error {
	e, isElement := target.(*etree.Element)
	switch pos := op.SelectAttrValue("pos", ""); {
	case pos == "before":
		return insert(target.Parent(), target.Index(), op)
	case pos == "after":
		return insert(target.Parent(), target.Index()+1, op)
	case pos == "prepend" && isElement:
		return insert(e, 0, op)
	case pos == "" && isElement:
		return insert(e, len(e.Child), op)
	default:
		return fmt.Errorf("cannot add at the position %q", pos)
	}
}

// replace is RFC 5261 §4.4.
func replace(target etree.Token, op *etree.Element) error {
	if len(op.Child) != 1 || nodeTest(op.Child[0]) != nodeTest(target) {
		return errors.New("a node is replaced by one node of its type")
	}
	parent, at := target.Parent(), target.Index()
	parent.RemoveChildAt(at)
	return insert(parent, at, op)
}

// remove is RFC 5261 §4.5.
func remove(target etree.Token, ws string) error {
	parent := target.Parent()
	if parent.Parent() == nil && nodeTest(target) == "*" {
		return errors.New("the root cannot be removed")
	}
	for _, side := range map[string][]int{"before": {-1}, "after": {1}, "both": {-1, 1}}[ws] {
		text := textAt(parent, target.Index()+side)
		if text == nil || strings.Trim(text.Data, " \t\r\n") != "" {
			return errors.New("there is no white space to remove")
		}
		parent.RemoveChild(text)
	}
	parent.RemoveChild(target)
	return nil
}

func insert(parent *etree.Element, at int, op *etree.Element) error {
	for i, token := range op.Child {
		switch t := token.(type) {
		case *etree.Element:
			placed := t.Copy()
			parent.InsertChildAt(at+i, placed)
			if !slices.Equal(names(t), names(placed)) {
				return fmt.Errorf("the names %v would become %v", names(t), names(placed))
			}
		case *etree.CharData:
			parent.InsertChildAt(at+i, etree.NewText(t.Data))
		case *etree.Comment:
			parent.InsertChildAt(at+i, etree.NewComment(t.Data))
		case *etree.ProcInst:
			parent.InsertChildAt(at+i, etree.NewProcInst(t.Target, t.Inst))
		}
	}
	return nil
}

// names lists the expanded names in a subtree.
func names(e *etree.Element) []string {
	all := []string{namespace(e, e.Space) + " " + e.Tag}
	for _, a := range e.Attr {
		if _, ok := declares(a); !ok {
			all = append(all, attributeNamespace(e, a.Space)+" @"+a.Key)
		}
	}
	for _, child := range e.ChildElements() {
		all = append(all, names(child)...)
	}
	return all
}
