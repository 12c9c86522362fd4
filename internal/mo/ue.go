package mo

// ue is TS 24.483 §4.2, with the nodes of TS 36.579-1 table 5.5.8.2-1.
func ue() *configuration {
	return &configuration{
		sequences: map[string][]string{"on-network": {"IPv6Preferred", "Relay-Service", "Relayed-MCPTT-Group"}},
		required:  []string{"@domain"},
		object: object{
			name: "ue-config", title: "MCPTT UE configuration",
			base:       "urn:oma:mo:oma-dm-mcptt-ue-configuration:1.0",
			identifier: "urn:oma:mo:ext-3gpp-MCPTT-UE-configuration:1.0",
			rows: []row{
				leaf("Name", "name", text).optional(),
				deviceExt(),
				interior("Common", "common",
					interior("PrivateCall", "private-call", leaf("MaxCallN10", "Max-Simul-Call-N10", octet)),
					interior("MCPTTGroupCall", "MCPTT-Group-Call",
						leaf("MaxCallN4", "Max-Simul-Call-N4", octet),
						leaf("MaxTransmissionN5", "Max-Simul-Trans-N5", octet),
						interior("PrioritizedMCPTTGroup", "Prioritized-MCPTT-Group", each("MCPTT-Group-Priority",
							leaf("MCPTTGroupID", "MCPTT-Group-ID", text),
							leaf("MCPTTGroupPriority", "group-priority-hierarchy", number(0, 7, "")),
						)).optional(),
					),
				).optional(),
				interior("OnNetwork", "on-network",
					leaf("RelayService", "Relay-Service", boolean),
					leaf("IPv6Preferred", "IPv6Preferred", boolean),
					interior("RelayedMCPTTGroup", "", each("Relayed-MCPTT-Group",
						leaf("MCPTTGroupID", "MCPTT-Group-ID", text),
						leaf("RelayServiceCode", "Relay-Service-Code", text),
					)).optional(),
				).optional(),
			},
		},
	}
}

// deviceExt says whose a device's document is, which no standard node does.
func deviceExt() row {
	return ext(
		leaf("Domain", "@domain", text).unlessEmpty(),
		leaf("XUI", "@XUI-URI", text).unlessEmpty(),
		leaf("InstanceID", "@Instance-ID-URN", text).unlessEmpty(),
	)
}
