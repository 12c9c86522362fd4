package configdoc

import (
	"slices"

	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

func pttProfileTable(ns schema.Namespace) table {
	r := profileRows{rows{ns}, string(MCPTT)}
	release13 := []*schema.Element{
		r.list("RemoteGroupSelectionURIList"),
		r.olderGroupServers("OffNetworkGroupServerInfo"),
		r.privateCallKMS(),
		r.leaf("RelativePresentationPriority", schema.UnsignedByte),
	}
	release19 := tolerated(r.callExtensions(
		r.list("AllowedMCPTTIdsForCallTransfer"),
		r.list("AllowedFunctionalAliasesForCallTransfer"),
		r.leaf("call-forwarding-on", schema.Boolean),
		r.leaf("call-forwarding-no-answer-timeout", schema.Duration),
		r.leaf("call-forwarding-condition", schema.String),
		r.leaf("call-forwarding-target", anyURI),
		r.leaf("forward-to-functional-alias", schema.Boolean),
		r.leaf("authorized-functional-alias-categories", schema.String),
	)...)
	return r.table(
		r.common(r.privateCall(r.privateCallList("PrivateCallList")), r.groupCall(upTo(schema.UnsignedShort, 255))), // TS 24.383 §5.2.41
		r.indexed("OffNetwork", r.list("MCPTTGroupInfo"), r.leaf("User-Info-ID", schema.HexBinary)),
		r.indexed("OnNetwork",
			r.list("MCPTTGroupInfo"),
			r.leaf("MaxAffiliationsN2", schema.NonNegativeInteger),
			r.leaf("MaxSimultaneousTransmissionsN7", schema.NonNegativeInteger),
			r.list("ImplicitAffiliations"),
			r.alert("PrivateEmergencyAlert"),
		),
		append(r.rightsIn(inPTT13), tolerated(r.rightsIn(inPTT19)...)...),
		slices.Concat(release13, release19, r.groupServerShapes()),
	)
}

func (r profileRows) olderGroupServers(name string) *schema.Element {
	return r.section(name, schema.One(r.list("GMS-Serv-Id")), schema.One(r.list("IDMS-token-endpoint")), schema.One(r.list("KMS-URI")))
}

// groupServerShapes gives both shapes of GroupServerInfo. The older has lists where Release 19 has entries, and ends with KMS-URI.
func (r profileRows) groupServerShapes() []*schema.Element {
	const name = "GroupServerInfo"
	older := r.olderGroupServers(name)
	older.Recognizes = func(e xmldoc.Element) bool {
		_, found := schema.Node{Element: e}.First(r.Name("KMS-URI"))
		return found
	}
	newer := r.section(name, schema.One(r.entry("GMS-Serv-Id")), schema.One(r.entry("IDMS-token-endpoint")), schema.One(r.entry("GroupKMSURI")))
	return []*schema.Element{older, newer}
}

func videoProfileTable(ns schema.Namespace) table {
	r := profileRows{rows{ns}, string(MCVideo)}
	contacts := r.Element("PrivateCallList", open(r.extensible(
		schema.Many(r.section("PrivateCallOnNetwork", schema.One(r.entry("PrivateCallURI")), schema.One(r.privateCallKMS()))),
		schema.Many(r.section("PrivateCallOffNetwork", schema.One(r.proSeUser("PrivateCallProSeUser")), schema.One(r.privateCallKMS()))),
	), index))
	group := r.section("MCVideoGroupInfo",
		schema.One(r.entry("MCVideo-Group-ID")),
		schema.Optional(r.entry("GMS-Serv-Id")),
		schema.Optional(r.entry("IdMS-Token-Endpoint")),
		r.optional("RelativePresentationPriority", schema.UnsignedByte),
		schema.Optional(r.entry("GroupKMSURI")),
	)
	return r.table(
		r.common(r.privateCall(contacts), r.groupCall(schema.UnsignedByte)),
		r.indexed("OffNetwork", group),
		r.indexed("OnNetwork",
			group,
			r.leaf("MaxAffiliationsN2", schema.NonNegativeInteger),
			r.list("ImplicitAffiliations"),
			r.leaf("MaxSimultaneousVideoStreams", schema.PositiveInteger),
			r.alert("PrivateEmergencyAlert"),
			r.list("RemoteGroupSelectionURIList"),
		),
		r.rightsIn(inVideo),
		r.callExtensions(),
	)
}

func dataProfileTable(ns schema.Namespace) table {
	r := profileRows{rows{ns}, string(MCData)}
	user, userKMS := r.entry("MCData-ID"), r.entry("MCData-ID-KMSURI")
	contacts := func(name string) *schema.Element {
		return r.section(name, schema.Many(r.indexed("One-to-One-CommunicationListEntry", user, r.proSeUser("ProSeUserID-entry"), userKMS)))
	}
	groupID := schema.One(r.entry("MCData-Group-ID"))
	group := r.section("MCDataGroupInfo",
		groupID,
		schema.One(r.entry("GMS-App-Serv-Id")),
		schema.One(r.entry("IdMS-Token-Endpoint")),
		schema.One(r.entry("GroupKMSURI")),
		r.one("RelativePresentationPriority", schema.NonNegativeInteger),
	)
	address := open(r.either(r.leaf("IPv4Address", schema.String), r.leaf("IPv6Address", schema.String), r.leaf("FQDN", anyURI)))
	return r.table(
		r.common(
			r.entry("MCDataUserID-KMSURI"),
			r.section("FileDistribution", schema.Many(r.indexed("FD-Cancel-List-Entry", user, userKMS))),
			r.section("TxRxControl", r.one("MaxData1To1", schema.PositiveInteger), r.one("MaxTime1To1", schema.Duration), schema.One(r.list("TxReleaseList"))),
			r.alert("GroupEmergencyAlert"),
			contacts("One-to-One-Communication"),
		),
		r.indexed("OffNetwork", group, r.leaf("User-Info-ID", schema.HexBinary)),
		r.indexed("OnNetwork",
			group,
			r.leaf("MaxAffiliationsN2", schema.NonNegativeInteger),
			r.list("ImplicitAffiliations"),
			r.list("PresenceStatus"),
			r.list("RemoteGroupChange"),
			r.section("ConversationManagement",
				schema.Some(r.section("MCDataGroupHangTime", groupID, r.one("Hang-Time", schema.Duration))),
				schema.One(r.list("DeliveredDisposition")),
				schema.One(r.list("ReadDisposition")),
			),
			r.alert("One-To-One-EmergencyAlert"),
		),
		r.rightsIn(inData),
		r.extensions(
			r.leaf("MCDataContentServerURI", anyURI),
			r.leaf("MessageStoreHostname", schema.String),
			contacts("IncomingOne-to-OneCommunicationList"),
			r.emergencyCall(),
			r.groupCall(schema.UnsignedShort),
			r.section("IPInformation", schema.Some(r.Element("IPInformationListEntry", address))),
		),
	)
}
