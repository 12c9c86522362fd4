package groupedit

import (
	"cmp"
	"encoding/json"
	"slices"
	"strconv"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/rules"
	"github.com/mcx-gms/gms/internal/uri"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
	"github.com/mcx-gms/gms/internal/xml/xmledit"
)

// inheritedSettings are those that a temporary group takes from its constituents.
var inheritedSettings = []struct {
	name    string
	combine func(setting, []*groupdoc.Group) (value string, stated bool)
}{
	{"on-network-group-priority", highest},
	{"mcvideo-on-network-group-priority", highest},
	{"mcdata-on-network-group-priority", highest},

	{"protect-media", anyProtects},
	{"protect-floor-control-signalling", anyProtects},
	{"mcvideo-protect-media", anyProtects},
	{"mcvideo-protect-transmission-control", anyProtects},
	{"mcdata-protect-media", anyProtects},
	{"mcdata-protect-transmission-control", anyProtects},

	// These are rights too, although they are not in the rules.
	{"mcdata-allow-short-data-service", anyAllows},
	{"mcdata-allow-file-distribution", anyAllows},
	{"mcdata-allow-conversation-management", anyAllows},
	{"mcdata-allow-tx-control", anyAllows},
	{"mcdata-allow-rx-control", anyAllows},
	{"mcdata-allow-enhanced-status", anyAllows},
}

// Inherit returns the document of a temporary group, with what it leaves unsaid
// taken from its constituents: the services, the inheritedSettings, and, if it has
// no ruleset, the rules.InheritedRule. With no name it is named after its ID, since some clients need one.
func Inherit(doc *xmldoc.Document, constituents []*groupdoc.Group) (*xmldoc.Document, error) {
	doc, err := edit(doc, func(e *editor) { e.inheritServices(constituents) })
	if err != nil {
		return nil, err
	}
	return edit(doc, func(e *editor) {
		if _, named := e.service.First(ls.Name("display-name")); !named {
			id := e.service.Attr("uri")
			e.setName(e.service, ls.Name("display-name"), cmp.Or(uri.User(id), id))
		}
		if _, ok := e.service.First(cp.Name("ruleset")); !ok {
			e.putRules([]client.Rule{inheritedRule(constituents)}, false)
		}
		e.inheritSettings(constituents)
	})
}

func (e *editor) inheritServices(constituents []*groupdoc.Group) {
	name := oxe.Name("supported-services")
	if _, ok := e.service.First(name); ok {
		return
	}
	var services rules.Services
	var dataEnablers []string
	stated := false
	for _, g := range constituents {
		services |= g.Policy.Services
		for _, service := range childrenOf(g.ListService(), name) {
			stated = true
			if id := service.Attr("enabler"); rules.ServiceOf(id) == rules.MCData && !slices.Contains(dataEnablers, id) {
				dataEnablers = append(dataEnablers, id)
			}
		}
	}
	if !stated {
		return // all are MCPTT groups by default, and so is this one
	}
	// MCData has several enablers. Groups for short data alone must not gain file distribution.
	enablers := supportedServices(services &^ rules.MCData)
	for _, id := range dataEnablers {
		enablers = append(enablers, xmledit.Element(oxe.Name("service")).With("enabler", id))
	}
	e.AddInside(e.service, name, enablers)
}

// inheritedRule counts a disabled constituent too, since it may be enabled during the regroup.
func inheritedRule(constituents []*groupdoc.Group) client.Rule {
	rule := client.Rule{ID: rules.InheritedRule, Conditions: client.Conditions{Member: true}, Actions: map[string]bool{}}
	for _, g := range constituents {
		for _, action := range g.InheritableActions() {
			rule.Actions[action] = true
		}
	}
	return rule
}

func (e *editor) inheritSettings(constituents []*groupdoc.Group) {
	services := groupdoc.ServicesOf(e.doc)
	values := client.Settings{}
	for _, row := range inheritedSettings {
		s := groupTable.byName[row.name]
		if _, given := e.service.First(s.Name); given || s.services&services == 0 {
			continue
		}
		if value, stated := row.combine(s, constituents); stated {
			values[row.name] = json.RawMessage(value)
		}
	}
	e.assign(e.service, e.assignments("settings", groupTable, values))
}

func highest(s setting, constituents []*groupdoc.Group) (value string, stated bool) {
	var priorities []int
	for _, g := range constituents {
		if n, ok := g.ListService().First(s.Name); ok {
			priority, _ := strconv.Atoi(n.Value()) // the schema has checked it
			priorities = append(priorities, priority)
		}
	}
	if len(priorities) == 0 {
		return "", false
	}
	return strconv.Itoa(slices.Max(priorities)), true
}

// anyProtects combines a protection. In a group of its service, one that is absent is on.
func anyProtects(s setting, constituents []*groupdoc.Group) (value string, stated bool) {
	protected := false
	for _, g := range constituents {
		if n, ok := g.ListService().First(s.Name); ok {
			stated = true
			protected = protected || n.True()
		} else if g.Policy.Services&s.services != 0 {
			protected = true
		}
	}
	return strconv.FormatBool(protected), stated
}

func anyAllows(s setting, constituents []*groupdoc.Group) (value string, stated bool) {
	allowed := false
	for _, g := range constituents {
		if n, ok := g.ListService().First(s.Name); ok {
			stated = true
			allowed = allowed || n.True()
		}
	}
	return strconv.FormatBool(allowed), stated
}
