package groupedit

import (
	"maps"
	"slices"
	"strconv"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
	"github.com/mcx-gms/gms/internal/xml/xmledit"
)

// Rules returns a group's rules, with the actions that the element table knows.
func Rules(g *groupdoc.Group) []client.Rule {
	list := []client.Rule{}
	for _, n := range childrenOf(g.ListService(), cp.Name("ruleset")) {
		rule := client.Rule{ID: n.Attr("id"), Actions: map[string]bool{}}
		for _, condition := range childrenOf(n, cp.Name("conditions")) {
			if !readCondition(&rule.Conditions, condition) {
				rule.Conditions.Other = append(rule.Conditions.Other, condition.Portable())
			}
		}
		for _, action := range childrenOf(n, cp.Name("actions")) {
			if action.Known() {
				rule.Actions[action.Name().Local] = action.True()
			}
		}
		list = append(list, rule)
	}
	return list
}

// PutRule adds a rule, or replaces the conditions and the known actions of the one with its ID.
func PutRule(doc *xmldoc.Document, rule client.Rule) (*xmldoc.Document, error) {
	return edit(doc, func(e *editor) { e.putRules([]client.Rule{rule}, false) })
}

// RemoveRule removes the rule of an ID.
func RemoveRule(doc *xmldoc.Document, id string) (*xmldoc.Document, error) {
	return edit(doc, func(e *editor) {
		for _, n := range childrenOf(e.service, cp.Name("ruleset")) {
			if n.Attr("id") == id {
				e.Remove(n)
				return
			}
		}
		e.Fail(refusal.NotFound.New("%.200s has no rule %.80q", e.service.Attr("uri"), id))
	})
}

func (e *editor) putRules(list []client.Rule, prune bool) {
	stored := childrenOf(e.service, cp.Name("ruleset"))
	byID := map[string]schema.Node{}
	for _, n := range stored {
		byID[n.Attr("id")] = n
	}
	var added []xmledit.Piece
	given := map[string]bool{}
	for _, rule := range list {
		if !xmldoc.IsNCName(rule.ID) || e.CheckText("a rule's id", rule.ID) == "" {
			e.Refuse("a rule's id is %.80q; it must be %s", rule.ID, schema.ID.Want)
		} else if given[rule.ID] {
			e.Refuse("rules has the id %.80q twice; give each rule its own", rule.ID)
		}
		given[rule.ID] = true
		path := "rules[" + rule.ID + "]"
		conditions, actions := e.conditions(path+".conditions", rule.Conditions), e.actions(path+".actions", rule.Actions)
		if e.Err() != nil {
			return
		}
		if n, ok := byID[rule.ID]; ok {
			e.setConditions(n, conditions)
			e.setActions(n, actions)
		} else {
			added = append(added, xmledit.Element(cp.Name("rule"),
				xmledit.Element(cp.Name("conditions"), conditions...), xmledit.Element(cp.Name("actions"), actions...)).With("id", rule.ID))
		}
	}
	for _, n := range stored {
		if prune && !given[n.Attr("id")] {
			e.Remove(n)
		}
	}
	e.AddInside(e.service, cp.Name("ruleset"), added)
}

// actions returns the elements of actions, in the table's order.
func (e *editor) actions(path string, actions map[string]bool) []xmledit.Piece {
	var names []string
	var pieces []xmledit.Piece
	for _, a := range groupdoc.Actions {
		names = append(names, a.Name)
		if value, ok := actions[a.Name]; ok {
			pieces = append(pieces, xmledit.Piece{Name: groupdoc.ActionElement(a.Name), Text: strconv.FormatBool(value)})
		}
	}
	for _, name := range slices.Sorted(maps.Keys(actions)) {
		if !slices.Contains(names, name) {
			e.Fail(unknown(path, "action", name, names))
			break
		}
	}
	return pieces
}

func (e *editor) setActions(rule schema.Node, wanted []xmledit.Piece) {
	for _, n := range childrenOf(rule, cp.Name("actions")) {
		if i := slices.IndexFunc(wanted, func(p xmledit.Piece) bool { return p.Name == n.Name() }); i >= 0 {
			if strconv.FormatBool(n.True()) != wanted[i].Text {
				e.SetText(n, wanted[i].Text)
			}
			wanted = slices.Delete(wanted, i, i+1)
		} else if n.Known() {
			e.Remove(n)
		}
	}
	e.AddInside(rule, cp.Name("actions"), wanted)
}
