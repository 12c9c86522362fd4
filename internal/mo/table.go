package mo

import "github.com/mcx-gms/gms/internal/xml/schema"

// object is the table of one management object.
type object struct {
	// name is that of Objects, and title is for people.
	name, title string
	// base names the top node, and identifier is its DDFName.
	base, identifier string
	// prefixes binds those of the source paths; "" is for a step with none.
	prefixes map[string]string
	rows     []row
}

// occurrence says how often a node stands in its parent, in a DDF's words.
type occurrence string

const (
	one       occurrence = "One"
	zeroOrOne occurrence = "ZeroOrOne"
	oneOrMore occurrence = "OneOrMore"
)

// row is a node of an object, and what feeds it.
type row struct {
	// name is empty for the placeholder <x>, whose nodes are numbered from 1.
	name   string
	occurs occurrence
	// source is a path such as a/p:b/@c from the parent's source. It starts
	// from the root after "/", and from an item's partner after "~/".
	// For a leaf with a feed it serves only an import, and a refusal.
	source string

	// format is nil for an interior node, which has rows instead.
	format *format
	rows   []row

	// feed gives a leaf's text in place of source; false leaves the leaf out.
	feed func(scope) (string, bool)
	// partner is a second path that feeds a placeholder, paired with source by index.
	partner string
	// dropsEmpty makes an empty text give no leaf.
	dropsEmpty bool
}

// scope is the context in which a row is read.
type scope struct {
	root schema.Node
	// at holds what the parent's source selects: one element in an item of a list.
	at, partner []schema.Node
}

// leaf is a node that holds the text at source.
func leaf(name, source string, f *format) row {
	return row{name: name, occurs: one, source: source, format: f}
}

// computed is a leaf whose text is a function of the scope. A table that needs
// more context, such as a user, is built by a function whose feeds close over it.
func computed(name string, f *format, feed func(scope) (string, bool)) row {
	return row{name: name, occurs: one, format: f, feed: feed}
}

// interior is a node of nodes. With no source, they share its parent's.
// It is left out when it has no leaf below it.
func interior(name, source string, rows ...row) row {
	return row{name: name, occurs: one, source: source, rows: rows}
}

// each is a placeholder with one node for each element at source.
func each(source string, rows ...row) row {
	return row{occurs: oneOrMore, source: source, rows: rows}
}

func (r row) optional() row {
	r.occurs = zeroOrOne
	return r
}

func (r row) unlessEmpty() row {
	r.dropsEmpty = true
	return r.optional()
}

func (r row) repeated() row {
	r.occurs = oneOrMore
	return r
}

func (r row) pairedWith(partner string) row {
	r.partner = partner
	return r
}

func (r row) repeats() bool { return r.occurs == oneOrMore }
