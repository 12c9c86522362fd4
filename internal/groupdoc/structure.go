package groupdoc

import (
	"slices"

	"github.com/mcx-gms/gms/internal/reslist"
	"github.com/mcx-gms/gms/internal/rules"
	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// Schema is the group document (TS 24.481 §7.2.2), with the non-standard forms that deployed clients send.
var Schema = schema.New(groupElement(), gi)

// Actions are all that a group's rules can grant.
var Actions = actions()

// GetMemberList is the action that opens the whole member list to a member.
var GetMemberList, _ = ActionNamed("on-network-allow-getting-member-list")

// ActionNamed returns the action of an element name.
func ActionNamed(name string) (rules.Action, bool) {
	for _, a := range Actions {
		if a.Name == name {
			return a, true
		}
	}
	return rules.Action{}, false
}

// strayNamespaces are where the conformance tables put some 3GPP elements.
var strayNamespaces = map[string]schema.Namespace{
	"mcvideo-mcvideo-id":  rl,
	"mcdata-mcdata-id":    rl,
	"mcvideo-video-media": oxe,
}

// needPrefix are the settings that make someone a member. Like actions, they are
// not read without their prefix: a stored document must not start to let anyone in.
var needPrefix = []string{"mcvideo-mcvideo-id", "mcdata-mcdata-id", "on-network-temporary", "on-network-regrouped"}

func groupElement() *schema.Element {
	media := settingElements(mediaSettings)
	ruleset := rules.RulesetElement(actionElements(), media)
	ruleset.Once, ruleset.Late = true, true

	groupMedia := oxe.Element("group-media", extensible(rules.MediaSlot(media...)))
	services := oxe.Element("supported-services", extensible(schema.Some(rules.ServiceElement(groupMedia)).Or(oxe.Others())))
	groupMedia.Once, services.Once = true, true

	listService := withAttributes(extensible(
		schema.Optional(ls.Element("display-name", reslist.DisplayNameType)),
		schema.Optional(ls.Element("list", extensible(
			schema.Many(entryElement()),
			schema.Many(&schema.Element{Name: ls.Name("external"), Type: reslist.ExternalType, Spellings: []xmldoc.Name{rl.Name("external")}}),
			schema.Many().Or(ls.Others())))),
		schema.Optional(ls.Element("invite-members", boolean)),
		schema.Optional(ls.Element("max-participant-count", nonNegativeInteger)),
		schema.Many(ruleset),
		schema.Many(append(settingElements(GroupSettings), services, anyExt)...).Or(ls.Others()),
	), schema.Required("uri", schema.AnyURI))

	return ls.Element("group", extensible(schema.Some(ls.Element("list-service", listService)), schema.Many().Or(ls.Others())))
}

func entryElement() *schema.Element {
	name := &schema.Element{Name: rl.Name("display-name"), Type: reslist.DisplayNameType, Spellings: []xmldoc.Name{ls.Name("display-name")}, Late: true}
	return &schema.Element{
		Name:      ls.Name("entry"),
		Spellings: []xmldoc.Name{rl.Name("entry")},
		Type: withAttributes(extensible(
			schema.Optional(name),
			schema.Many(append(settingElements(MemberSettings), anyExt)...).Or(rl.Others()),
		), schema.Required("uri", schema.UserURI)),
	}
}

// extensible is a sequence whose element may have other namespaces' attributes.
func extensible(slots ...schema.Slot) *schema.Type {
	return &schema.Type{Content: slots, OtherAttributes: ls.Others()}
}

func settingElements(settings []Setting) []*schema.Element {
	var elements []*schema.Element
	for _, s := range settings {
		e := &schema.Element{Name: gi.Name(s.Name), Type: s.Type, Once: true, ReadUnprefixed: !slices.Contains(needPrefix, s.Name)}
		if stray, ok := strayNamespaces[s.Name]; ok {
			e.Spellings = []xmldoc.Name{stray.Name(s.Name)}
		}
		elements = append(elements, e)
	}
	return elements
}

func actionElements() []*schema.Element {
	var elements []*schema.Element
	for _, a := range actionRows {
		elements = append(elements, &schema.Element{
			Name: a.namespace.Name(a.name), Type: boolean, Once: true, Spellings: []xmldoc.Name{cp.Name(a.name)},
		})
	}
	return elements
}

func actions() []rules.Action {
	var list []rules.Action
	for _, a := range actionRows {
		list = append(list, rules.Action{Name: a.name, Services: a.services, Class: a.class, Warning: a.warning})
	}
	return list
}
