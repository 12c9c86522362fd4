package rules

import "github.com/mcx-gms/gms/internal/xml/schema"

// The namespaces of rules.
const (
	CommonPolicy    schema.Namespace = "urn:ietf:params:xml:ns:common-policy"
	OMACommonPolicy schema.Namespace = "urn:oma:xml:xdm:common-policy"
	OMAExtensions   schema.Namespace = "urn:oma:xml:xdm:extensions"
	ListService     schema.Namespace = "urn:oma:xml:poc:list-service"
)

const (
	cp  = CommonPolicy
	ocp = OMACommonPolicy
	oxe = OMAExtensions
)

// RulesetElement returns the row of cp:ruleset (RFC 4745 §13) for a usage that
// has these actions and, beside OMA's, these media.
func RulesetElement(actions, media []*schema.Element) *schema.Element {
	rule := cp.Element("rule", &schema.Type{
		Attributes: []schema.Attribute{schema.Required("id", schema.ID, cp.Name("id"))},
		Content: []schema.Slot{
			schema.Optional(cp.Element("conditions", schema.Sequence(schema.Many(conditionElements(media)...).Or(cp.Others())))),
			schema.Optional(cp.Element("actions", schema.Sequence(schema.Many(actions...).Or(cp.Others())))),
			schema.Optional(cp.Element("transformations", schema.Sequence(schema.Many().Or(cp.Others())))),
		},
	})
	return cp.Element("ruleset", schema.Sequence(schema.Many(rule)))
}

// ServiceElement returns the row of an oxe:service that may hold these elements.
func ServiceElement(content ...*schema.Element) *schema.Element {
	return serviceElement(announcedEnabler, content)
}

func serviceElement(enabler *schema.Value, content []*schema.Element) *schema.Element {
	return oxe.Element("service", &schema.Type{
		Attributes:      []schema.Attribute{schema.Required("enabler", enabler, oxe.Name("enabler"))},
		OtherAttributes: schema.Any(),
		Content:         []schema.Slot{schema.Many(content...).Or(oxe.Others())},
	})
}

// MediaSlot admits OMA's media elements, whichever they are, beside the given ones.
func MediaSlot(media ...*schema.Element) schema.Slot { return schema.Many(media...).Or(schema.Any()) }

func conditionElements(media []*schema.Element) []*schema.Element {
	empty := &schema.Type{OtherAttributes: schema.Any()}
	open := func(slots ...schema.Slot) *schema.Type {
		return &schema.Type{Content: slots, OtherAttributes: schema.Any()}
	}

	one := cp.Element("one", &schema.Type{
		Attributes: []schema.Attribute{schema.Required("id", schema.UserURI, cp.Name("id"))},
		Content:    []schema.Slot{{Other: cp.Others(), Max: 1}},
	})
	except := cp.Element("except", &schema.Type{
		Attributes: []schema.Attribute{schema.Allowed("domain", schema.String), schema.Allowed("id", schema.UserURI, cp.Name("id"))},
	})
	many := cp.Element("many", &schema.Type{
		Attributes: []schema.Attribute{schema.Allowed("domain", schema.String)},
		Content:    []schema.Slot{schema.Many(except).Or(cp.Others())},
	})
	listEntry := ocp.Element("entry", &schema.Type{
		Attributes:      []schema.Attribute{schema.Required("anc", schema.AnyURI)},
		OtherAttributes: schema.Any(),
	})
	service := serviceElement(conditionEnabler, nil)
	allServicesExcept := oxe.Element("all-services-except", open(schema.Many(service).Or(oxe.Others())))
	allMediaExcept := oxe.Element("all-media-except", open(MediaSlot(media...)))

	return []*schema.Element{
		cp.Element("identity", schema.Sequence(schema.Some(one, many).Or(cp.Others()))),
		cp.Element("sphere", &schema.Type{Attributes: []schema.Attribute{schema.Required("value", schema.String)}}),
		cp.Element("validity", &schema.Type{Repeat: 2, Content: []schema.Slot{
			schema.One(cp.Element("from", schema.Simple(schema.DateTime))),
			schema.One(cp.Element("until", schema.Simple(schema.DateTime))),
		}}),
		ListService.Element("is-list-member", empty),
		ocp.Element("external-list", open(schema.Many(listEntry))),
		ocp.Element("other-identity", empty),
		ocp.Element("anonymous-request", empty),
		oxe.Element("service-list", open(schema.Many(service, allServicesExcept).Or(oxe.Others()))),
		oxe.Element("media-list", open(MediaSlot(append([]*schema.Element{allMediaExcept}, media...)...))),
	}
}
