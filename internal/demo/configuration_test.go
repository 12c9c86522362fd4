package demo_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/mcx-gms/gms/internal/configdoc"
	"github.com/mcx-gms/gms/internal/demo"
	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/rules"
	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

func parse(t *testing.T, text string) *xmldoc.Document {
	t.Helper()
	doc, err := xmldoc.Parse(text, xmldoc.Limits{})
	if err != nil {
		t.Fatal(err)
	}
	return doc
}

func TestConfigurationHasNoProblemAndNoWarningWhenStrict(t *testing.T) {
	documents := demo.Configuration("https://gms.example.org/a&b")
	if len(documents) != 6 {
		t.Errorf("got %d documents, want 6", len(documents))
	}
	for address, text := range documents {
		doc := parse(t, text)
		kind, ok := configdoc.KindOf(doc)
		if !ok || !strings.HasPrefix(address, kind.AUID+"/") {
			t.Fatalf("%s holds a document of another usage", address)
		}
		report := &schema.Report{Strict: true}
		kind.Schema.Validate(doc, report)
		kind.Check(doc, report)
		for _, p := range report.Problems {
			t.Errorf("%s: %s", address, p.Message)
		}
	}
}

func TestProfilesListTheGroupsThatTheirUsersMayUse(t *testing.T) {
	groups := readGroups(t, &schema.Report{})
	emergency := groupdoc.Actions[slices.IndexFunc(groupdoc.Actions, func(a rules.Action) bool {
		return a.Name == "allow-MCPTT-emergency-call"
	})]
	for _, user := range []string{demo.UserA, demo.UserB, demo.UserC} {
		address := configdoc.Profile.AUID + "/users/" + user + "/mcptt-user-profile-0.xml"
		listed := configdoc.ReadProfile(parse(t, demo.Configuration("http://localhost")[address])).Groups
		for id, group := range groups {
			member := slices.ContainsFunc(group.Members, func(m groupdoc.Member) bool { return slices.Contains(m.IDs, user) })
			got := slices.ContainsFunc(listed, func(g configdoc.GroupReference) bool { return g.ID == id })
			if want := member && group.Policy.Services == rules.MCPTT; got != want {
				t.Errorf("%s lists %s: %t, want %t", user, id, got, want)
			}
		}
		i := slices.IndexFunc(listed, func(g configdoc.GroupReference) bool { return g.ID == demo.GroupA })
		decision := groups[demo.GroupA].Policy.Decide(emergency, rules.Facts{IDs: []string{user}, Member: true})
		if i < 0 || !listed[i].Emergency || len(decision.Rules) == 0 {
			t.Errorf("%s cannot make an emergency call to group A", user)
		}
	}
}
