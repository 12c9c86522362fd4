package mo

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// export returns the object's tree. Source paths start at root.
func (o *object) export(root schema.Node) (*Node, error) {
	children, err := o.nodes(o.rows, scope{root: root, at: []schema.Node{root}}, "")
	if err != nil {
		return nil, err
	}
	return &Node{Name: o.base, Identifier: o.identifier, Format: interiorFormat, Children: children}, nil
}

// nodes returns what rows give. Their parent's path, with its slash, is for refusals.
func (o *object) nodes(rows []row, s scope, parent string) ([]*Node, error) {
	var nodes []*Node
	for _, r := range rows {
		if r.format != nil {
			leaves, err := o.leaves(r, s, parent)
			if err != nil {
				return nil, err
			}
			nodes = append(nodes, leaves...)
			continue
		}
		count := 0
		for _, inner := range o.scopes(r, s) {
			name := cmp.Or(r.name, strconv.Itoa(count+1))
			children, err := o.nodes(r.rows, inner, parent+name+"/")
			if err != nil {
				return nil, err
			}
			if len(children) > 0 {
				nodes = append(nodes, &Node{Name: name, Format: interiorFormat, Children: children})
				count++
			}
		}
	}
	return nodes, nil
}

func (o *object) leaves(r row, s scope, parent string) ([]*Node, error) {
	var leaves []*Node
	for _, written := range o.texts(r, s) {
		if written == "" && r.dropsEmpty {
			continue
		}
		value, ok := r.format.read(written)
		if !ok {
			element := cmp.Or(r.source[strings.LastIndexAny(r.source, "/:")+1:], r.name)
			return nil, refusal.Conflict.New("%s is %q, but the node %s holds %s",
				strings.TrimPrefix(element, "@"), written, parent+r.name, r.format.holds)
		}
		leaves = append(leaves, &Node{Name: r.name, Format: r.format.name, Value: value, repeats: r.repeats()})
	}
	return leaves, nil
}

// texts returns the document's text for each leaf that a row gives.
func (o *object) texts(r row, s scope) []string {
	if r.feed != nil {
		if written, ok := r.feed(s); ok {
			return []string{written}
		}
		return nil
	}
	var texts []string
	path, attribute, isAttribute := strings.Cut(r.source, "@")
	for _, e := range o.find(s, path) {
		if !isAttribute {
			texts = append(texts, e.Value())
		} else if a, ok := e.Attribute(xmldoc.Name{Local: attribute}); ok {
			texts = append(texts, xmldoc.Trim(a.Value))
		}
	}
	switch {
	case len(texts) < 2 || r.repeats():
		return texts
	case r.format.merge != nil:
		return []string{r.format.merge(texts)}
	}
	return texts[:1]
}

// scopes returns the scope of each node that an interior row gives.
func (o *object) scopes(r row, s scope) []scope {
	found := o.find(s, r.source)
	if r.name != "" {
		s.at = found
		return []scope{s}
	}
	items := make([]scope, len(found))
	waiting := map[string][]int{} // the items with no partner yet, by index attribute
	for i, e := range found {
		items[i] = scope{root: s.root, at: []schema.Node{e}}
		waiting[e.Attr("index")] = append(waiting[e.Attr("index")], i)
	}
	if r.partner == "" {
		return items
	}
	for _, p := range o.find(s, r.partner) {
		partner, index := []schema.Node{p}, p.Attr("index")
		if queue := waiting[index]; len(queue) > 0 {
			items[queue[0]].partner, waiting[index] = partner, queue[1:]
		} else {
			items = append(items, scope{root: s.root, partner: partner})
		}
	}
	return items
}

// find returns every element at a path, in the document's order.
func (o *object) find(s scope, path string) []schema.Node {
	found := s.at
	if strings.HasPrefix(path, "/") {
		found = []schema.Node{s.root}
	} else if rest, ok := strings.CutPrefix(path, "~/"); ok {
		found, path = s.partner, rest
	}
	for _, step := range steps(path) {
		prefix, local, ok := strings.Cut(step, ":")
		if !ok {
			prefix, local = "", step
		}
		var next []schema.Node
		for _, e := range found {
			next = slices.AppendSeq(next, e.All(xmldoc.Name{Space: o.prefixes[prefix], Local: local}))
		}
		found = next
	}
	return found
}

func steps(path string) []string {
	return strings.FieldsFunc(path, func(r rune) bool { return r == '/' })
}
