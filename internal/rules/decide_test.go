package rules_test

import (
	"maps"
	"slices"
	"strconv"
	"testing"

	"pgregory.net/rapid"

	"github.com/mcx-gms/gms/internal/rules"
)

// RFC 4745 §10.2.
func TestActionIsGrantedByEachApplyingRuleThatSetsItTrue(t *testing.T) {
	applies := map[string]bool{"": true, "<conditions/>": true, "<conditions><ls:is-list-member/></conditions>": true, "<conditions><x:a/></conditions>": false}
	grants := map[string]bool{"": false, "<u:talk>true</u:talk>": true, "<u:talk> 1 </u:talk>": true, "<u:talk>false</u:talk>": false, "<x:talk>true</x:talk>": false}
	rapid.Check(t, func(r *rapid.T) {
		var content string
		var want []string
		for i := range rapid.IntRange(0, 6).Draw(r, "rules") {
			id := "r" + strconv.Itoa(i)
			conditions := rapid.SampledFrom(slices.Sorted(maps.Keys(applies))).Draw(r, "conditions")
			action := rapid.SampledFrom(slices.Sorted(maps.Keys(grants))).Draw(r, "action")
			content += `<rule id="` + id + `">` + conditions + "<actions>" + action + "</actions></rule>"
			if applies[conditions] && grants[action] {
				want = append(want, id)
			}
		}
		set, _ := read(t, content)
		policy := rules.Policy{Ruleset: set}
		if got := policy.Decide(rules.Action{Name: "talk"}, ann); got.Allowed() != (want != nil) || !slices.Equal(got.Rules, want) {
			r.Fatalf("%s: %v, want the rules %v", content, got, want)
		}
	})
}

func TestActionOfAllServicesGoesByTheServicesOfTheGroup(t *testing.T) {
	set, _ := read(t, rule("r", "<oxe:service-list>"+service("mcvideo")+"</oxe:service-list>"))
	for _, tc := range []struct {
		action, group rules.Services
		want          bool
	}{
		{rules.AllServices, rules.MCPTT, false},
		{rules.AllServices, rules.MCPTT | rules.MCVideo, true},
		{rules.MCPTT, rules.MCPTT | rules.MCVideo, false},
		{rules.MCVideo, rules.MCPTT | rules.MCVideo, true},
	} {
		policy := rules.Policy{Ruleset: set, Services: tc.group}
		if got := policy.Decide(rules.Action{Name: "talk", Services: tc.action}, ann); got.Allowed() != tc.want {
			t.Errorf("%+v: %v", tc, got)
		}
	}
}
