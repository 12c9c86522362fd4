package demo_test

import (
	"slices"
	"testing"

	"github.com/mcx-gms/gms/internal/demo"
	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/rules"
	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

func readGroups(t *testing.T, report *schema.Report) map[string]*groupdoc.Group {
	t.Helper()
	groups := map[string]*groupdoc.Group{}
	for _, text := range demo.Groups() {
		doc, err := xmldoc.Parse(text, xmldoc.Limits{})
		if err != nil {
			t.Fatal(err)
		}
		groupdoc.Schema.Validate(doc, report)
		group := groupdoc.Read(doc, report)
		groups[group.ID] = group
	}
	return groups
}

func TestGroupsHaveNoProblemAndNoWarningWhenStrict(t *testing.T) {
	report := &schema.Report{Strict: true}
	groups := readGroups(t, report)
	if len(groups) != 6 || groups[demo.GroupA] == nil {
		t.Errorf("got %d groups, want six with %s among them", len(groups), demo.GroupA)
	}
	for _, p := range report.Problems {
		t.Error(p.Message)
	}
}

// The expected values are those of TS 36.579-1 §5.5.7.
func TestGroupsHaveTheMembersAndGrantsOfTheConformanceTables(t *testing.T) {
	const memberList = "on-network-allow-getting-member-list"
	two := []string{demo.UserA, demo.UserB}
	three := []string{demo.UserA, demo.UserB, demo.UserC}
	groups := readGroups(t, &schema.Report{})
	for _, tc := range []struct {
		name, rule       string
		services         rules.Services
		members, granted []string
	}{
		{"mcptt-group-a", "rule1", rules.MCPTT, three, []string{
			memberList, "allow-initiate-conference", "join-handling",
			"allow-MCPTT-emergency-call", "allow-imminent-peril-call", "allow-MCPTT-emergency-alert",
			"on-network-allow-getting-affiliation-list", "on-network-allow-conference-state",
		}},
		{"mcptt-group-d", "rule2", rules.MCPTT, two, []string{
			memberList, "allow-initiate-conference", "join-handling",
			"on-network-allow-getting-affiliation-list", "on-network-allow-conference-state",
		}},
		{"mcvideo-group-a", "rule1", rules.MCVideo, three, []string{
			memberList, "mcvideo-allow-emergency-call", "mcvideo-allow-emergency-alert", "mcvideo-allow-imminent-peril-call",
			"mcvideo-on-network-allow-conference-state", "mcvideo-on-network-allow-getting-affiliation-list",
		}},
		{"mcvideo-group-d", "rule2", rules.MCVideo, two, []string{memberList}},
		{"mcdata-group-a", "rule1", rules.MCData, three, []string{
			memberList, "mcdata-on-network-allow-getting-affiliation-list", "mcdata-allow-transmit-data-in-this-group",
		}},
		{"mcdata-group-d", "rule2", rules.MCData, two, []string{memberList, "mcdata-allow-transmit-data-in-this-group"}},
	} {
		t.Run(tc.name, func(t *testing.T) {
			group := groups["sip:"+tc.name+"@mcx.example.org"]
			if group == nil {
				t.Fatal("the group is missing")
			}
			var ids []string
			for _, m := range group.Members {
				ids = append(ids, m.IDs...)
			}
			if !slices.Equal(ids, tc.members) || group.Policy.Services != tc.services {
				t.Errorf("members %v, services %03b; want %v, %03b", ids, group.Policy.Services, tc.members, tc.services)
			}
			for _, action := range groupdoc.Actions {
				var want []string
				if slices.Contains(tc.granted, action.Name) {
					want = []string{tc.rule}
				}
				got := group.Policy.Decide(action, rules.Facts{IDs: []string{demo.UserA}, Member: true})
				if !slices.Equal(got.Rules, want) {
					t.Errorf("%s is granted by %v, want %v", action.Name, got.Rules, want)
				}
			}
		})
	}
}
