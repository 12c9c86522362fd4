package mo

import (
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/mcx-gms/gms/internal/demo"
	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/rules"
	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// groupTree gives the object of a demo group, after replacements in its text, for user A.
func groupTree(t *testing.T, index int, member bool, replacements ...string) (*Node, error) {
	t.Helper()
	doc, err := xmldoc.Parse(strings.NewReplacer(replacements...).Replace(demo.Groups()[index]), xmldoc.Limits{})
	if err != nil {
		t.Fatal(err)
	}
	return FromGroup(groupdoc.Read(doc, &schema.Report{}), rules.Facts{IDs: []string{demo.UserA}, Member: member}, "")
}

// TS 36.579-1 table 5.5.8.5-1, with the demo's values for its parameters.
func TestGroupsGiveTheConformanceTable(t *testing.T) {
	const list, parameter = "Common/MCPTTGroupMemberList/", "OffNetwork/MCPTTGroupParameter/1/"
	table := []struct{ path, a, d string }{
		{"Name", "MCPTT Group A", "MCPTT Group D"},
		{"Common/MCPTTGroupID", demo.GroupA, "sip:mcptt-group-d@mcx.example.org"},
		{"Common/MCPTTGroupAlias", "MCPTT Group A", "MCPTT Group D"},
		{list + "1/MCPTTID", demo.UserA, demo.UserA},
		{list + "1/UserPriority", "3", "3"},
		{list + "1/ParticipantType", "dispatcher", "dispatcher"},
		{list + "2/MCPTTID", demo.UserB, demo.UserB},
		{list + "2/UserPriority", "2", "2"},
		{list + "2/ParticipantType", "first responder", "first responder"},
		{list + "3/MCPTTID", demo.UserC, ""},
		{list + "3/UserPriority", "1", ""},
		{list + "3/ParticipantType", "second responder", ""},
		{"Common/MCPTTGroupOwner", "Example Fire and Rescue", "Example Fire and Rescue"},
		{"Common/PreferredVoiceCodec", "AMR-WB", "AMR-WB"},
		{"Common/MCPTTGroupLevel", "0", "0"},
		{"Common/UserLevel", "0", "0"},
		{"Common/AllowedEmergencyCall", "true", "false"},
		{"Common/AllowedImminentPerilCall", "true", "false"},
		{"Common/AllowedEmergencyAlert", "true", "false"},
		{"Common/MediaProtectionReq", "true", "true"},
		{"Common/FloorControlProtectionReq", "true", "true"},
		{parameter + "ProSeLayer2GroupID", "00000A", "00000D"},
		{parameter + "IPMulticastAddress", "0.0.0.0", "0.0.0.0"},
		{parameter + "RelayServiceCode", "123456", "123456"},
		{parameter + "IPVersions", "IPv4", "IPv4"},
		{"OffNetwork/EmergencyCallCancel", "65535", "65535"},
		{"OffNetwork/ImminentPerilCallCancel", "65535", "65535"},
		{"OffNetwork/HangTime", "5", "5"},
		{"OffNetwork/MaxDuration", "60", "60"},
		{"OffNetwork/QueueUsage", "true", "true"},
		{"OffNetwork/DefaultPPPP/GroupCallSignalling", "1", "1"},
		{"OffNetwork/DefaultPPPP/GroupCallMedia", "1", "1"},
		{"OffNetwork/DefaultPPPP/EmerGroupCallSignalling", "8", "8"},
		{"OffNetwork/DefaultPPPP/EmerGroupCallMedia", "8", "8"},
		{"OffNetwork/DefaultPPPP/ImPerilGroupCallSignalling", "7", "7"},
		{"OffNetwork/DefaultPPPP/ImPerilGroupCallMedia", "7", "7"},
	}
	for index := range 2 {
		tree, err := groupTree(t, index, true)
		if err != nil {
			t.Fatal(err)
		}
		var got, want []string
		for path, value := range tree.Leaves() {
			got = append(got, path+" = "+value)
		}
		for _, r := range table {
			if value := []string{r.a, r.d}[index]; value != "" {
				want = append(want, r.path+" = "+value)
			}
		}
		if !slices.Equal(got, want) {
			t.Errorf("got\n%s\nwant\n%s", strings.Join(got, "\n"), strings.Join(want, "\n"))
		}
	}
}

func TestGroupLeavesFollowTheirOwnSources(t *testing.T) {
	const end, call = "</list-service>", "Common/AllowedEmergencyCall"
	for _, c := range []struct {
		name           string
		member         bool
		old, with      string
		leafPath, want string
	}{
		{"no member", false, end, end, call, "false"},
		{"disabled", true, end, "<mcpttgi:on-network-disabled/>" + end, call, "true"},
		{"regrouped", true, end, `<mcpttgi:on-network-regrouped temporary-MCPTT-group-ID="sip:t@example.org"/>` + end, call, "true"},
		{"another's rule", true, "<cp:actions>", `<cp:conditions><cp:identity><cp:one id="` + demo.UserB + `"/></cp:identity></cp:conditions><cp:actions>`, call, "false"},
		{"alert", true, "emergency-alert>true", "emergency-alert>false", "Common/AllowedEmergencyAlert", "false"},
		{"peril", true, "peril-call>true", "peril-call>0", "Common/AllowedImminentPerilCall", "false"},
		{"media", true, "protect-media>true", "protect-media>0", "Common/MediaProtectionReq", "false"},
		{"IPv6", true, "0.0.0.0", "ff02::1", "OffNetwork/MCPTTGroupParameter/1/IPVersions", "IPv6"},
		{"no address", true, "0.0.0.0", "", "OffNetwork/MCPTTGroupParameter/1/IPVersions", ""},
		{"priority", true, "emergency-call-media-PPPP>08", "emergency-call-media-PPPP>03", "OffNetwork/DefaultPPPP/EmerGroupCallMedia", "3"},
	} {
		tree, err := groupTree(t, 0, c.member, c.old, c.with)
		if err != nil {
			t.Fatalf("%s: %v", c.name, err)
		}
		if got := maps.Collect(tree.Leaves())[c.leafPath]; got != c.want {
			t.Errorf("%s: %s is %q, want %q", c.name, c.leafPath, got, c.want)
		}
	}
}

func TestAGroupValueThatItsNodeCannotHoldNamesBoth(t *testing.T) {
	for _, c := range []struct{ before, old, value, node string }{
		{">", "PT5S", "PT18H12M16S", "HangTime"},
		{">", "PT1M", "P1M", "MaxDuration"},
		{">", "0.0.0.0", "nowhere", "IPMulticastAddress"},
		{"ProSe-media-PPPP>", "01", "09", "GroupCallMedia"},
		{"group-hierarchy>", "0", "256", "MCPTTGroupLevel"},
	} {
		_, err := groupTree(t, 0, true, c.before+c.old+"<", c.before+c.value+"<")
		if err == nil || !strings.Contains(err.Error(), c.value) || !strings.Contains(err.Error(), c.node) {
			t.Errorf("got %v, want %s and %s named", err, c.value, c.node)
		}
	}
}
