package configdoc

import (
	"slices"
	"strings"

	"github.com/mcx-gms/gms/internal/rules"
	"github.com/mcx-gms/gms/internal/xml/schema"
)

// profileActions are the rights that a profile's rules may give.
var profileActions = []string{
	"allow-presence-status",
	"allow-request-presence",
	"allow-query-availability-for-private-calls",
	"allow-enable-disable-user",
	"allow-enable-disable-UE",
	"allow-create-delete-user-alias",
	"allow-private-call",
	"allow-manual-commencement",
	"allow-automatic-commencement",
	"allow-force-auto-answer",
	"allow-failure-restriction",
	"allow-emergency-group-call",
	"allow-emergency-private-call",
	"allow-cancel-group-emergency",
	"allow-cancel-private-emergency-call",
	"allow-imminent-peril-call",
	"allow-cancel-imminent-peril",
	"allow-activate-emergency-alert",
	"allow-cancel-emergency-alert",
	"allow-offnetwork",
	"allow-imminent-peril-change",
	"allow-private-call-media-protection",
	"allow-private-call-floor-control-protection",
	"allow-request-affiliated-groups",
	"allow-request-to-affiliate-other-users",
	"allow-recommend-to-affiliate-other-users",
	"allow-private-call-to-any-user",
	"allow-regroup",
	"allow-private-call-participation",
	"allow-override-of-transmission",
	"allow-manual-off-network-switch",
	"allow-listen-both-overriding-and-overridden",
	"allow-transmit-during-override",
	"allow-off-network-group-call-change-to-emergency",
	"allow-revoke-transmit",
	"allow-create-group-broadcast-group",
	"allow-create-user-broadcast-group",
	"allow-request-private-call-call-back",
	"allow-cancel-private-call-call-back",
	"allow-request-remote-initiated-ambient-listening",
	"allow-request-locally-initiated-ambient-listening",
	"allow-request-first-to-answer-call",
	"allow-request-remote-init-private-call",
	"allow-request-remote-init-group-call",
}

var entryUses = []string{"UseCurrentlySelectedGroup", "DedicatedGroup", "UsePreConfigured", "LocallyDetermined"}

func entryType(r rows) *schema.Type {
	use := &schema.Value{
		Want:  "one of " + strings.Join(entryUses, ", "),
		Valid: func(s string) bool { return slices.Contains(entryUses, s) },
		Exact: true,
	}
	return open(r.extensible(
		r.one("uri-entry", anyURI),
		schema.Optional(r.Element("display-name", open(schema.Simple(schema.String), lang))),
	), schema.Allowed("entry-info", use), index)
}

func listType(r rows) *schema.Type {
	return open(r.mixture(r.Element("entry", entryType(r))), lang, index)
}

func alertType(r rows) *schema.Type {
	return open(r.extensible(schema.One(r.Element("entry", entryType(r)))))
}

func profileRoot() *schema.Element {
	r := rows{up}
	name := with(schema.Simple(schema.String), lang)
	return r.Element("mcptt-user-profile", open(r.mixture(
		r.Element("Name", name),
		once(r.leaf("Status", schema.Boolean)),
		r.Element("ProfileName", name),
		r.Element("Pre-selected-indication", &schema.Type{}),
		r.Element("Common", profileCommon(r)),
		r.Element("OffNetwork", open(r.mixture(
			r.Element("MCPTTGroupInfo", listType(r)),
			r.leaf("User-Info-ID", schema.HexBinary),
		), index)),
		r.Element("OnNetwork", open(r.mixture(
			r.Element("MCPTTGroupInfo", listType(r)),
			r.leaf("MaxAffiliationsN2", schema.NonNegativeInteger),
			r.leaf("MaxSimultaneousTransmissionsN7", schema.NonNegativeInteger),
			r.Element("ImplicitAffiliations", listType(r)),
			r.Element("PrivateEmergencyAlert", alertType(r)),
		), index)),
		rulesetElement(r),
	), schema.Required("XUI-URI", anyURI), schema.Required("user-profile-index", schema.UnsignedByte)))
}

func profileCommon(r rows) *schema.Type {
	entry := r.Element("entry", entryType(r))
	proSeUser := open(r.extensible(r.optional("DiscoveryGroupID", schema.HexBinary), r.one("User-Info-ID", schema.HexBinary)), index)
	initiation := r.Element("MCPTTGroupInitiation", open(r.either(entry)))
	recipient := r.Element("MCPTTPrivateRecipient", open(r.extensible(
		schema.One(entry),
		schema.One(r.Element("ProSeUserID-entry", proSeUser)),
	)))
	emergency := r.Element("EmergencyCall", open(r.either(initiation, recipient)))
	return open(r.mixture(
		r.Element("UserAlias", open(r.mixture(r.Element("alias-entry", with(schema.Simple(schema.String), index, lang))))),
		r.Element("MCPTTUserID", entry.Type),
		r.Element("PrivateCall", open(r.extensible(
			schema.One(r.Element("PrivateCallList", open(r.mixture(
				r.Element("PrivateCallURI", entry.Type),
				r.Element("PrivateCallProSeUser", proSeUser),
			), index))),
			schema.Optional(emergency),
		))),
		r.Element("MCPTT-group-call", open(r.mixture(
			r.leaf("MaxSimultaneousCallsN6", schema.PositiveInteger),
			emergency,
			r.Element("ImminentPerilCall", open(r.extensible(schema.One(initiation)))),
			r.Element("EmergencyAlert", alertType(r)),
			r.leaf("Priority", upTo(schema.UnsignedShort, 255)), // TS 24.383 §5.2.41
		))),
		r.leaf("MissionCriticalOrganization", schema.String),
		r.leaf("ParticipantType", schema.String),
	), index)
}

func actionElements(r rows) []*schema.Element {
	elements := []*schema.Element{r.anyExt()}
	for _, name := range profileActions {
		elements = append(elements, r.leaf(name, schema.Boolean))
	}
	return elements
}

func rulesetElement(r rows) *schema.Element {
	ruleset := rules.RulesetElement(actionElements(r), nil)
	dropOMA(ruleset.Type)
	return ruleset
}

// dropOMA leaves OMA's conditions to the wildcard: a profile imports RFC 4745 alone.
func dropOMA(t *schema.Type) {
	for i := range t.Content {
		slot := &t.Content[i]
		slot.Elements = slices.DeleteFunc(slot.Elements, func(e *schema.Element) bool {
			return e.Name.Space != string(cp) && e.Name.Space != string(up)
		})
		for _, e := range slot.Elements {
			dropOMA(e.Type)
		}
	}
}

// profileGlobals are the elements that the schema declares for use below its wildcards.
func profileGlobals() []*schema.Element {
	r := rows{up}
	servers := open(r.extensible(
		schema.One(r.Element("GMS-Serv-Id", listType(r))),
		schema.One(r.Element("IDMS-token-endpoint", listType(r))),
		schema.One(r.Element("KMS-URI", listType(r))),
	))
	return append(actionElements(r),
		rulesetElement(r),
		r.Element("RemoteGroupSelectionURIList", listType(r)),
		r.Element("GroupServerInfo", servers),
		r.Element("OffNetworkGroupServerInfo", servers),
		r.Element("PrivateCallKMSURI", open(r.extensible(schema.One(r.Element("PrivateCallKMSURI", entryType(r)))))),
		r.leaf("RelativePresentationPriority", schema.UnsignedByte),
	)
}
