package mo

import (
	"net/netip"
	"strconv"

	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/rules"
)

// FromGroup returns the object of a reader's view of a group, for the user whom the facts are about.
// The key material is that user's, in hexadecimal, or "".
func FromGroup(view *groupdoc.Group, facts rules.Facts, keyMaterial string) (*Node, error) {
	// Being disabled or regrouped is a state on the network, and does not reach off-network use.
	return groupObject(func(action string) bool {
		return facts.Member && len(view.Policy.Granting(action, rules.MCPTT, facts)) > 0
	}, keyMaterial).export(view.ListService())
}

// groupObject is the table of TS 24.483 §6.2, as TS 36.579-1 table 5.5.8.5-1 has it.
func groupObject(grants func(action string) bool, keyMaterial string) *object {
	allowed := func(name, action string) row {
		return computed(name, boolean, func(scope) (string, bool) { return strconv.FormatBool(grants(action)), true })
	}
	const offNetwork = "gi:off-network-"
	timer := seconds(65535)
	return &object{
		name: "group", title: "MCPTT group configuration",
		base:       "urn:oma:mo:oma-dm-mcptt-group-configuration:1.0",
		identifier: "urn:oma:mo:ext-3gpp-MCPTT-group-configuration:1.0",
		prefixes:   map[string]string{"": string(groupdoc.Namespace), "gi": string(groupdoc.InfoNamespace)},
		rows: []row{
			leaf("Name", "display-name", text).optional(),
			interior("Common", "",
				leaf("MCPTTGroupID", "@uri", text),
				leaf("MCPTTGroupAlias", "display-name", text),
				interior("MCPTTGroupMemberList", "list", each("entry",
					leaf("MCPTTID", "@uri", text),
					leaf("UserPriority", "gi:user-priority", number(0, 255, "")),
					leaf("ParticipantType", "gi:participant-type", text),
				)),
				leaf("MCPTTGroupOwner", "gi:owner", text),
				leaf("PreferredVoiceCodec", "gi:preferred-voice-encodings/gi:encoding/@name", text).repeated(),
				leaf("MCPTTGroupLevel", "gi:level-within-group-hierarchy", number(0, 255, "")),
				leaf("UserLevel", "gi:level-within-user-hierarchy", number(0, 65535, "")),
				allowed("AllowedEmergencyCall", "allow-MCPTT-emergency-call"),
				allowed("AllowedImminentPerilCall", "allow-imminent-peril-call"),
				allowed("AllowedEmergencyAlert", "allow-MCPTT-emergency-alert"),
				leaf("MediaProtectionReq", "gi:protect-media", boolean),
				leaf("FloorControlProtectionReq", "gi:protect-floor-control-signalling", boolean),
				computed("MediaProtectionMaterial", text, func(scope) (string, bool) { return keyMaterial, keyMaterial != "" }).optional(),
			).optional(),
			interior("OffNetwork", "",
				interior("MCPTTGroupParameter", "", each("",
					leaf("ProSeLayer2GroupID", offNetwork+"ProSe-layer-2-group-id", text),
					leaf("IPMulticastAddress", offNetwork+"IP-multicast-address", ipAddress).unlessEmpty(),
					leaf("RelayServiceCode", offNetwork+"ProSe-relay-service-code", text),
					leaf("IPVersions", offNetwork+"IP-multicast-address", ipVersion).unlessEmpty(),
				)),
				leaf("EmergencyCallCancel", offNetwork+"in-progress-emergency-state-cancellation-timeout", timer),
				leaf("ImminentPerilCallCancel", offNetwork+"in-progress-imminent-peril-state-cancellation-timeout", timer),
				leaf("HangTime", offNetwork+"hang-timer", timer),
				leaf("MaxDuration", offNetwork+"maximum-duration", timer),
				leaf("QueueUsage", offNetwork+"queue-usage", boolean),
				interior("DefaultPPPP", "",
					leaf("GroupCallSignalling", offNetwork+"ProSe-signalling-PPPP", octetPriority),
					leaf("GroupCallMedia", offNetwork+"ProSe-media-PPPP", octetPriority),
					leaf("EmerGroupCallSignalling", offNetwork+"ProSe-emergency-call-signalling-PPPP", octetPriority),
					leaf("EmerGroupCallMedia", offNetwork+"ProSe-emergency-call-media-PPPP", octetPriority),
					leaf("ImPerilGroupCallSignalling", offNetwork+"ProSe-imminent-peril-call-signalling-PPPP", octetPriority),
					leaf("ImPerilGroupCallMedia", offNetwork+"ProSe-imminent-peril-call-media-PPPP", octetPriority),
				),
			).optional(),
		},
	}
}

// These formats only read: a group's object has no way back.
var (
	ipAddress = &format{name: "chr", holds: "an IPv4 or IPv6 address", read: func(s string) (string, bool) {
		_, err := netip.ParseAddr(s)
		return s, err == nil
	}}
	// The notation of the address gives its version (TS 36.579-1 table 5.5.7.1-1).
	ipVersion = &format{name: "chr", holds: "IPv4 or IPv6", read: func(s string) (string, bool) {
		address, err := netip.ParseAddr(s)
		if address.Is4() {
			return "IPv4", true
		}
		return "IPv6", err == nil
	}}
	// A group document writes a ProSe per-packet priority in hexadecimal.
	octetPriority = &format{name: "int", holds: "a whole number from 1 to 8", read: func(s string) (string, bool) {
		n, err := strconv.ParseUint(s, 16, 8)
		return strconv.FormatUint(n, 10), err == nil && 1 <= n && n <= 8
	}}
)
