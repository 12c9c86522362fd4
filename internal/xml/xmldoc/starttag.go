package xmldoc

import (
	"fmt"
	"slices"
)

// startTag reads a start tag or a self-closed one, and brings its namespace
// declarations into scope. It also returns the name as written.
func (p *parser) startTag() (n *node, tag string, err error) {
	start := p.pos
	p.pos++
	prefix, local := p.qName()
	if local == "" {
		return nil, "", p.malformedAt(start, "expected an element's name; a < in text must be written &lt;")
	}
	tag = p.text[start+1 : p.pos]

	p.attrs = p.attrs[:0]
	for spaced := p.skipSpace(); !p.skip(">") && !p.skip("/>"); spaced = p.skipSpace() {
		if !spaced {
			return nil, "", p.malformed(fmt.Sprintf("expected a space, > or /> in the tag of %.80s", tag))
		}
		if p.limits.Attributes > 0 && len(p.attrs) == p.limits.Attributes {
			return nil, "", errorAt(p.text, start, OverLimit, fmt.Sprintf("%.80s has more than the limit of %d attributes", tag, p.limits.Attributes))
		}
		if err := p.attribute(start); err != nil {
			return nil, "", err
		}
	}
	if err := p.resolveAttributes(start); err != nil {
		return nil, "", err
	}
	space, err := p.namespace(prefix, start)
	if err != nil {
		return nil, "", err
	}
	n = &node{name: Name{space, p.keep(local)}, startTag: int32(p.pos - start)}
	n.attrs = append(n.attrs, p.attrs...)
	return n, tag, nil
}

// attribute reads one attribute. Its name's Space holds the prefix for now,
// because a later declaration in the same tag may bind it.
func (p *parser) attribute(tagStart int) error {
	start := p.pos
	prefix, local := p.qName()
	p.skipSpace()
	if local == "" || !p.skip("=") {
		return p.malformedAt(start, `expected an attribute, written name="value", or the end of the tag`)
	}
	p.skipSpace()
	quote := p.pos
	value, size, err := attValue(p.rest())
	if err != nil {
		return p.malformed(err.Error())
	}
	p.pos += size
	local, value = p.keep(local), p.keep(value)
	if prefix == "" && local == "xmlns" {
		prefix, local = "xmlns", ""
	}
	p.attrs = append(p.attrs, attr{Name{prefix, local}, value, int32(start - tagStart), int32(quote - tagStart), int32(p.pos - tagStart)})
	if prefix == "xmlns" {
		return p.declare(local, value, start)
	}
	return nil
}

// declare binds a prefix, within the constraints of Namespaces in XML §3.
func (p *parser) declare(prefix, namespace string, offset int) error {
	switch {
	case prefix == "xmlns" || namespace == xmlnsNamespace || (prefix == "xml") != (namespace == XMLNamespace):
		return p.malformedAt(offset, "the prefixes xml and xmlns and their namespaces are reserved")
	case len(namespace) > maxNamespaceBytes:
		return errorAt(p.text, offset, OverLimit, fmt.Sprintf("the namespace is longer than the limit of %d bytes", maxNamespaceBytes))
	case prefix != "" && namespace == "":
		return p.malformedAt(offset, fmt.Sprintf("the prefix %.80s is bound to an empty namespace", prefix))
	}
	p.shadowed = append(p.shadowed, binding{prefix, p.scope[prefix]})
	p.scope[prefix] = namespace
	return nil
}

func (p *parser) namespace(prefix string, offset int) (string, error) {
	namespace := p.scope[prefix]
	if namespace == "" && prefix != "" {
		return "", p.malformedAt(offset, fmt.Sprintf("the prefix %.80s is not bound; declare it with xmlns:%.80s", prefix, prefix))
	}
	return namespace, nil
}

func (p *parser) resolveAttributes(tagStart int) error {
	const fewAttributes = 8 // up to here a scan beats a map
	var seen map[Name]bool
	if len(p.attrs) > fewAttributes {
		seen = make(map[Name]bool, len(p.attrs))
	}
	for i := range p.attrs {
		a := &p.attrs[i]
		offset := tagStart + int(a.start)
		switch prefix := a.name.Space; prefix {
		case "":
		case "xmlns":
			a.name.Space = xmlnsNamespace
		default:
			var err error
			if a.name.Space, err = p.namespace(prefix, offset); err != nil {
				return err
			}
		}
		repeated := seen[a.name]
		if seen != nil {
			seen[a.name] = true
		} else {
			repeated = slices.ContainsFunc(p.attrs[:i], func(b attr) bool { return b.name == a.name })
		}
		if repeated {
			return p.malformedAt(offset, fmt.Sprintf("the attribute %.80s is given twice", p.text[offset:tagStart+int(a.end)]))
		}
	}
	return nil
}
