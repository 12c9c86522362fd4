package mo_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/mcx-gms/gms/internal/demo"
	"github.com/mcx-gms/gms/internal/mo"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

const (
	initialAt = "org.3gpp.mcptt.ue-init-config/global/default.xml"
	ueAt      = "org.3gpp.mcptt.ue-config/global/default.xml"
	profileAt = "org.3gpp.mcptt.user-profile/users/" + demo.UserA + "/mcptt-user-profile-0.xml"
	serviceAt = "org.3gpp.mcptt.service-config/global/service-config.xml"
	baseURL   = "https://gms.example.org"
)

// parse reads a text after replacing each old string, which must be there, with the next.
func parse(t *testing.T, text string, replacements ...string) *xmldoc.Document {
	t.Helper()
	for pair := range slices.Chunk(replacements, 2) {
		if !strings.Contains(text, pair[0]) {
			t.Fatalf("there is no %s to replace", pair[0])
		}
		text = strings.ReplaceAll(text, pair[0], pair[1])
	}
	doc, err := xmldoc.Parse(text, xmldoc.Limits{})
	if err != nil {
		t.Fatal(err)
	}
	return doc
}

func sample(t *testing.T, address string, replacements ...string) *xmldoc.Document {
	t.Helper()
	return parse(t, demo.Configuration(baseURL)[address], replacements...)
}

func export(t *testing.T, doc *xmldoc.Document) *mo.Node {
	t.Helper()
	tree, err := mo.FromConfiguration(doc)
	if err != nil {
		t.Fatal(err)
	}
	return tree
}

func leavesOf(tree *mo.Node) []string {
	var leaves []string
	for path, value := range tree.Leaves() {
		leaves = append(leaves, path+"="+value)
	}
	return leaves
}

