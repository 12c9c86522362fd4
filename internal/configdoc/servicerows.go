package configdoc

import (
	"slices"

	"github.com/mcx-gms/gms/internal/xml/schema"
)

// serviceRoot is the frame of every service configuration.
func (r rows) serviceRoot(common, onNetwork, offNetwork *schema.Element) *schema.Element {
	params := r.section("service-configuration-params", schema.Many(common), schema.Many(onNetwork), schema.Many(offNetwork))
	with(params.Type, schema.Required("domain", anyURI))
	return r.section("service-configuration-info", schema.Optional(params))
}

func (r rows) callCommon(number *schema.Value) *schema.Element {
	return r.section("common",
		r.optional("min-length-alias", number),
		schema.Optional(r.section("broadcast-group",
			r.optional("num-levels-group-hierarchy", number),
			r.optional("num-levels-user-hierarchy", number),
		)),
	)
}

// protection gives the two sections of flags, all of which are true by default.
func (r rows) protection(service Service, betweenServers ...string) []schema.Slot {
	flag := &schema.Value{Want: schema.Boolean.Want, Valid: schema.Boolean.Valid, Default: "true"}
	flags := []schema.Slot{r.optional("allow-signalling-protection", flag)}
	for _, name := range betweenServers {
		flags = append(flags, r.optional(name, flag))
	}
	return []schema.Slot{
		schema.Optional(r.section("signalling-protection", r.optional("confidentiality-protection", flag), r.optional("integrity-protection", flag))),
		schema.Optional(r.section("protection-between-"+service.Lower()+"-servers", flags...)),
	}
}

func (r rows) resourcePriorities() []*schema.Element {
	var elements []*schema.Element
	for _, call := range []string{"emergency", "imminent-peril", "normal"} {
		elements = append(elements, r.section(call+"-resource-priority",
			r.one("resource-priority-namespace", schema.String), r.one("resource-priority-priority", schema.String)))
	}
	return elements
}

// oneOfEach requires the elements in order.
func oneOfEach(elements ...[]*schema.Element) []schema.Slot {
	var slots []schema.Slot
	for _, e := range slices.Concat(elements...) {
		slots = append(slots, schema.One(e))
	}
	return slots
}

// perCall is a section with a value for the signalling and for the media of each kind of call.
func (r rows) perCall(name string, v *schema.Value, calls ...string) schema.Slot {
	var slots []schema.Slot
	for _, call := range calls {
		slots = append(slots, r.optional(call+"-signalling", v), r.optional(call+"-media", v))
	}
	return schema.Optional(r.section(name, slots...))
}

const aliasPriority = "functional-alias-priority"

// serviceExtensions are the elements that every service declares for anyExt. An entry of the alias list ends with more slots.
func (r rows) serviceExtensions(service Service, more ...schema.Slot) []*schema.Element {
	alias := r.section("functional-alias-entry", append([]schema.Slot{
		r.one("functional-alias", anyURI),
		r.one("max-simultaneous-activations", schema.PositiveInteger),
		r.one("allow-takeover", schema.Boolean),
		schema.One(r.list(service.Lower()+"-user-list", r.entry("entry"))),
	}, more...)...)
	return []*schema.Element{r.section("functional-alias-list", schema.Many(alias)), r.leaf("max-simultaneous-authorizations", schema.PositiveInteger)}
}

// adHocGroup has the limits of an ad hoc group's call or data communication.
func (r rows) adHocGroup(what string) *schema.Element {
	return r.section("adhoc-group-"+what,
		r.one("allow-adhoc-group-"+what+"-support", schema.Boolean),
		r.one("max-no-participants", schema.PositiveInteger),
		r.optional("hang-time", schema.Duration),
		r.optional("max-duration-of-"+what, schema.Duration),
	)
}

var priorityLevels = schema.Range(4, 256)
