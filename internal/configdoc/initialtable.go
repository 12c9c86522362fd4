package configdoc

import "github.com/mcx-gms/gms/internal/xml/schema"

func initialTable() table {
	r := rows{iup}
	return table{initialRoot(r), tolerated(initialExtensions(r)...)}
}

func initialExtensions(r rows) []*schema.Element {
	credentials := r.Element("credentials", r.extensible(r.optional("ID", schema.String)))
	extensions := append(
		r.leaves(schema.String, "MCPTT-ref-SNSSAI", "MCData-ref-SNSSAI", "MCVideo-ref-SNSSAI", "MC-common-core-ref-SNSSAI", "MC-ID-ref-SNSSAI",
			"Idm-Client-Id", "mcServiceUELabel"),
		r.leaf("lms", anyURI),
		r.Element("SNSSAI", with(r.extensible(r.optional("NSSAA-Server", anyURI), schema.Optional(credentials)), schema.Required("SNSSAI", schema.String))),
	)
	details := schema.Sequence(r.one("IPv6-Required", schema.Boolean), r.one("Server-URI", anyURI), schema.Optional(r.anyExt()))
	for _, server := range []string{"MCPTT", "MCVideo", "MCData", "MCCommonCore", "MCIdM"} {
		extensions = append(extensions, r.Element(server+"-Service-Details", details))
	}
	return extensions
}

func initialRoot(r rows) *schema.Element {
	return r.deviceRoot("mcptt-UE-initial-configuration", r.mixture(
		r.deviceID(MCPTT),
		r.deviceName(),
		r.Element("Default-user-profile", open(&schema.Type{},
			schema.Required("User-ID", anyURI), schema.Required("user-profile-index", schema.UnsignedByte), index)),
		r.Element("on-network", initialOnNetwork(r)),
		r.Element("off-network", initialOffNetwork(r)),
	))
}

func initialOnNetwork(r rows) *schema.Type {
	plmn := schema.Required("PLMN", schema.String)
	service := schema.One(r.Element("service", r.extensible(
		r.one("MCPTT-to-con-ref", schema.String),
		r.one("MC-common-core-to-con-ref", schema.String),
		r.one("MC-ID-to-con-ref", schema.String),
	)))
	visited := r.spelled(r.Element("VPLMN", open(r.extensible(service), plmn)), "VPLM")
	return open(r.extensible(
		schema.One(r.Element("Timers", r.extensible(
			r.one("T100", schema.UnsignedByte),
			r.one("T101", schema.UnsignedByte),
			r.one("T103", schema.UnsignedByte),
			r.one("T104", schema.UnsignedByte),
			r.one("T132", schema.UnsignedByte),
		))),
		schema.One(r.spelled(r.Element("HPLMN", with(r.extensible(service, schema.Many(visited)), plmn)), "HPLM")),
		schema.One(r.Element("App-Server-Info", r.extensible(
			r.one("idms-auth-endpoint", anyURI),
			r.one("idms-token-endpoint", anyURI),
			omitted(r.one("http-proxy", anyURI)),
			r.one("gms", anyURI),
			r.one("cms", anyURI),
			r.one("kms", anyURI),
			omitted(schema.One(r.Element(tunnelMethod, r.extensible(
				r.one("mutual-authentication", schema.Boolean),
				r.optional("x509", schema.String),
				r.optional(tunnelKey, schema.String),
			)))),
		))),
		r.one("GMS-URI", anyURI),
		r.one("group-creation-XUI", anyURI),
		r.one("GMS-XCAP-root-URI", anyURI),
		r.one("CMS-XCAP-root-URI", anyURI),
		omitted(r.one("integrity-protection-enabled", schema.Boolean)),
		omitted(r.one("confidentiality-protection-enabled", schema.Boolean)),
	), index)
}

// initialOffNetwork has the ranges of TS 36.579-1 table 5.5.8.1-1.
func initialOffNetwork(r rows) *schema.Type {
	octet, short := schema.UnsignedByte, schema.UnsignedShort
	return open(r.extensible(
		schema.One(r.Element("Timers", r.extensible(
			r.one("TFG1", short), r.one("TFG2", short), r.one("TFG3", short), r.one("TFG4", upTo(octet, 60)), r.one("TFG5", octet),
			r.one("TFG11", short), r.one("TFG12", short), r.one("TFG13", octet), r.one("TFG14", octet),
			r.one("TFP1", short), r.one("TFP2", octet), r.one("TFP3", short), r.one("TFP4", short),
			r.one("TFP5", upTo(short, 600)), r.one("TFP6", short), r.one("TFP7", octet),
			r.one("TFB1", upTo(short, 600)), r.one("TFB2", upTo(octet, 10)), r.one("TFB3", upTo(octet, 60)),
			r.one("T201", short), r.one("T203", octet), r.one("T204", octet), r.one("T205", octet), r.one("T230", octet), r.one("T233", octet),
			r.one("TFE1", short), r.one("TFE2", upTo(octet, 10)),
		))),
		schema.One(r.Element("Counters", r.extensible(
			r.one("CFP1", octet), r.one("CFP3", octet), r.one("CFP4", octet), r.one("CFP6", octet),
			r.one("CFG11", octet), r.one("CFG12", octet),
			r.one("C201", octet), r.one("C204", octet), r.one("C205", octet),
		))),
	), index)
}
