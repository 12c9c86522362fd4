package groupedit

import (
	"fmt"
	"maps"
	"slices"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/rules"
	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
	"github.com/mcx-gms/gms/internal/xml/xmledit"
)

// readCondition puts a condition in its field of c. It fails if the field cannot
// say all of it or is taken: to merge two conditions would widen the rule.
func readCondition(c *client.Conditions, n schema.Node) bool {
	if !allKnown(n) {
		return false
	}
	switch name := n.Name(); {
	case name == cp.Name("identity") && c.Users == nil && c.Domains == nil:
		return readIdentity(c, n)
	case name == ls.Name("is-list-member") && !c.Member:
		c.Member = true
		return true
	case name == ocp.Name("other-identity") && !c.OtherIdentity:
		c.OtherIdentity = true
		return true
	case name == ocp.Name("external-list") && c.Lists == nil:
		for entry := range n.Children() {
			c.Lists = append(c.Lists, entry.Attr("anc"))
		}
		return c.Lists != nil
	case name == cp.Name("validity") && c.Validity == nil:
		for i := 0; i+1 < n.Len(); i += 2 {
			c.Validity = append(c.Validity, client.Period{From: n.Child(i).Value(), Until: n.Child(i + 1).Value()})
		}
		return c.Validity != nil
	case name == oxe.Name("service-list") && c.Services == nil && n.Len() > 0:
		var services rules.Services
		for item := range n.Children() {
			service := rules.ServiceOf(item.Attr("enabler"))
			if service == 0 || item.Name() != oxe.Name("service") {
				return false
			}
			services |= service
		}
		c.Services = ServiceNames(services)
		return true
	}
	return false
}

func allKnown(n schema.Node) bool {
	for child := range n.Children() {
		if !allKnown(child) {
			return false
		}
	}
	return n.Known()
}

func readIdentity(c *client.Conditions, n schema.Node) bool {
	var domains []client.Domain
	for many := range n.All(cp.Name("many")) {
		d := client.Domain{Domain: many.Attr("domain")}
		// An empty domain covers nobody, but in JSON it would cover everybody.
		if _, limited := many.Attribute(xmldoc.Name{Local: "domain"}); limited && d.Domain == "" {
			return false
		}
		for except := range many.Children() {
			if id := except.Attr("id"); id != "" {
				d.ExceptUsers = append(d.ExceptUsers, id)
			}
			if domain := except.Attr("domain"); domain != "" {
				d.ExceptDomains = append(d.ExceptDomains, domain)
			}
		}
		domains = append(domains, d)
	}
	c.Domains = domains
	for one := range n.All(cp.Name("one")) {
		c.Users = append(c.Users, one.Attr("id"))
	}
	return n.Len() > 0
}

// conditions returns the elements that say c.
func (e *editor) conditions(path string, c client.Conditions) []xmledit.Piece {
	each := func(field string, values []string, name xmldoc.Name, attr string) (pieces []xmledit.Piece) {
		for _, value := range values {
			pieces = append(pieces, xmledit.Element(name).With(attr, e.CheckText(path+field, value)))
		}
		return pieces
	}
	var pieces []xmledit.Piece
	add := func(name xmldoc.Name, children []xmledit.Piece) {
		if len(children) > 0 {
			pieces = append(pieces, xmledit.Element(name, children...))
		}
	}

	identity := each(".users", c.Users, cp.Name("one"), "id")
	for _, d := range c.Domains {
		many := xmledit.Element(cp.Name("many"), slices.Concat(
			each(".domains.exceptUsers", d.ExceptUsers, cp.Name("except"), "id"),
			each(".domains.exceptDomains", d.ExceptDomains, cp.Name("except"), "domain"))...)
		if d.Domain != "" {
			many = many.With("domain", e.CheckText(path+".domains.domain", d.Domain))
		}
		identity = append(identity, many)
	}
	add(cp.Name("identity"), identity)
	if c.Member {
		pieces = append(pieces, xmledit.Element(ls.Name("is-list-member")))
	}
	add(ocp.Name("external-list"), each(".lists", c.Lists, ocp.Name("entry"), "anc"))
	if c.OtherIdentity {
		pieces = append(pieces, xmledit.Element(ocp.Name("other-identity")))
	}

	var periods, enablers []xmledit.Piece
	for _, p := range c.Validity {
		periods = append(periods,
			xmledit.Piece{Name: cp.Name("from"), Text: e.CheckText(path+".validity.from", p.From)},
			xmledit.Piece{Name: cp.Name("until"), Text: e.CheckText(path+".validity.until", p.Until)})
	}
	add(cp.Name("validity"), periods)
	services, err := servicesNamed(path+".services", c.Services)
	e.Fail(err)
	for _, name := range ServiceNames(services) {
		enablers = append(enablers, enabler(name))
	}
	add(oxe.Name("service-list"), enablers)

	for i, text := range c.Other {
		pieces = append(pieces, e.otherCondition(fmt.Sprintf("%s.other[%d]", path, i), text))
	}
	return pieces
}

// fragmentLimits are a document's default ones, less the levels above a condition.
var fragmentLimits = xmldoc.Limits{Depth: 60, Attributes: 256}

// otherCondition reads a condition given as XML, which may use the prefixes of
// the document and the usual ones.
func (e *editor) otherCondition(path, text string) xmledit.Piece {
	scope := maps.Clone(groupdoc.Prefixes)
	maps.Copy(scope, e.service.Namespaces())
	open := "<conditions" + xmldoc.Declarations(scope) + ">"
	doc, err := xmldoc.Parse(open+"</conditions>", xmldoc.Limits{})
	if err == nil {
		_, text, err = xmldoc.ParseFragment(text, doc.Root(), fragmentLimits)
	}
	if err == nil {
		doc, err = doc.Apply(doc.Root().Append(text), xmldoc.Limits{})
	}
	if err != nil {
		e.Refuse("%s must be one XML element: %v", path, err)
		return xmledit.Piece{}
	}
	return asWritten(doc.Root().Child(0))
}

func asWritten(n xmldoc.Element) xmledit.Piece {
	p := xmledit.PieceOf(schema.Node{Element: n})
	p.Raw = n.Portable()
	return p
}

// setConditions keeps each stored condition that is still wanted, in either of its forms.
func (e *editor) setConditions(rule schema.Node, wanted []xmledit.Piece) {
	missing := map[string]int{}
	for _, p := range wanted {
		missing[p.Key()]++
	}
	for _, n := range childrenOf(rule, cp.Name("conditions")) {
		key := asWritten(n.Element).Key()
		if c := (client.Conditions{}); missing[key] == 0 && readCondition(&c, n) {
			key = e.conditions("", c)[0].Key()
		}
		if missing[key] > 0 {
			missing[key]--
		} else {
			e.Remove(n)
		}
	}
	var added []xmledit.Piece
	for _, p := range wanted {
		if key := p.Key(); missing[key] > 0 {
			missing[key]--
			added = append(added, p)
		}
	}
	e.AddInside(rule, cp.Name("conditions"), added)
}
