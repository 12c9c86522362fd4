package groupedit

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
	"golang.org/x/text/unicode/norm"
)

// editor gathers changes to one version of a document, so that however many
// there are, the text is copied and parsed once.
type editor struct {
	doc     *xmldoc.Document
	service schema.Node
	splices []xmldoc.Splice
	// places holds the keys of inserted, in the order in which they came.
	places   []place
	inserted map[place][]piece
	// declared are the bindings that the root gains, by prefix.
	declared map[string]string
	// err is the first fault of the request.
	err error
}

// place is the gap before child index of parent.
type place struct {
	parent xmldoc.Element
	index  int
}

// edit returns the document with the changes that gather asks for.
func edit(doc *xmldoc.Document, gather func(*editor)) (*xmldoc.Document, error) {
	service, ok := groupdoc.Schema.Root(doc).First(ls.Name("list-service"))
	if !ok {
		return nil, refusal.BadRequest.New("the document has no list-service, so it is not a group")
	}
	e := &editor{doc: doc, service: service, inserted: map[place][]piece{}, declared: map[string]string{}}
	if gather(e); e.err != nil {
		return nil, e.err
	}
	return e.apply()
}

func (e *editor) apply() (*xmldoc.Document, error) {
	for _, at := range e.places {
		e.splices = append(e.splices, e.insertion(at, e.inserted[at]))
	}
	if len(e.declared) > 0 {
		root := e.doc.Root()
		at := root.Start() + len("<") + len(root.Tag())
		e.splices = append(e.splices, xmldoc.Splice{Start: at, End: at, Text: xmldoc.Declarations(e.declared)})
	}
	if len(e.splices) == 0 {
		return e.doc, nil
	}
	slices.SortStableFunc(e.splices, func(a, b xmldoc.Splice) int { return cmp.Or(a.Start-b.Start, a.End-b.End) })
	var text strings.Builder
	start := e.splices[0].Start
	end := start
	for _, s := range e.splices {
		text.WriteString(e.doc.String()[end:s.Start])
		text.WriteString(s.Text)
		end = s.End
	}
	return e.doc.Apply(xmldoc.Splice{Start: start, End: end, Text: text.String()}, xmldoc.Limits{})
}

func (e *editor) fail(err error) {
	if e.err == nil {
		e.err = err
	}
}

func (e *editor) refuse(format string, args ...any) { e.fail(refusal.BadRequest.New(format, args...)) }

// text returns a user's text as it will read back, and refuses what XML cannot hold (XML 1.0 §2.2).
func (e *editor) text(field, s string) string {
	if !utf8.ValidString(s) {
		e.refuse("%s is not UTF-8", field)
	}
	for _, r := range s {
		if r < ' ' && !strings.ContainsRune(xmldoc.Space, r) || r == 0xFFFE || r == 0xFFFF {
			e.refuse("%s holds the character %U, which XML does not allow", field, r)
			break
		}
	}
	return xmldoc.Trim(s)
}

// ranks order the siblings that the schema wants in sequence. All others follow them.
var ranks = map[xmldoc.Name]int{
	ls.Name("display-name"): -5, ls.Name("list"): -4, ls.Name("invite-members"): -3,
	ls.Name("max-participant-count"): -2, cp.Name("ruleset"): -1,
	ls.Name("entry"): -2, ls.Name("external"): -1,
	rl.Name("display-name"): -1,
	cp.Name("conditions"):   -2, cp.Name("actions"): -1,
}

// add puts pieces of one rank after the last sibling that may precede them.
func (e *editor) add(parent schema.Node, pieces ...piece) {
	if len(pieces) == 0 {
		return
	}
	index, rank := parent.Len(), ranks[pieces[0].name]
	for ; rank < 0 && index > 0; index-- {
		if sibling := parent.Child(index - 1); sibling.Known() && ranks[sibling.Name()] <= rank {
			break
		}
	}
	at := place{parent.Element, index}
	waiting := e.inserted[at]
	i := len(waiting)
	for i > 0 && ranks[waiting[i-1].name] > rank {
		i--
	}
	e.insert(at, i, pieces...)
}

// insert puts pieces at position i among those that wait for a place.
func (e *editor) insert(at place, i int, pieces ...piece) {
	if _, ok := e.inserted[at]; !ok {
		e.places = append(e.places, at)
	}
	e.inserted[at] = slices.Insert(e.inserted[at], i, pieces...)
}

// addInside adds pieces to a child of parent, which is created if need be.
func (e *editor) addInside(parent schema.Node, name xmldoc.Name, pieces []piece) {
	if child, ok := parent.First(name); ok {
		e.add(child, pieces...)
	} else if len(pieces) > 0 {
		e.add(parent, element(name, pieces...))
	}
}

// remove takes an element out, and its line if nothing else is on it.
func (e *editor) remove(n schema.Node) {
	s := n.Replace("")
	if rest := strings.TrimLeft(e.doc.String()[s.End:], " \t"); strings.HasPrefix(rest, "\n") || strings.HasPrefix(rest, "\r\n") {
		s.Start -= len(e.lead(n.Element))
	}
	e.splices = append(e.splices, s)
}

var markup = regexp.MustCompile(`(?s)<!--.*?-->|<\?.*?\?>|<!\[CDATA\[.*?]]>`)

// setText changes an element's value, and keeps the comments in it.
func (e *editor) setText(n schema.Node, text string) {
	var kept strings.Builder
	for _, m := range markup.FindAllString(n.Gap(0), -1) {
		if !strings.HasPrefix(m, "<![") {
			kept.WriteString(m)
		}
	}
	e.splices = append(e.splices, n.SetContent(xmldoc.Escape(text)+kept.String()))
}

// setName gives parent a display name, or with "" none.
func (e *editor) setName(parent schema.Node, name xmldoc.Name, text string) {
	switch n, ok := parent.First(name); {
	case !ok && text != "":
		e.add(parent, piece{name: name, text: text})
	case !ok || norm.NFC.String(n.Value()) == norm.NFC.String(text):
	case text == "":
		e.remove(n)
	default:
		e.setText(n, text)
	}
}

// childrenOf returns the children of a child of parent, which may be absent.
func childrenOf(parent schema.Node, name xmldoc.Name) []schema.Node {
	child, ok := parent.First(name)
	if !ok {
		return nil
	}
	return slices.AppendSeq(make([]schema.Node, 0, child.Len()), child.Children())
}
