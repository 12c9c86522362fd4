package groupedit

import (
	"slices"

	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/reslist"
	"github.com/mcx-gms/gms/internal/rules"
	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
	"github.com/mcx-gms/gms/internal/xml/xmledit"
	"golang.org/x/text/unicode/norm"
)

const (
	ls  = groupdoc.Namespace
	gi  = groupdoc.InfoNamespace
	rl  = reslist.Namespace
	cp  = rules.CommonPolicy
	ocp = rules.OMACommonPolicy
	oxe = rules.OMAExtensions
)

// layout says where a new element goes in a group document, and with which prefix.
var layout = xmledit.Table{
	Schema: groupdoc.Schema,
	Ranks: map[xmldoc.Name]int{
		ls.Name("display-name"): -5, ls.Name("list"): -4, ls.Name("invite-members"): -3,
		ls.Name("max-participant-count"): -2, cp.Name("ruleset"): -1,
		ls.Name("entry"): -2, ls.Name("external"): -1,
		rl.Name("display-name"): -1,
		cp.Name("conditions"):   -2, cp.Name("actions"): -1,
	},
	Prefixes:    groupdoc.Prefixes,
	OtherPrefix: "ls",
}

// editor gathers changes to one version of a group document.
type editor struct {
	xmledit.Editor
	doc     *xmldoc.Document
	service schema.Node
}

// edit returns the document with the changes that gather asks for.
func edit(doc *xmldoc.Document, gather func(*editor)) (*xmldoc.Document, error) {
	service, ok := groupdoc.Schema.Root(doc).First(ls.Name("list-service"))
	if !ok {
		return nil, refusal.BadRequest.New("the document has no list-service, so it is not a group")
	}
	e := &editor{Editor: xmledit.New(doc, layout), doc: doc, service: service}
	gather(e)
	return e.Apply()
}

// setName gives parent a display name, or with "" none.
func (e *editor) setName(parent schema.Node, name xmldoc.Name, text string) {
	switch n, ok := parent.First(name); {
	case !ok && text != "":
		e.Add(parent, xmledit.Piece{Name: name, Text: text})
	case !ok || norm.NFC.String(n.Value()) == norm.NFC.String(text):
	case text == "":
		e.Remove(n)
	default:
		e.SetText(n, text)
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
