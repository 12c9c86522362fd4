package rules

import (
	"net/url"
	"strings"
	"unicode"

	"golang.org/x/net/idna"

	"github.com/mcx-gms/gms/internal/uri"
	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// Ruleset is the rules of a document, in its order.
type Ruleset struct {
	Rules []Rule
	// Lists are the external lists that the rules name.
	Lists []ListReference
	index
}

// Rule grants actions when all its conditions hold.
type Rule struct {
	ID string
	// Grants holds the names of the actions that it sets true.
	Grants     map[string]bool
	conditions []condition
}

// ListReference is the address of an external list, and the offset in the
// document at which it is named.
type ListReference struct {
	Anchor string
	Offset int
}

// Read reads a valid cp:ruleset, and reports the rules that break a constraint.
func Read(ruleset schema.Node, report *schema.Report) Ruleset {
	var set Ruleset
	for element := range ruleset.All(cp.Name("rule")) {
		rule := Rule{ID: element.Attr("id"), Grants: map[string]bool{}}
		if conditions, ok := element.First(cp.Name("conditions")); ok {
			for c := range conditions.Children() {
				rule.conditions = append(rule.conditions, set.readCondition(c, report))
			}
			checkSimple(rule.ID, conditions, report)
		}
		if actions, ok := element.First(cp.Name("actions")); ok {
			for action := range actions.Children() {
				if action.Known() && action.True() {
					rule.Grants[action.Name().Local] = true
				}
			}
		}
		set.Rules = append(set.Rules, rule)
	}
	set.index = indexOf(set.Rules)
	return set
}

// checkSimple allows a rule one condition on who is asking (OMA XDM Group §5.1.6).
func checkSimple(id string, conditions schema.Node, report *schema.Report) {
	var first string
	for c := range conditions.Children() {
		switch c.Name() {
		case cp.Name("identity"), ListService.Name("is-list-member"),
			ocp.Name("external-list"), ocp.Name("other-identity"), ocp.Name("anonymous-request"):
			if first != "" {
				report.Add(schema.Constraint, c.Start(), "Complex rules are not allowed: rule %.80s has both %s and %s; make it two rules", id, first, c.Name().Local)
			}
			first = c.Name().Local
		}
	}
}

func (set *Ruleset) readCondition(n schema.Node, report *schema.Report) condition {
	switch n.Name() {
	case cp.Name("identity"):
		return readIdentity(n, report)
	case cp.Name("validity"):
		return readValidity(n)
	case ListService.Name("is-list-member"):
		return listMember{}
	case ocp.Name("external-list"):
		var anchors externalList
		for entry := range n.All(ocp.Name("entry")) {
			anchors = append(anchors, entry.Attr("anc"))
			set.Lists = append(set.Lists, ListReference{entry.Attr("anc"), entry.Start()})
		}
		return anchors
	case ocp.Name("other-identity"):
		return otherIdentity{}
	case oxe.Name("service-list"):
		return serviceList(readServices(n, "all-services-except", enablerService))
	case oxe.Name("media-list"):
		return serviceList(readServices(n, "all-media-except", mediaService))
	}
	return never{}
}

func readIdentity(n schema.Node, report *schema.Report) identity {
	c := identity{ones: map[string]bool{}}
	for one := range n.All(cp.Name("one")) {
		c.ones[uri.Canonical(one.Attr("id"))] = true
	}
	for element := range n.All(cp.Name("many")) {
		_, limited := element.Attribute(xmldoc.Name{Local: "domain"})
		m := many{anyDomain: !limited, domain: canonicalDomain(element.Attr("domain")), exceptIDs: map[string]bool{}, exceptDomains: map[string]bool{}}
		for except := range element.All(cp.Name("except")) {
			id, domain := except.Attr("id"), except.Attr("domain")
			if id != "" {
				m.exceptIDs[uri.Canonical(id)] = true
			}
			if domain != "" {
				m.exceptDomains[canonicalDomain(domain)] = true
			}
			if id != "" && domain != "" { // RFC 4745 §7.2
				report.AddTolerated(except.Start(), "except has both id and domain, so it leaves out all of %.200s; give each an except of its own", domain)
			}
		}
		c.manies = append(c.manies, m)
	}
	return c
}

// idna2003 is the ToASCII operation of RFC 3490.
var idna2003 = idna.New(idna.MapForLookup(), idna.Transitional(true), idna.StrictDomainName(false))

// canonicalDomain writes a domain as the host of a canonical URI (RFC 4745 §7.1.3).
// A domain that cannot be converted to ASCII keeps its escapes, and so equals no host.
func canonicalDomain(domain string) string {
	unescaped, err := url.PathUnescape(domain)
	if err == nil && strings.ContainsFunc(unescaped, func(r rune) bool { return r > unicode.MaxASCII }) {
		if ascii, err := idna2003.ToASCII(unescaped); err == nil {
			domain = ascii
		}
	}
	return strings.TrimPrefix(uri.Canonical("sip:"+domain), "sip:")
}

func readValidity(n schema.Node) validity {
	var c validity
	for i := 0; i+1 < n.Len(); i += 2 {
		from, _ := schema.ParseDateTime(n.Child(i).Value())
		until, _ := schema.ParseDateTime(n.Child(i + 1).Value())
		c = append(c, period{from, until})
	}
	return c
}

// readServices returns the services that a list admits: those of its items, or
// all but those of the items in its except element.
func readServices(list schema.Node, except string, serviceOf func(schema.Node) Services) Services {
	var admitted Services
	for item := range list.Children() {
		if item.Name() == oxe.Name(except) {
			admitted |= AllServices &^ readServices(item, except, serviceOf)
		} else {
			admitted |= serviceOf(item)
		}
	}
	return admitted
}

func enablerService(n schema.Node) Services {
	if !n.Known() {
		return 0
	}
	return ServiceOf(n.Attr("enabler"))
}

func mediaService(n schema.Node) Services {
	if !n.Known() && n.Name().Space != string(oxe) {
		return 0
	}
	return servicesByMedia[n.Name().Local]
}
