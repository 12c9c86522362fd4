package configdoc

import (
	"slices"
	"strings"

	"github.com/mcx-gms/gms/internal/rules"
	"github.com/mcx-gms/gms/internal/xml/schema"
)

// profileRows builds what the profiles of the three services share.
type profileRows struct {
	rows
	// service starts the names of several elements.
	service string
}

var entryUses = []string{"UseCurrentlySelectedGroup", "DedicatedGroup", "UsePreConfigured", "LocallyDetermined"}

var entryUse = schema.Allowed("entry-info", &schema.Value{
	Want:  "one of " + strings.Join(entryUses, ", "),
	Valid: func(s string) bool { return slices.Contains(entryUses, s) },
	Exact: true,
})

func (r profileRows) entry(name string) *schema.Element { return r.rows.entry(name, entryUse) }

func (r profileRows) list(name string) *schema.Element { return r.rows.list(name, r.entry("entry")) }

// indexed holds the elements in any number and order, and may have an index.
func (r profileRows) indexed(name string, elements ...*schema.Element) *schema.Element {
	return r.Element(name, open(r.mixture(elements...), index))
}

func (r profileRows) alert(name string) *schema.Element {
	return r.section(name, schema.One(r.entry("entry")))
}

// table completes a profile from its three sections. The rights may stand in a rule's actions, and the extensions in any anyExt.
func (r profileRows) table(common, offNetwork, onNetwork *schema.Element, rights, extensions []*schema.Element) table {
	actions := append(rights, r.anyExt())
	ruleset := rules.RulesetElement(actions, nil)
	r.dropOMA(ruleset.Type)
	name := with(schema.Simple(schema.String), lang)
	root := r.Element(strings.ToLower(r.service)+"-user-profile", open(r.mixture(
		r.Element("Name", name),
		once(r.leaf("Status", schema.Boolean)),
		r.Element("ProfileName", name),
		r.Element("Pre-selected-indication", &schema.Type{}),
		common, offNetwork, onNetwork, ruleset,
	), schema.Required("XUI-URI", anyURI), schema.Required("user-profile-index", schema.UnsignedByte)))
	return table{root, slices.Concat(actions, extensions, []*schema.Element{ruleset})}
}

// dropOMA leaves OMA's conditions to the wildcard: a profile imports RFC 4745 alone.
func (r profileRows) dropOMA(t *schema.Type) {
	for i := range t.Content {
		slot := &t.Content[i]
		slot.Elements = slices.DeleteFunc(slot.Elements, func(e *schema.Element) bool {
			return e.Name.Space != string(cp) && e.Name.Space != string(r.Namespace)
		})
		for _, e := range slot.Elements {
			r.dropOMA(e.Type)
		}
	}
}

func (r profileRows) common(more ...*schema.Element) *schema.Element {
	return r.indexed("Common", append([]*schema.Element{
		r.Element("UserAlias", open(r.mixture(r.Element("alias-entry", with(schema.Simple(schema.String), index, lang))))),
		r.entry(r.service + "UserID"),
		r.leaf("MissionCriticalOrganization", schema.String),
		r.leaf("ParticipantType", schema.String),
	}, more...)...)
}

// proSeUser identifies a user off the network.
func (r profileRows) proSeUser(name string) *schema.Element {
	slots := []schema.Slot{r.optional("DiscoveryGroupID", schema.HexBinary)}
	if r.service == string(MCData) {
		slots = append(slots, r.optional("ApplicationLayerGroupID", schema.HexBinary))
	}
	return r.Element(name, open(r.extensible(append(slots, r.one("User-Info-ID", schema.HexBinary))...), index))
}

func (r profileRows) groupInitiation() *schema.Element {
	return r.Element(r.service+"GroupInitiation", open(r.either(r.entry("entry"))))
}

func (r profileRows) privateRecipient() *schema.Element {
	return r.section(r.service+"PrivateRecipient", schema.One(r.entry("entry")), schema.One(r.proSeUser("ProSeUserID-entry")))
}

