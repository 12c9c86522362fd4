package xcap

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// Kind is the kind of node that a selector selects.
type Kind int

// The kinds of node.
const (
	Element Kind = iota
	Attribute
	Namespaces
)

// Selector is a node selector (RFC 4825 §6.3).
type Selector struct {
	Kind      Kind
	usage     *Usage
	text      string
	steps     []step
	attribute xmldoc.Name
}

type step struct {
	name       xmldoc.Name // zero for *
	positioned bool
	position   int
	attribute  xmldoc.Name // zero if none is tested
	value      string
	end        int // in the selector's text
}

// Selector parses the address's node selector. It is nil if there is none.
func (a Address) Selector(usage *Usage) (*Selector, error) {
	if !a.HasNode {
		return nil, nil
	}
	bindings, err := parseBindings(a.query)
	if err != nil {
		return nil, refusal.BadRequest.New("the query must be made of xmlns(prefix=namespace): %v", err)
	}
	p := selectorParser{rest: a.node, usage: usage, bindings: bindings}
	s := &Selector{usage: usage, text: a.node}
	if err := p.parse(s); err != nil {
		refused := refusal.BadRequest.New("bad node selector at character %d: %v", len(a.node)-len(p.rest)+1, err)
		if errors.Is(err, errEmptyStep) {
			return nil, refused
		}
		return nil, unknownExtension{refused}
	}
	if p.unbound != "" {
		return nil, refusal.BadRequest.New("the prefix %.80s is not bound; add ?xmlns(%.80s=NAMESPACE)", p.unbound, p.unbound)
	}
	return s, nil
}

var errEmptyStep = errors.New("expected a step")

// unknownExtension refuses a step that gms does not understand. In the grammar of
// RFC 4825 §6.3, any such step that is not empty is an extension-selector.
type unknownExtension struct{ error }

func (e unknownExtension) Unwrap() error { return e.error }

type selectorParser struct {
	rest     string
	usage    *Usage
	bindings map[string]string
	// unbound is the first prefix that has no namespace.
	unbound string
}

func (p *selectorParser) skip(s string) (found bool) {
	p.rest, found = strings.CutPrefix(p.rest, s)
	return found
}

func (p *selectorParser) parse(s *Selector) error {
	for {
		next, err := p.step()
		if err != nil {
			return err
		}
		next.end = len(s.text) - len(p.rest)
		s.steps = append(s.steps, next)
		switch {
		case p.rest == "":
			return nil
		case !p.skip("/"):
			return errors.New(`expected /, [position] or [@name="value"]`)
		case p.rest == "namespace::*":
			s.Kind = Namespaces
			return nil
		case p.skip("@"):
			s.Kind = Attribute
			s.attribute, err = p.name("")
			if err == nil && p.rest != "" {
				return errors.New("nothing may follow an attribute")
			}
			return err
		}
	}
}

func (p *selectorParser) step() (s step, err error) {
	if p.rest == "" || p.rest[0] == '/' {
		return s, errEmptyStep
	}
	if !p.skip("*") {
		if s.name, err = p.name(p.usage.Namespace); err != nil {
			return s, err
		}
	}
	if !strings.HasPrefix(p.rest, "[@") && p.skip("[") {
		afterDigits := strings.TrimLeft(p.rest, "0123456789")
		digits := p.rest[:len(p.rest)-len(afterDigits)]
		p.rest = afterDigits
		if digits == "" || !p.skip("]") {
			return s, errors.New(`expected [position] or [@name="value"]`)
		}
		// A position that overflows becomes the largest int, which selects nothing either.
		s.position, _ = strconv.Atoi(digits)
		s.positioned = true
	}
	if p.skip("[@") {
		if s.attribute, err = p.name(""); err != nil {
			return s, err
		}
		s.value, err = p.testedValue()
	}
	return s, err
}

func (p *selectorParser) testedValue() (string, error) {
	if !strings.HasPrefix(p.rest, `="`) && !strings.HasPrefix(p.rest, `='`) {
		return "", errors.New("expected = and a value in quotes")
	}
	p.skip("=")
	quote := p.rest[:1]
	inside, after, closed := strings.Cut(p.rest[1:], quote)
	if !closed || !strings.HasPrefix(after, "]") {
		return "", fmt.Errorf("the value must end with %s]", quote)
	}
	value, err := xmldoc.ParseAttValue(quote + inside + quote)
	if err == nil {
		p.rest = after[1:]
	}
	return value, err
}

// name reads a qualified name. Its prefix never comes from the document (RFC 4825 §6.4).
func (p *selectorParser) name(unprefixed string) (xmldoc.Name, error) {
	prefix, local, rest := xmldoc.CutQName(p.rest)
	name := xmldoc.Name{Local: local}
	switch {
	case local == "":
		return name, errors.New("expected a name")
	case prefix == "":
		name.Space = unprefixed
	case prefix == "xml":
		name.Space = xmldoc.XMLNamespace
	case p.bindings[prefix] != "":
		name.Space = p.bindings[prefix]
	case p.usage.Prefixes[prefix] != "":
		name.Space = p.usage.Prefixes[prefix]
	default:
		p.unbound = cmp.Or(p.unbound, prefix)
	}
	p.rest = rest
	return name, nil
}
