package mo

import (
	"slices"
	"strconv"

	"github.com/beevik/etree"

	"github.com/mcx-gms/gms/internal/configdoc"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

const commonPolicy = "urn:ietf:params:xml:ns:common-policy"

// configuration is an object that can also be turned back into its document.
type configuration struct {
	object
	kind *configdoc.Kind
	// sequences gives the schema's order of an element's children, where the nodes have another.
	sequences map[string][]string
	// required are written empty if no node gives them and their parent is there.
	required []string
	// complete adds what else the schema asks for. It may be nil.
	complete func(root *etree.Element)
}

// The tables are never changed once built.
var configurations = []*configuration{
	initialUE().of(configdoc.InitialUE),
	ue().of(configdoc.PTTUE),
	profile().of(configdoc.PTTProfile),
	serviceConfiguration().of(configdoc.PTTService),
}

func (c *configuration) of(kind *configdoc.Kind) *configuration {
	c.kind = kind
	c.prefixes = map[string]string{"": string(kind.Namespace), "cp": commonPolicy}
	return c
}

// CheckKind refuses a kind of document that has no table here.
func CheckKind(kind *configdoc.Kind) error {
	if slices.ContainsFunc(configurations, func(c *configuration) bool { return c.kind == kind }) {
		return nil
	}
	return refusal.NotFound.New("gms has no management object for %s configuration, only for MCPTT's; fetch the XML document instead", kind.Service)
}

// FromConfiguration returns the management object of a configuration document.
func FromConfiguration(doc *xmldoc.Document) (*Node, error) {
	name := doc.Root().Name()
	for _, c := range configurations {
		if name == c.kind.Root {
			return c.export(c.kind.Schema.Root(doc))
		}
	}
	if kind, ok := configdoc.KindOf(doc); ok {
		return nil, CheckKind(kind)
	}
	return nil, refusal.BadRequest.New("%s in the namespace %q is not the root of a configuration document", name.Local, name.Space)
}

// ext holds our vendor nodes (TS 24.483 §7.2.4): what the way back needs and the standard lacks.
func ext(rows ...row) row {
	rows = append(rows, computed(addressLeaf, text, func(scope) (string, bool) { return "", false }).optional())
	return interior("Ext", "", interior("gms", "", rows...).optional()).optional()
}

var (
	octet = number(0, 255, "")

	// permission is true if any rule grants it (RFC 4745 §10.2).
	permission = &format{name: boolean.name, holds: boolean.holds, read: truth, write: truth,
		merge: func(texts []string) string { return strconv.FormatBool(slices.ContainsFunc(texts, schema.IsTrue)) }}

	// presence is true if its empty element is there.
	presence = &format{name: boolean.name, holds: boolean.holds, write: truth,
		read: func(string) (string, bool) { return "true", true }}
)

// milliseconds is a number of milliseconds that is in seconds in the document.
func milliseconds(high int64) *format {
	f := number(0, high, "milliseconds, in steps of 1000")
	within := f.read
	f.read = func(s string) (string, bool) { return within(s + "000") }
	f.write = func(s string) (string, bool) {
		n, err := strconv.ParseInt(s, 10, 64)
		return strconv.FormatInt(n/1000, 10), err == nil && 0 <= n && n <= high && n%1000 == 0
	}
	return f
}
