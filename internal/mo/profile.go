package mo

import "github.com/beevik/etree"

const (
	profileUserID = "Common/MCPTTUserID/uri-entry"
	profileRule   = "cp:ruleset/cp:rule"
)

// profile is TS 24.483 §5.2, with the nodes of TS 36.579-1 table 5.5.8.3-1.
func profile() *configuration {
	c := &configuration{
		sequences: map[string][]string{"PrivateCall": {"PrivateCallList", "EmergencyCall"}},
		required:  []string{"Common/PrivateCall/PrivateCallList"},
		complete:  completeProfile,
		object: object{
			name: "user-profile", title: "MCPTT user profile",
			base:       "urn:oma:mo:oma-dm-mcptt-user-profile:1.0",
			identifier: "urn:oma:mo:ext-3gpp-MCPTT-user-profile:1.0",
		},
	}
	// The XUI needs a node only where MCPTTUserID does not already give it.
	xui := leaf("XUI", "@XUI-URI", text).optional()
	xui.feed = func(s scope) (string, bool) {
		written, ids := s.root.Attr("XUI-URI"), c.find(s, profileUserID)
		return written, len(ids) == 0 || ids[0].Value() != written
	}
	c.rows = []row{
		leaf("Name", "Name", text).optional(),
		ext(xui),
		profileCommon(),
		interior("OnNetwork", "OnNetwork",
			groupList("MCPTTGroupList", "MCPTTGroupInfo"),
			groupList("ImplicitAffiliations", "ImplicitAffiliations"),
			right("AllowedRegroup", "allow-regroup"),
			right("AllowedPresenceStatus", "allow-presence-status"),
			right("AllowedPresence", "allow-request-presence"),
			right("EnabledParticipation", "allow-private-call-participation"),
			right("AllowedTransmission", "allow-override-of-transmission"),
			right("AllowedManualSwitch", "allow-manual-off-network-switch"),
			interior("PrivateCall", "", interior("EmergencyAlert", "PrivateEmergencyAlert", target("ID"))),
		).optional(),
		interior("OffNetwork", "OffNetwork",
			right("Authorised", "allow-offnetwork"),
			groupList("MCPTTGroupInfo", "MCPTTGroupInfo"),
			right("AllowedListen", "allow-listen-both-overriding-and-overridden"),
			right("AllowedTransmission", "allow-transmit-during-override"),
			right("EmergencyCallChange", "allow-off-network-group-call-change-to-emergency"),
			right("ImminentPerilCallChange", "allow-imminent-peril-change"),
			leaf("UserInfoID", "User-Info-ID", text),
		).optional(),
		leaf("Status", "Status", boolean),
	}
	return c
}

func profileCommon() row {
	return interior("Common", "Common",
		leaf("MCPTTUserID", "/"+profileUserID, text),
		leaf("MCPTTUserProfileIndex", "/@user-profile-index", octet),
		leaf("MCPTTUserProfileName", "/ProfileName", text).optional(),
		leaf("PreSelectedIndication", "/Pre-selected-indication", presence).optional(),
		leaf("UserAlias", "UserAlias/alias-entry", text).repeated(),
		right("AuthorisedAlias", "allow-create-delete-user-alias"),
		leaf("ParticipantType", "ParticipantType", text),
		leaf("Organization", "MissionCriticalOrganization", text),
		interior("PrivateCall", "PrivateCall",
			right("Authorised", "allow-private-call"),
			right("AuthorisedAny", "allow-private-call-to-any-user"),
			interior("UserList", "PrivateCallList", each("PrivateCallURI", interior("Entry", "",
				leaf("MCPTTID", "uri-entry", text),
				leaf("DiscoveryGroupID", "~/DiscoveryGroupID", text).optional(),
				leaf("UserInfoID", "~/User-Info-ID", text).optional(),
				leaf("DisplayName", "display-name", text).optional(),
			)).pairedWith("PrivateCallProSeUser")),
			right("ManualCommence", "allow-manual-commencement"),
			right("AutoCommence", "allow-automatic-commencement"),
			right("AutoAnswer", "allow-force-auto-answer"),
			right("FailRestrict", "allow-failure-restriction"),
			right("MediaProtection", "allow-private-call-media-protection"),
			right("FloorControlProtection", "allow-private-call-floor-control-protection"),
			interior("EmergencyCall", "EmergencyCall",
				right("Authorised", "allow-emergency-private-call"),
				right("CancelPriority", "allow-cancel-private-emergency-call"),
				interior("MCPTTPrivateRecipient", "MCPTTPrivateRecipient", interior("Entry", "",
					leaf("ID", "entry/uri-entry", text),
					leaf("DiscoveryGroupID", "ProSeUserID-entry/DiscoveryGroupID", text).optional(),
					leaf("UserInfoID", "ProSeUserID-entry/User-Info-ID", text),
					leaf("DisplayName", "entry/display-name", text).optional(),
					leaf("Usage", "entry/@entry-info", text),
				)),
			),
		),
		interior("MCPTTGroupCall", "MCPTT-group-call",
			leaf("MaxSimultaneousCallsN6", "MaxSimultaneousCallsN6", number(1, 1<<31-1, "")),
			interior("EmergencyCall", "EmergencyCall",
				right("Enabled", "allow-emergency-group-call"),
				interior("MCPTTGroupInitiation", "MCPTTGroupInitiation", target("GroupID")),
				right("CancelMCPTTGroup", "allow-cancel-group-emergency"),
			),
			interior("ImminentPerilCall", "ImminentPerilCall",
				right("Authorised", "allow-imminent-peril-call"),
				right("Cancel", "allow-cancel-imminent-peril"),
				interior("MCPTTGroupInitiation", "MCPTTGroupInitiation", target("GroupID")),
			),
			interior("EmergencyAlert", "EmergencyAlert",
				right("Authorised", "allow-activate-emergency-alert"),
				right("Cancel", "allow-cancel-emergency-alert"),
				target("ID"),
			),
			leaf("Priority", "Priority", octet),
		),
		interior("MCPTTGroupBroadcast", "", right("Authorised", "allow-create-group-broadcast-group")),
		interior("UserBroadcast", "", right("Authorised", "allow-create-user-broadcast-group")),
	).optional()
}

// right is a leaf that an action of the profile's rules feeds.
func right(name, action string) row {
	return leaf(name, "/"+profileRule+"/cp:actions/"+action, permission)
}

// target says whom an emergency call or alert goes to.
func target(id string) row {
	return interior("Entry", "entry",
		leaf(id, "uri-entry", text),
		leaf("DisplayName", "display-name", text).optional(),
		leaf("Usage", "@entry-info", text),
	)
}

func groupList(name, source string) row {
	return interior(name, source, each("entry", interior("Entry", "",
		leaf("MCPTTGroupID", "uri-entry", text),
		leaf("DisplayName", "display-name", text).optional(),
	)))
}

func completeProfile(root *etree.Element) {
	if id := root.FindElement(profileUserID); id != nil && root.SelectAttr("XUI-URI") == nil {
		root.CreateAttr("XUI-URI", id.Text())
	}
	if rule := root.FindElement(profileRule); rule != nil {
		root.CreateAttr("xmlns:cp", commonPolicy)
		rule.CreateAttr("id", "rights")
	}
}
