package mo

import "slices"

// initialUE is TS 24.483 §8.2, with the nodes of TS 36.579-1 table 5.5.8.1-1.
func initialUE() *configuration {
	longMs, shortS := number(0, 65535, "milliseconds"), number(0, 255, "seconds")
	tenS, minuteS, tenMinutesS := number(0, 10, "seconds"), number(0, 60, "seconds"), number(0, 600, "seconds")
	service := interior("Service", "service",
		interior("MCPTTToConRef", "", leaf("ConRef", "MCPTT-to-con-ref", text)),
		interior("MCCommonCoreToConRef", "", leaf("ConRef", "MC-common-core-to-con-ref", text)),
		interior("MCIDMToConRef", "", leaf("ConRef", "MC-ID-to-con-ref", text)),
	)
	return &configuration{
		sequences: map[string][]string{"on-network": {
			"Timers", "HPLMN", "App-Server-Info", "GMS-URI", "group-creation-XUI", "GMS-XCAP-root-URI",
			"CMS-XCAP-root-URI", "integrity-protection-enabled", "confidentiality-protection-enabled",
		}, "App-Server-Info": {
			"idms-auth-endpoint", "idms-token-endpoint", "http-proxy", "gms", "cms", "kms", "tls-tunnel-auth-method",
		}},
		required: []string{"@domain", "on-network/App-Server-Info/http-proxy"},
		object: object{
			name: "ue-init-config", title: "MCPTT UE initial configuration",
			base:       "urn:oma:mo:oma-dm-mcptt-ue-initial-configuration:1.0",
			identifier: "urn:oma:mo:ext-3gpp-MCPTT-UE-initial-configuration:1.0",
			rows: []row{
				leaf("Name", "name", text).optional(),
				deviceExt(),
				interior("DefaultUserProfile", "Default-user-profile",
					leaf("UserID", "@User-ID", text),
					leaf("UserProfileIndex", "@user-profile-index", octet),
				).optional(),
				interior("OnNetwork", "on-network",
					leaf("GMSURI", "GMS-URI", text),
					leaf("GroupCreationXUI", "group-creation-XUI", text),
					leaf("GMSXCAPRootURI", "GMS-XCAP-root-URI", text),
					leaf("CMSXCAPRootURI", "CMS-XCAP-root-URI", text),
					interior("Timers", "Timers", sameNames(shortS, "T100", "T101", "T103", "T104", "T132")...),
					interior("HPLMN", "HPLMN",
						leaf("PLMN", "@PLMN", text),
						service,
						interior("VPLMN", "", each("VPLMN", leaf("PLMN", "@PLMN", text), service)).optional(),
					),
					interior("AppServerInfo", "App-Server-Info",
						leaf("IDMSAuthEndpoint", "idms-auth-endpoint", text),
						leaf("IDMSTokenEndpoint", "idms-token-endpoint", text),
						leaf("HTTPProxy", "http-proxy", text).unlessEmpty(),
						leaf("GMS", "gms", text),
						leaf("CMS", "cms", text),
						leaf("KMS", "kms", text),
						interior("TLSTunnelAuthMethod", "tls-tunnel-auth-method",
							leaf("Mutual", "mutual-authentication", boolean),
							leaf("X509", "x509", text).optional(),
							leaf("Key", "key", text).optional(),
						),
					),
					leaf("IntegrityProtection", "integrity-protection-enabled", boolean),
					leaf("ConfidentialityProtection", "confidentiality-protection-enabled", boolean),
				).optional(),
				interior("OffNetwork", "off-network",
					interior("Timers", "Timers", slices.Concat(
						sameNames(longMs, "TFG1", "TFG2", "TFG3"),
						sameNames(minuteS, "TFG4"),
						sameNames(shortS, "TFG5"),
						sameNames(longMs, "TFG11", "TFG12"),
						sameNames(shortS, "TFG13", "TFG14"),
						sameNames(longMs, "TFP1"),
						// The table has milliseconds, which the schema's byte cannot hold.
						sameNames(milliseconds(65535), "TFP2"),
						sameNames(longMs, "TFP3", "TFP4"),
						sameNames(tenMinutesS, "TFP5"),
						sameNames(longMs, "TFP6"),
						sameNames(shortS, "TFP7"),
						sameNames(tenMinutesS, "TFB1"),
						sameNames(tenS, "TFB2"),
						sameNames(minuteS, "TFB3"),
						sameNames(longMs, "T201"),
						sameNames(shortS, "T203", "T204", "T205", "T230", "T233"),
						sameNames(number(0, 65535, "seconds"), "TFE1"),
						sameNames(tenS, "TFE2"),
					)...),
					interior("Counters", "Counters", slices.Concat(
						sameNames(octet, "CFP1", "CFP3", "CFP4", "CFP6"),
						[]row{leaf("CFP11", "CFG11", octet), leaf("CFP12", "CFG12", octet)},
						sameNames(octet, "C201", "C204", "C205"),
					)...),
				).optional(),
			},
		},
	}
}

// sameNames returns leaves that are named as their elements are.
func sameNames(f *format, names ...string) []row {
	rows := make([]row, len(names))
	for i, name := range names {
		rows[i] = leaf(name, name, f)
	}
	return rows
}