func (r profileRows) emergencyCall() *schema.Element {
	if r.service == string(MCData) {
		return r.section("EmergencyCall", schema.One(r.groupInitiation()), schema.One(r.privateRecipient()))
	}
	return r.Element("EmergencyCall", open(r.either(r.groupInitiation(), r.privateRecipient())))
}

func (r profileRows) groupCall(priority *schema.Value) *schema.Element {
	return r.Element(r.service+"-group-call", open(r.mixture(
		r.leaf("MaxSimultaneousCallsN6", schema.PositiveInteger),
		r.emergencyCall(),
		r.section("ImminentPerilCall", schema.One(r.groupInitiation())),
		r.alert("EmergencyAlert"),
		r.leaf("Priority", priority),
	)))
}

func (r profileRows) privateCall(list *schema.Element) *schema.Element {
	return r.section("PrivateCall", schema.One(list), schema.Optional(r.emergencyCall()))
}

func (r profileRows) privateCallList(name string) *schema.Element {
	return r.indexed(name, r.entry("PrivateCallURI"), r.proSeUser("PrivateCallProSeUser"))
}

func (r profileRows) privateCallKMS() *schema.Element {
	return r.section("PrivateCallKMSURI", schema.One(r.entry("PrivateCallKMSURI")))
}

// areaChange says which areas a user enters or leaves.
func (r profileRows) areaChange(name string) *schema.Element {
	coordinate := schema.Range(0, 1<<24-1)
	point := open(r.extensible(r.one("Longitude", coordinate), r.one("Latitude", coordinate)))
	polygon := r.section("PolygonArea", schema.Slot{Elements: []*schema.Element{r.Element("Corner", point)}, Min: 3, Max: 15})
	arc := r.Element("EllipsoidArcArea", open(schema.Sequence(
		schema.One(r.Element("Center", point)),
		r.one("Radius", schema.NonNegativeInteger),
		r.one("OffsetAngle", schema.UnsignedByte),
		r.one("IncludedAngle", schema.UnsignedByte),
		schema.Many().Or(r.Others()),
		schema.Optional(r.anyExt()),
	)))
	area := open(r.either(polygon, arc))
	return r.section(name, schema.Many(r.Element("EnterSpecificArea", area)), schema.Many(r.Element("ExitSpecificArea", area)))
}

// extensions are the elements that Release 19 declares for anyExt in every profile, and those of a partner's initial configuration.
func (r profileRows) extensions(more ...*schema.Element) []*schema.Element {
	short := schema.UnsignedShort
	criteria := []*schema.Element{r.areaChange("ListOfLocationCriteria"), r.list("ListOfActiveFunctionalAliasCriteria")}
	// It has limits beyond the schema's, and is for another system to judge.
	partner := initialTable()
	partner.root.Tolerated = true
	return slices.Concat(more, partner.globals,
		r.leaves(schema.PositiveInteger, "user-max-simultaneous-authorizations", "MaxSimultaneousEmergencyGroupCalls"),
		r.leaves(schema.Boolean, "manual-deactivation-not-allowed-if-location-criteria-met", "manual-deaffiliation-not-allowed-if-affiliation-rules-are-met"),
		[]*schema.Element{
			r.leaf("LocationUserProfileURI", anyURI),
			r.list("FunctionalAliasList"),
			r.areaChange("LocationCriteriaForActivation"),
			r.areaChange("LocationCriteriaForDeactivation"),
			r.indexed("RulesForAffiliation", criteria...),
			r.indexed("RulesForDeaffiliation", criteria...),
			r.section("Speed", r.one("MinimumSpeed", short), r.one("MaximumSpeed", short)),
			r.section("Heading", r.one("MinimumHeading", short), r.one("MaximumHeading", short)),
			r.Element("MigratablePartner"+r.service+"SystemInfo", r.extensible(r.one("Partner"+r.service+"SystemId", anyURI), schema.One(partner.root))),
			partner.root,
		},
	)
}

// callExtensions are the extensions of MCPTT and MCVideo.
func (r profileRows) callExtensions(more ...*schema.Element) []*schema.Element {
	return r.extensions(append(more,
		r.list("ListOfAllowedFAsToCall"), r.list("ListOfAllowedFAsToBeCalledFrom"), r.privateCallList("IncomingPrivateCallList"))...)
}
