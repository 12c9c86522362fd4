package console

import (
	"slices"
	"testing"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/groupdoc/groupedit"
	"github.com/mcx-gms/gms/internal/groups"
	"github.com/mcx-gms/gms/internal/rules"
)

func TestRulesReadAsSentences(t *testing.T) {
	for whom, conditions := range map[string]client.Conditions{
		"every member":                                          {Member: true},
		"ann and bob, in MCPTT":                                 {Users: []string{"sip:ann@x.org", "sip:bob@x.org"}, Services: []string{"mcptt"}},
		"every member at x.org (except ann)":                    {Domains: []client.Domain{{Domain: "x.org", ExceptUsers: []string{"sip:ann@x.org"}}}},
		"every member, if a further condition in the XML holds": {Other: []string{"<x/>"}},
		"every member, from 31 Jan 2030 07:00 UTC until 1 Feb 2030 00:00 UTC": {
			Validity: []client.Period{{From: "2030-01-31T08:00:00+01:00", Until: "2030-02-01T00:00:00Z"}},
		},
	} {
		actions := map[string]bool{"join-handling": true, "allow-MCPTT-emergency-call": true, "allow-anonymity": false}
		got := sentenceOf(client.Rule{Conditions: conditions, Actions: actions}, &groupdoc.Group{}).Text()
		if want := "Allows emergency call and joining calls for " + whom + "."; got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestEveryActionHasWordsAndCallsForHelpLead(t *testing.T) {
	actions := wordedActions(rules.AllServices)
	if len(actions) != len(groupdoc.Actions) || !actions[0].CallsForHelp() {
		t.Errorf("the actions are %v", actions)
	}
	for _, action := range actions {
		if action.Label == action.Name {
			t.Errorf("%s has no words", action.Name)
		}
	}
}

func TestEffectCountsAndNamesMembers(t *testing.T) {
	i := wordedActions(rules.MCPTT)[0].index
	effect := groups.Effect{Lose: make([][]string, i+1), Gain: make([][]string, i+1)}
	effect.Lose[i], effect.Gain[i] = []string{"sip:a@x.org", "sip:b@x.org", "sip:c@x.org"}, []string{"sip:d@x.org"}
	want := []effectLine{{true, "3 members lose emergency call", "a, b and c"}, {false, "1 member gains emergency call", "d"}}
	if got := describeEffect(effect).Lines; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestDurationsAreInSecondsOrMinutes(t *testing.T) {
	for written, want := range map[string]string{"PT1S": "1 second", "PT1M30S": "90 seconds", "PT1H": "60 minutes", "PT0.5S": "0.5 seconds", "P1M": "P1M"} {
		if got := durationWords(written); got != want {
			t.Errorf("%s is shown as %q, want %q", written, got, want)
		}
	}
	for typed, want := range map[string]string{"30": "PT30S", "5 Minutes": "PT300S", "1.5min": "PT90S", "P1D": "P1D", "soon": "", "-1": "", "5 ms": ""} {
		if got, ok := durationOf(typed); ok != (want != "") || ok && got != want {
			t.Errorf("%q is read as %q, %t; want %q", typed, got, ok, want)
		}
	}
}

func TestSettingLabelsLeaveOutWhatTheSectionSays(t *testing.T) {
	for name, want := range map[string]string{"on-network-hang-timer": "Hang timer", "mcdata-on-network-max-data-size-for-SDS": "Maximum data size for short data"} {
		if got := settingLabel(name); got != want {
			t.Errorf("%s is labelled %q, want %q", name, got, want)
		}
	}
}

func TestSettingRefusesBrokenJSON(t *testing.T) {
	if value, err := settingValue(groupedit.SettingInfo{Name: "preferred-voice-encodings", Kind: "list"}, `["AMR"`); err == nil {
		t.Errorf("got %s, want a refusal", value)
	}
}

func TestXMLKeepsItsLineEnds(t *testing.T) {
	for _, c := range []struct{ stored, sent, want string }{
		{"a\nb\n", "a\r\nc\r\n", "a\nc\n"},
		{"a\r\nb\r\n", "a\r\nc\r\n", "a\r\nc\r\n"},
		{"a\r\nb\n", "a\r\nb\r\n", "a\r\nb\n"},
	} {
		if got := withLineEndsOf(c.stored, typedForm{"xml": {c.sent}}.raw("xml")); got != c.want {
			t.Errorf("%q over %q is %q, want %q", c.sent, c.stored, got, c.want)
		}
	}
}
