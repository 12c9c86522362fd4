package demo_test

import (
	"os"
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
	if len(documents) != 16 {
		t.Errorf("got %d documents, want 16", len(documents))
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
		address := configdoc.PTTProfile.AUID + "/users/" + user + "/mcptt-user-profile-0.xml"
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

func TestVideoAndDataProfilesListTheGroupsOfTheirService(t *testing.T) {
	documents := demo.Configuration("http://localhost")
	for _, service := range []string{"mcvideo", "mcdata"} {
		a, d := "sip:"+service+"-group-a@mcx.example.org", "sip:"+service+"-group-d@mcx.example.org"
		for user, want := range map[string][]string{demo.UserA: {a, d}, demo.UserB: {a, d}, demo.UserC: {a}} {
			address := "org.3gpp." + service + ".user-profile/users/" + user + "/" + service + "-user-profile-0.xml"
			var got []string
			for _, group := range configdoc.ReadProfile(parse(t, documents[address])).Groups {
				got = append(got, group.ID)
			}
			slices.Sort(got)
			if got = slices.Compact(got); !slices.Equal(got, want) {
				t.Errorf("%s lists %v, want %v", address, got, want)
			}
			if regroups := strings.Contains(documents[address], "<allow-regroup>true"); regroups != (user == demo.UserA) {
				t.Errorf("%s allows regrouping: %t", address, regroups)
			}
		}
	}
}

func TestOnlyUneditedDocumentsAreRecognised(t *testing.T) {
	for address, text := range demo.Configuration("https://gms.example.org/a&b") {
		if !demo.IsConfiguration(address, text) {
			t.Errorf("%s is not recognised", address)
		}
		if demo.IsConfiguration(address, strings.Replace(text, "mcx.example.org", "edited.example.org", 1)) {
			t.Errorf("%s is recognised after an edit", address)
		}
	}
}

// The release's export has one edit in each document, which the test takes back.
func TestReleasedDocumentsAreRecognised(t *testing.T) {
	const export = "../../e2e/testdata/released/7a731d8/export/"
	for _, tc := range []struct{ address, edited, original string }{
		{"org.3gpp.mcptt.ue-init-config/global/default.xml", "<T100>9", "<T100>2"},
		{"org.3gpp.mcptt.ue-config/global/default.xml", "N10>9", "N10>2"},
		{"org.3gpp.mcptt.service-config/global/service-config.xml", "alias>9", "alias>2"},
		{"org.3gpp.mcptt.user-profile/users/" + demo.UserA + "/mcptt-user-profile-0.xml", "<Status>false", "<Status>true"},
	} {
		stored, err := os.ReadFile(export + strings.ReplaceAll(tc.address, ":", "_") + ".xml")
		if err != nil {
			t.Fatal(err)
		}
		if demo.IsConfiguration(tc.address, string(stored)) {
			t.Errorf("%s is recognised after an edit", tc.address)
		}
		if !demo.IsConfiguration(tc.address, strings.Replace(string(stored), tc.edited, tc.original, 1)) {
			t.Errorf("%s is not recognised", tc.address)
		}
	}
}