// The leaves are those of TS 36.579-1 tables 5.5.8.1-1 to 5.5.8.4-1, in order, with the demo's
// values for the parameters. Each line is a parent and some of its leaves.
var conformance = map[string]string{
	initialAt: `
		: Name=mcptt-client-A-init-config
		Ext/gms/: Domain=mcx.example.org
		DefaultUserProfile/: UserID=$A, UserProfileIndex=0
		OnNetwork/: GMSURI=sip:gms@mcx.example.org, GroupCreationXUI=sip:group-creation@mcx.example.org
		OnNetwork/: GMSXCAPRootURI=$URL/xcap-root, CMSXCAPRootURI=$URL/xcap-root
		OnNetwork/Timers/: T100=2, T101=2, T103=5, T104=2, T132=3
		OnNetwork/HPLMN/: PLMN=00101
		OnNetwork/HPLMN/Service/: MCPTTToConRef/ConRef=mcptt-apn, MCCommonCoreToConRef/ConRef=core-apn, MCIDMToConRef/ConRef=identity-apn
		OnNetwork/HPLMN/VPLMN/1/: PLMN=00102
		OnNetwork/HPLMN/VPLMN/1/Service/: MCPTTToConRef/ConRef=mcptt-apn, MCCommonCoreToConRef/ConRef=core-apn, MCIDMToConRef/ConRef=identity-apn
		OnNetwork/AppServerInfo/: IDMSAuthEndpoint=https://idms.mcx.example.org/authorize, IDMSTokenEndpoint=https://idms.mcx.example.org/token
		OnNetwork/AppServerInfo/: GMS=$URL, CMS=$URL, KMS=https://kms.mcx.example.org
		OnNetwork/AppServerInfo/TLSTunnelAuthMethod/: Mutual=false, X509=, Key=
		OnNetwork/: IntegrityProtection=true, ConfidentialityProtection=true
		OffNetwork/Timers/: TFG1=150, TFG2=2000, TFG3=40, TFG4=20, TFG5=2, TFG11=3000, TFG12=3000, TFG13=1, TFG14=1
		OffNetwork/Timers/: TFP1=2000, TFP2=5000, TFP3=2000, TFP4=5000, TFP5=30, TFP6=3000, TFP7=6, TFB1=300, TFB2=10, TFB3=20
		OffNetwork/Timers/: T201=1000, T203=5, T204=5, T205=1, T230=10, T233=10, TFE1=30, TFE2=10
		OffNetwork/Counters/: CFP1=3, CFP3=5, CFP4=2, CFP6=2, CFP11=2, CFP12=2, C201=3, C204=2, C205=4`,
	ueAt: `
		: Name=mcptt-client-A-config
		Ext/gms/: Domain=mcx.example.org
		Common/PrivateCall/: MaxCallN10=2
		Common/MCPTTGroupCall/: MaxCallN4=3, MaxTransmissionN5=5
		Common/MCPTTGroupCall/PrioritizedMCPTTGroup/1/: MCPTTGroupID=$GA, MCPTTGroupPriority=7
		OnNetwork/: RelayService=true, IPv6Preferred=false
		OnNetwork/RelayedMCPTTGroup/1/: MCPTTGroupID=$GA, RelayServiceCode=123456`,
	profileAt: `
		: Name=mcptt-user-A-profile
		Common/: MCPTTUserID=$A, MCPTTUserProfileIndex=0, MCPTTUserProfileName=User A Profile, UserAlias=User A
		Common/: AuthorisedAlias=false, ParticipantType=dispatcher, Organization=Example Fire and Rescue
		Common/PrivateCall/: Authorised=true, AuthorisedAny=true
		Common/PrivateCall/UserList/1/Entry/: MCPTTID=$B, DiscoveryGroupID=1234, UserInfoID=5555, DisplayName=User B Name
		Common/PrivateCall/UserList/2/Entry/: MCPTTID=$C, DiscoveryGroupID=1234, UserInfoID=6666, DisplayName=User C Name
		Common/PrivateCall/: ManualCommence=true, AutoCommence=true, AutoAnswer=true, FailRestrict=false
		Common/PrivateCall/: MediaProtection=true, FloorControlProtection=true
		Common/PrivateCall/EmergencyCall/: Authorised=true, CancelPriority=true
		Common/PrivateCall/EmergencyCall/MCPTTPrivateRecipient/Entry/: ID=$B, DiscoveryGroupID=1234, UserInfoID=5555, DisplayName=User B Name, Usage=UsePreConfigured
		Common/MCPTTGroupCall/: MaxSimultaneousCallsN6=3, EmergencyCall/Enabled=true
		Common/MCPTTGroupCall/EmergencyCall/MCPTTGroupInitiation/Entry/: GroupID=$GA, DisplayName=MCPTT Group A, Usage=UseCurrentlySelectedGroup
		Common/MCPTTGroupCall/EmergencyCall/: CancelMCPTTGroup=true
		Common/MCPTTGroupCall/ImminentPerilCall/: Authorised=true, Cancel=true
		Common/MCPTTGroupCall/ImminentPerilCall/MCPTTGroupInitiation/Entry/: GroupID=$GA, DisplayName=MCPTT Group A, Usage=UseCurrentlySelectedGroup
		Common/MCPTTGroupCall/EmergencyAlert/: Authorised=true, Cancel=true
		Common/MCPTTGroupCall/EmergencyAlert/Entry/: ID=$GA, DisplayName=MCPTT Group A, Usage=UseCurrentlySelectedGroup
		Common/: MCPTTGroupCall/Priority=10, MCPTTGroupBroadcast/Authorised=true, UserBroadcast/Authorised=true
		OnNetwork/MCPTTGroupList/1/Entry/: MCPTTGroupID=$GA, DisplayName=MCPTT Group A
		OnNetwork/MCPTTGroupList/2/Entry/: MCPTTGroupID=sip:mcptt-group-d@mcx.example.org, DisplayName=MCPTT Group D
		OnNetwork/ImplicitAffiliations/1/Entry/: MCPTTGroupID=$GA, DisplayName=MCPTT Group A
		OnNetwork/: AllowedRegroup=true, AllowedPresenceStatus=true, AllowedPresence=true, EnabledParticipation=true
		OnNetwork/: AllowedTransmission=true, AllowedManualSwitch=true
		OnNetwork/PrivateCall/EmergencyAlert/Entry/: ID=$B, DisplayName=User A, Usage=UsePreConfigured
		OffNetwork/: Authorised=true
		OffNetwork/MCPTTGroupInfo/1/Entry/: MCPTTGroupID=$GA, DisplayName=MCPTT Group A
		OffNetwork/: AllowedListen=false, AllowedTransmission=false, EmergencyCallChange=true, ImminentPerilCallChange=true, UserInfoID=5555
		: Status=true`,
	// The names below DefaultPPPP are those of TS 24.483 §7.2.22 to §7.2.25.
	serviceAt: `
		Ext/gms/: Domain=mcx.example.org
		Common/BroadcastMCPTTGroupCall/: NumLevelGroupHierarchy=1, NumLevelUserHierarchy=1
		Common/: MinLengthAliasID=2
		OffNetwork/PrivateCall/: MaxDuration=60, HangTime=5, CancelTimeout=5
		OffNetwork/: EmergencyCall/MCPTTGroupTimeout=5, NumLevelHierarchy=4, TransmitTimeout=60, TransmissionWarning=50, HangTimeWarning=4
		OffNetwork/DefaultPPPP/: MCPTTPrivateCallSignalling=1, MCPTTPrivateCallMedia=1
		OffNetwork/DefaultPPPP/: MCPTTEmergencyPrivateCallSignalling=8, MCPTTEmergencyPrivateCallMedia=8
		OffNetwork/: LogMetadata=true`,
}

func TestDemoYieldsEveryLeafOfTheConformanceTables(t *testing.T) {
	parameters := strings.NewReplacer("$A", demo.UserA, "$B", demo.UserB, "$C", demo.UserC, "$GA", demo.GroupA, "$URL", baseURL)
	for address, table := range conformance {
		var want []string
		for line := range strings.Lines(strings.TrimSpace(parameters.Replace(table))) {
			parent, leaves, _ := strings.Cut(strings.TrimSpace(line), ": ")
			for leaf := range strings.SplitSeq(leaves, ", ") {
				want = append(want, parent+leaf)
			}
		}
		got := leavesOf(export(t, sample(t, address)))
		if len(got) != len(want) {
			t.Errorf("%s has %d leaves, want %d", address, len(got), len(want))
		}
		for i := range min(len(got), len(want)) {
			if got[i] != want[i] {
				t.Errorf("%s: got %s, want %s", address, got[i], want[i])
			}
		}
	}
}
