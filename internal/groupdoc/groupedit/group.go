package groupedit

import (
	"cmp"
	"encoding/xml"
	"maps"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/rules"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
	"github.com/mcx-gms/gms/internal/xml/xmledit"
)

// Summarize returns what a list says of a group, less its Owner and ETag.
func Summarize(g *groupdoc.Group) client.Summary {
	s := client.Summary{ID: g.ID, Name: g.Name, Services: ServiceNames(g.Policy.Services), MemberCount: len(g.Members), Disabled: g.Policy.Disabled}
	s.Until = client.EndAt(g.Until)
	for mark := range g.ListService().All(regroupedMark) {
		s.RegroupedInto = mark.Attr("temporary-MCPTT-group-ID")
	}
	for mark := range g.ListService().All(temporaryMark) {
		for _, id := range childrenOf(mark, gi.Name("constituent-MCPTT-group-IDs")) {
			if id.Name() == gi.Name("constituent-MCPTT-group-ID") {
				s.Constituents = append(s.Constituents, id.Value())
			}
		}
	}
	return s
}

// Describe returns all of a group, less its Owner and ETag.
func Describe(g *groupdoc.Group) client.Group {
	described := client.Group{Summary: Summarize(g), Members: Members(g, 0, len(g.Members)), Rules: Rules(g), Settings: Settings(g)}
	for _, list := range g.Externals {
		described.Lists = append(described.Lists, list.Anchor)
	}
	return described
}

// New returns the document of a new group. What is not given for a temporary
// group is left out, for Inherit to take from its constituents.
func New(g client.NewGroup) (*xmldoc.Document, error) {
	services, err := ServicesNamed(g.Services...)
	if err != nil {
		return nil, err
	}
	change := g.GroupChange
	change.Services = nil
	temporary := len(g.Constituents) > 0
	if !temporary {
		services = cmp.Or(services, rules.MCPTT)
		if change.Rules == nil {
			change.Rules = []client.Rule{defaultRule(services)}
		}
	}
	doc, err := xmldoc.Parse(skeleton(g.ID), xmldoc.Limits{})
	if err != nil {
		return nil, err
	}
	doc, err = edit(doc, func(e *editor) {
		if e.CheckText("id", g.ID) == "" {
			e.Refuse("id is missing; it must be a URI such as sip:fire@example.org")
		}
		e.AddInside(e.service, oxe.Name("supported-services"), supportedServices(services))
		if temporary {
			e.markTemporary(g)
		} else {
			// With a list there from the start, an XCAP client can PUT the first entry.
			e.Add(e.service, xmledit.Element(ls.Name("list")))
		}
	})
	if err != nil {
		return nil, err
	}
	return Change(doc, change)
}

func (e *editor) markTemporary(g client.NewGroup) {
	ids := xmledit.Element(gi.Name("constituent-MCPTT-group-IDs"))
	for _, id := range g.Constituents {
		ids.Children = append(ids.Children, xmledit.Piece{Name: gi.Name("constituent-MCPTT-group-ID"), Text: e.CheckText("constituents", id)})
	}
	e.Add(e.service, xmledit.Element(temporaryMark, ids))
	if g.Rules != nil {
		// Even an empty ruleset says that the group inherits no rule.
		e.Add(e.service, xmledit.Element(cp.Name("ruleset")))
	}
}

func skeleton(id string) string {
	text := xml.Header + `<group xmlns="` + string(ls) + `"`
	for _, prefix := range []string{"rl", "cp", "ocp", "oxe", "mcpttgi"} {
		text += "\n      " + xmldoc.Declarations(map[string]string{prefix: groupdoc.Prefixes[prefix]})
	}
	return text + ">\n  <list-service uri=\"" + xmldoc.Escape(xmldoc.Trim(id)) + "\"/>\n</group>\n"
}

// defaultRule lets members call, send data and call for help in the group's services.
func defaultRule(services rules.Services) client.Rule {
	rule := client.Rule{ID: "members", Conditions: client.Conditions{Member: true}, Actions: map[string]bool{}}
	for _, a := range groupdoc.Actions {
		if a.Services&services != 0 && (a.Class == rules.Traffic || a.Class == rules.Alert) {
			rule.Actions[a.Name] = true
		}
	}
	return rule
}

// Change returns the document with the parts that c has changed. Members, lists
// and rules are sets: those that stay keep their places, and new ones follow them.
func Change(doc *xmldoc.Document, c client.GroupChange) (*xmldoc.Document, error) {
	return edit(doc, func(e *editor) {
		if c.Name != nil {
			e.setName(e.service, ls.Name("display-name"), e.CheckText("name", *c.Name))
		}
		var entries, externals []xmledit.Piece
		if c.Members != nil {
			entries = e.putMembers(e.listed(), c.Members, true)
		}
		if c.Lists != nil {
			externals = e.setLists(c.Lists)
		}
		e.addToList(entries, externals)
		if c.Rules != nil {
			e.putRules(c.Rules, true)
		}
		if c.Services != nil {
			e.setServices(c.Services)
		}
		e.assign(e.service, e.assignments("settings", groupTable, c.Settings))
		e.setEnd(e.service, c.Until)
	})
}

// setLists removes the external lists that are not wanted, and returns the new ones.
func (e *editor) setLists(anchors []string) []xmledit.Piece {
	wanted := map[string]bool{}
	for _, anchor := range anchors {
		wanted[e.CheckText("lists", anchor)] = true
	}
	missing := maps.Clone(wanted)
	for _, n := range childrenOf(e.service, ls.Name("list")) {
		if n.Name() != ls.Name("external") {
			continue
		}
		delete(missing, n.Attr("anchor"))
		if !wanted[n.Attr("anchor")] {
			e.Remove(n)
		}
	}
	var externals []xmledit.Piece
	for _, anchor := range anchors {
		anchor = xmldoc.Trim(anchor)
		if missing[anchor] {
			delete(missing, anchor)
			externals = append(externals, xmledit.Element(ls.Name("external")).With("anchor", anchor))
		}
	}
	return externals
}

func (e *editor) addToList(entries, externals []xmledit.Piece) {
	if list, ok := e.service.First(ls.Name("list")); ok {
		e.Add(list, entries...)
		e.Add(list, externals...)
	} else {
		e.AddInside(e.service, ls.Name("list"), append(entries, externals...))
	}
}
