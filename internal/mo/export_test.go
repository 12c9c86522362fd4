package mo_test

import (
	"encoding/json"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/mcx-gms/gms/internal/mo"
	"github.com/mcx-gms/gms/internal/refusal"
)

const secondAlias = `User A</alias-entry><alias-entry>"A" &amp; co</alias-entry>`

func wantConflict(t *testing.T, err error, words ...string) {
	t.Helper()
	if !errors.Is(err, refusal.Conflict) {
		t.Fatalf("got %v, want a conflict", err)
	}
	for _, word := range words {
		if !strings.Contains(err.Error(), word) {
			t.Errorf("%q does not name %s", err, word)
		}
	}
}

func TestLeafFollowsItsSourceThereAndBack(t *testing.T) {
	const contacts = "Common/PrivateCall/UserList/"
	for _, tc := range []struct {
		address, want string
		replacements  []string
	}{
		{serviceAt, "OffNetwork/TransmitTimeout=65535", []string{"PT1M", "PT18H12M15S"}},
		{serviceAt, "OffNetwork/TransmitTimeout=60", []string{"PT1M", "P0Y0M0DT60.000S"}},
		{serviceAt, "OffNetwork/LogMetadata=false", []string{">true<", "> 0 <"}},
		{serviceAt, "Common/MinLengthAliasID=2", []string{">2<", ">+02<"}},
		{initialAt, "OnNetwork/HPLMN/VPLMN/1/PLMN=00102", []string{"HPLMN", "HPLM", "VPLMN", "VPLM"}},
		{initialAt, "OnNetwork/AppServerInfo/HTTPProxy=http://p", []string{"<http-proxy/>", "<http-proxy>http://p</http-proxy>"}},
		{initialAt, "OffNetwork/Timers/TFP2=0", []string{"<TFP2>5", "<TFP2>0"}},
		{initialAt, "OffNetwork/Counters/CFP12=9", []string{"<CFG12>2", "<CFG12>9"}},
		{ueAt, "Ext/gms/XUI=urn:uuid:1", []string{" domain=", ` XUI-URI="urn:uuid:1" domain=`}},
		{profileAt, "Ext/gms/XUI=sip:other-user-a@mcx.example.org", []string{`XUI-URI="sip:`, `XUI-URI="sip:other-`}},
		{profileAt, "Common/PreSelectedIndication=true", []string{"<Status>", "<Pre-selected-indication/><Status>"}},
		{profileAt, `Common/UserAlias="A" & co`, []string{"User A</alias-entry>", secondAlias}},
		{profileAt, "Common/AuthorisedAlias=true", []string{"</cp:ruleset>", `<cp:rule id="more"><cp:actions>
			<allow-create-delete-user-alias>true</allow-create-delete-user-alias></cp:actions></cp:rule></cp:ruleset>`}},
		{profileAt, contacts + "3/Entry/UserInfoID=5555", []string{`ProSeUser index="0"`, `ProSeUser index="7"`}},
		{profileAt, contacts + "2/Entry/UserInfoID=6666", []string{` index="0"`, "", ` index="1"`, ""}},
	} {
		t.Run(tc.want, func(t *testing.T) {
			tree := export(t, sample(t, tc.address, tc.replacements...))
			if got := leavesOf(tree); !slices.Contains(got, tc.want) {
				t.Errorf("the leaf is not among %q", got)
			}
			wantRoundTrip(t, tree)
		})
	}
}

func TestValueThatItsNodeCannotHoldNamesBoth(t *testing.T) {
	for _, tc := range []struct{ address, element, old, value, node string }{
		{serviceAt, "time-limit", "PT1M", "PT18H12M16S", "OffNetwork/TransmitTimeout"},
		{serviceAt, "time-limit", "PT1M", "P1M", "OffNetwork/TransmitTimeout"},
		{serviceAt, "time-limit", "PT1M", "-PT1S", "OffNetwork/TransmitTimeout"},
		{serviceAt, "time-limit", "PT1M", "P99999999999999999999D", "OffNetwork/TransmitTimeout"},
		{serviceAt, "hang-time", "PT5S", "PT1.5S", "OffNetwork/PrivateCall/HangTime"},
		{serviceAt, "time-warning", "PT50S", "PT256S", "OffNetwork/TransmissionWarning"},
		{serviceAt, "min-length-alias", "2", "256", "Common/MinLengthAliasID"},
		{initialAt, "TFP2", "5", "66", "OffNetwork/Timers/TFP2"},
		{ueAt, "group-priority-hierarchy", "7", "8", "PrioritizedMCPTTGroup/1/MCPTTGroupPriority"},
	} {
		t.Run(tc.element+"="+tc.value, func(t *testing.T) {
			tag := "<" + tc.element + ">"
			_, err := mo.FromConfiguration(sample(t, tc.address, tag+tc.old, tag+tc.value))
			wantConflict(t, err, tc.element, `"`+tc.value+`"`, tc.node)
		})
	}
}

func TestOtherDocumentIsNoConfiguration(t *testing.T) {
	if _, err := mo.FromConfiguration(parse(t, "<mcptt-user-profile/>")); !errors.Is(err, refusal.BadRequest) {
		t.Errorf("got %v, want a bad request", err)
	}
}

func TestJSONHasTypedValuesAndAListOfAliases(t *testing.T) {
	var got struct {
		Identifier string
		Nodes      struct {
			Status bool
			Common struct {
				UserAlias      []string
				MCPTTGroupCall struct{ Priority int }
			}
		}
	}
	written := export(t, sample(t, profileAt, "User A</alias-entry>", secondAlias)).JSON()
	if err := json.Unmarshal(written, &got); err != nil {
		t.Fatal(err)
	}
	common := got.Nodes.Common
	if got.Identifier != "urn:oma:mo:ext-3gpp-MCPTT-user-profile:1.0" || !got.Nodes.Status ||
		common.MCPTTGroupCall.Priority != 10 || !slices.Equal(common.UserAlias, []string{"User A", `"A" & co`}) {
		t.Errorf("got %+v", got)
	}
}
