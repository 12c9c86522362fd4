package groupdoc_test

import (
	"slices"
	"strconv"
	"testing"

	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/rules"
)

// The warning numbers are those of TS 24.379, and for data of TS 24.282.
func TestDecisionIsTheFirstCaseThatApplies(t *testing.T) {
	callsAndData := []string{
		"allow-initiate-conference", "join-handling", "allow-MCPTT-emergency-call", "allow-imminent-peril-call",
		"mcvideo-allow-emergency-call", "mcvideo-allow-imminent-peril-call", "mcdata-allow-transmit-data-in-this-group",
	}
	alerts := []string{"allow-MCPTT-emergency-alert", "mcvideo-allow-emergency-alert", "mcdata-allow-emergency-alert"}
	ungranted := map[string]int{
		"allow-initiate-conference": 119, "join-handling": 121, "mcdata-allow-transmit-data-in-this-group": 201,
		"allow-conference-state": 138, "on-network-allow-conference-state": 138, "mcvideo-on-network-allow-conference-state": 138,
	}
	var grantAll string
	for _, action := range groupdoc.Actions {
		grantAll += "<cp:" + action.Name + ">true</cp:" + action.Name + ">"
	}

	const disabled, stranger, preconfigured, constituent, noRule = 1, 2, 4, 8, 16
	for state := range 32 {
		is := func(flag int) bool { return state&flag != 0 }
		when := func(on bool, content string) string {
			if on {
				return content
			}
			return ""
		}
		group, report := check(t, document(ruleset(when(!is(noRule), grantAll))+when(is(disabled), gi("on-network-disabled", ""))+
			gi("preconfigured-group-use-only", strconv.FormatBool(is(preconfigured)))+when(is(constituent), regrouped(parts))), false)
		if p, failed := report.Failure(); failed {
			t.Fatal(p.Message)
		}
		for _, action := range groupdoc.Actions {
			call, alert := slices.Contains(callsAndData, action.Name), slices.Contains(alerts, action.Name)
			cases := []struct {
				applies bool
				reason  rules.Reason
				warning int
			}{
				{is(disabled) && (call || alert), "group-disabled", 115},
				{is(stranger), "not-a-member", 116},
				{is(preconfigured) && call, "preconfigured-only", 167},
				{is(preconfigured) && alert, "preconfigured-only", 168},
				{is(constituent) && call, "regrouped", 148},
				{is(noRule), "not-granted", ungranted[action.Name]},
				{true, "granted", 0},
			}
			for !cases[0].applies {
				cases = cases[1:]
			}
			got, want := group.Policy.Decide(action, rules.Facts{IDs: []string{ann}, Member: !is(stranger)}), cases[0]
			if got.Reason != want.reason || got.Warning != want.warning || got.Allowed() != slices.Equal(got.Rules, []string{"r"}) {
				t.Errorf("%s in the state %05b: %v, want %s with %d", action.Name, state, got, want.reason, want.warning)
			}
		}
	}
}

func TestMemberListIsAnActionLikeAnyOther(t *testing.T) {
	group := read(t, document(ruleset(gi("on-network-allow-getting-member-list", "true"))))
	if got := group.Policy.Decide(groupdoc.GetMemberList, rules.Facts{IDs: []string{ann}, Member: true}); !got.Allowed() {
		t.Errorf("got %v", got)
	}
}
