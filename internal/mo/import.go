package mo

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/beevik/etree"

	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// ToConfiguration returns the document whose management object is the tree in tnds.
// It refuses a node that it has no place for, rather than lose it.
func ToConfiguration(tnds *xmldoc.Document) (*xmldoc.Document, error) {
	top, err := readTNDS(tnds)
	if err != nil {
		return nil, err
	}
	top.takeAddress()
	identifier := cmp.Or(top.Identifier, top.Name)
	for _, c := range configurations {
		if c.identifies(identifier) {
			return c.document(top)
		}
	}
	return nil, refusal.Conflict.New("the top node's DDFName is %q; only the four configuration objects can be imported", identifier)
}

func (c *configuration) document(top *Node) (*xmldoc.Document, error) {
	tree := etree.NewDocument()
	root := tree.CreateElement(c.kind.Root.Local)
	root.CreateAttr("xmlns", c.prefixes[""])
	at := func() *etree.Element { return root }
	if err := (place{root: at, at: at}).fill(c.rows, top, ""); err != nil {
		return nil, err
	}
	for _, path := range c.required {
		require(root, steps(path))
	}
	if c.complete != nil {
		c.complete(root)
	}
	c.sort(root)

	tree.WriteSettings = etree.WriteSettings{CanonicalText: true, CanonicalAttrVal: true}
	tree.Indent(2)
	written, err := tree.WriteToString()
	if err != nil {
		return nil, fmt.Errorf("write the %s document: %w", c.name, err)
	}
	doc, err := xmldoc.Parse(declaration+written, xmldoc.Limits{})
	if err != nil {
		return nil, fmt.Errorf("read back the %s document: %w", c.name, err)
	}
	var report schema.Report
	c.kind.Schema.Validate(doc, &report)
	if !report.Has(schema.Invalid) {
		c.kind.Check(doc, &report)
	}
	if problem, failed := report.Failure(); failed {
		return nil, refusal.Conflict.New("the tree gives no valid %s document: %s", c.name, problem.Message)
	}
	return doc, nil
}

// place is the counterpart of scope on the way back. Its elements are made on
// first use, so that a node with no leaf below it adds nothing to the document.
type place struct {
	root, at, partner func() *etree.Element
}

// fill writes the children of a node in the order of its rows.
func (p place) fill(rows []row, parent *Node, path string) error {
	if err := checkChildren(rows, parent, path); err != nil {
		return err
	}
	for _, r := range rows {
		for i, n := range parent.Children {
			var err error
			switch {
			case r.name == "":
				item := place{root: p.root, at: p.item(r.source, i), partner: p.item(r.partner, i)}
				err = item.fill(r.rows, n, path+n.Name+"/")
			case r.name != n.Name:
			case r.format == nil:
				inner := p
				inner.at = func() *etree.Element { return descend(p.start(r.source)) }
				err = inner.fill(r.rows, n, path+n.Name+"/")
			default:
				err = p.set(r, n, path+n.Name)
			}
			if err != nil {
				return err
			}
		}
	}
	return nil
}

func checkChildren(rows []row, parent *Node, path string) error {
	if parent.Value != "" {
		return refusal.Conflict.New("the node %s has the value %q, but it holds only other nodes",
			cmp.Or(strings.TrimSuffix(path, "/"), parent.Name), parent.Value)
	}
	seen := map[string]bool{}
	for _, n := range parent.Children {
		i := slices.IndexFunc(rows, func(r row) bool { return r.name == "" || r.name == n.Name })
		if i < 0 {
			return noSuchNode(path + n.Name)
		}
		if seen[n.Name] && !rows[i].repeats() {
			return refusal.Conflict.New("the node %s is there twice", path+n.Name)
		}
		seen[n.Name] = true
	}
	return nil
}

func noSuchNode(path string) error {
	return refusal.Conflict.New("the node %s has no place in the document; gms mo ddf lists the nodes that have one", path)
}

func (p place) set(r row, n *Node, path string) error {
	if len(n.Children) > 0 {
		return noSuchNode(path + "/" + n.Children[0].Name)
	}
	written, ok := r.format.write(n.Value)
	if !ok {
		return refusal.Conflict.New("the node %s is %q, but it holds %s", path, n.Value, r.format.holds)
	}
	if r.format == presence {
		if schema.IsTrue(written) {
			descend(p.start(r.source))
		}
		return nil
	}
	start, source := p.start(r.source)
	parent, last := descend(start, source[:len(source)-1]), source[len(source)-1]
	if attribute, ok := strings.CutPrefix(last, "@"); ok {
		parent.CreateAttr(attribute, written)
		return nil
	}
	e := parent.CreateElement(last)
	e.SetText(written)
	if r.repeats() {
		e.CreateAttr("index", strconv.Itoa(len(parent.Child)-1))
	}
	return nil
}

// item returns the maker of one element of a list. The index pairs it with its partner.
func (p place) item(name string, index int) func() *etree.Element {
	var e *etree.Element
	return func() *etree.Element {
		if e == nil {
			e = p.at().CreateElement(name)
			if name != "VPLMN" { // the one list whose schema has no index
				e.CreateAttr("index", strconv.Itoa(index))
			}
		}
		return e
	}
}

// start returns the element that a source path starts from, and its steps.
func (p place) start(source string) (*etree.Element, []string) {
	if strings.HasPrefix(source, "/") {
		return p.root(), steps(source)
	}
	if rest, ok := strings.CutPrefix(source, "~/"); ok {
		return p.partner(), steps(rest)
	}
	return p.at(), steps(source)
}

// descend returns the element at a path, and makes those that are missing.
func descend(e *etree.Element, path []string) *etree.Element {
	for _, step := range path {
		if child := e.SelectElement(step); child != nil {
			e = child
		} else {
			e = e.CreateElement(step)
		}
	}
	return e
}

func require(e *etree.Element, path []string) {
	for ; len(path) > 1; path = path[1:] {
		e = e.SelectElement(path[0])
		if e == nil {
			return
		}
	}
	if attribute, ok := strings.CutPrefix(path[0], "@"); ok {
		e.CreateAttr(attribute, e.SelectAttrValue(attribute, ""))
	} else {
		descend(e, path)
	}
}

// sort puts elements in the order that the schema asks for.
func (c *configuration) sort(e *etree.Element) {
	for _, name := range c.sequences[e.Tag] {
		for _, child := range e.SelectElements(name) {
			e.AddChild(child) // moves it to the end
		}
	}
	for _, child := range e.ChildElements() {
		c.sort(child)
	}
}
