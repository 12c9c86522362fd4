package mo

// serviceConfiguration is TS 24.483 §7.2 of Release 18.
func serviceConfiguration() *configuration {
	const params = "service-configuration-params/"
	long, short, pppp := seconds(65535), seconds(255), number(1, 8, "")
	return &configuration{
		sequences: map[string][]string{
			"common":       {"min-length-alias", "broadcast-group"},
			"private-call": {"hang-time", "max-duration-with-floor-control"},
			"off-network": {
				"emergency-call", "private-call", "num-levels-priority-hierarchy", "transmit-time",
				"hang-time-warning", "default-prose-per-packet-priority", "allow-log-metadata",
			},
		},
		required: []string{params + "@domain"},
		object: object{
			name: "service-config", title: "MCPTT service configuration",
			base:       "urn:oma:mo:oma-dm-mcptt-service-configuration:1.0",
			identifier: "urn:oma:mo:ext-3gpp-MCPTT-service-configuration:1.0",
			rows: []row{
				ext(leaf("Domain", params+"@domain", text).unlessEmpty()),
				interior("Common", params+"common",
					interior("BroadcastMCPTTGroupCall", "broadcast-group",
						leaf("NumLevelGroupHierarchy", "num-levels-group-hierarchy", octet),
						leaf("NumLevelUserHierarchy", "num-levels-user-hierarchy", octet),
					),
					leaf("MinLengthAliasID", "min-length-alias", octet),
				).optional(),
				interior("OffNetwork", params+"off-network",
					interior("PrivateCall", "",
						leaf("MaxDuration", "private-call/max-duration-with-floor-control", long),
						leaf("HangTime", "private-call/hang-time", long),
						leaf("CancelTimeout", "emergency-call/private-cancel-timeout", long),
					),
					interior("EmergencyCall", "emergency-call", leaf("MCPTTGroupTimeout", "group-time-limit", long)),
					leaf("NumLevelHierarchy", "num-levels-priority-hierarchy", number(4, 256, "")),
					leaf("TransmitTimeout", "transmit-time/time-limit", long),
					leaf("TransmissionWarning", "transmit-time/time-warning", short),
					leaf("HangTimeWarning", "hang-time-warning", short),
					interior("DefaultPPPP", "default-prose-per-packet-priority",
						leaf("MCPTTPrivateCallSignalling", "mcptt-private-call-signalling", pppp),
						leaf("MCPTTPrivateCallMedia", "mcptt-private-call-media", pppp),
						leaf("MCPTTEmergencyPrivateCallSignalling", "mcptt-emergency-private-call-signalling", pppp),
						leaf("MCPTTEmergencyPrivateCallMedia", "mcptt-emergency-private-call-media", pppp),
					),
					leaf("LogMetadata", "allow-log-metadata", boolean),
				).optional(),
			},
		},
	}
}
