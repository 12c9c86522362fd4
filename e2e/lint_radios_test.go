package e2e

import (
	"slices"
	"strings"
	"testing"

	gmsapi "github.com/mcx-gms/gms/api/client"
)

// readyForRadios returns a server on which init has run with every address, and its administrator's client.
func readyForRadios(t *testing.T) (*server, *gmsapi.Client) {
	t.Helper()
	s := onSQLite(t).start(t, "--public-url", "https://gms.example.org")
	c := gmsapi.New(s.url, s.asAdmin().token())
	_, err := c.Init(t.Context(), gmsapi.Init{
		Domain: domain, CallServer: callServer, IdentityURL: "https://id.example.org", KMSURL: "https://kms.example.org",
	})
	must(t, err)
	return s, c
}

func TestGMSsOwnDocumentsAreCleanAndSurviveAnExport(t *testing.T) {
	t.Parallel()
	s, c := readyForRadios(t)
	s.typed("import "+writeFile(t, s.dir, "crew.csv", "group,member,template\nFire,user-a,dispatcher\nFire,user-b,\n")).exitsSaying(t, 0)
	_, _, err := c.SuspendUser(t.Context(), userB, "stolen")
	must(t, err)
	s.typed("lint --strict --url "+s.url).exitsSaying(t, 0, "0 errors, 0 warnings")
	s.typed("export backup").exitsSaying(t, 0)
	s.typed("lint --strict backup").exitsSaying(t, 0, "0 errors, 0 warnings")
	s.typed("import backup").exitsSaying(t, 0, "Nothing to change")

	another := onSQLite(t).start(t)
	another.typed("import "+s.dir+"/backup").exitsSaying(t, 0)
	exported, err := c.Export(t.Context())
	must(t, err)
	imported, err := gmsapi.New(another.url, another.asAdmin().token()).Export(t.Context())
	must(t, err)
	if !slices.Equal(exported.Documents, imported.Documents) {
		t.Errorf("exported %v, but imported %v", exported.Documents, imported.Documents)
	}

	writeFile(t, s.dir, "chief.xml", ownXML("template", `name="chief"`, element("allow", "fly")))
	s.typed("lint chief.xml").exitsSaying(t, 1, "chief.xml:1:", "emergency-call")
}

func TestLintSaysWhyARadioCannotStart(t *testing.T) {
	t.Parallel()
	s := onSQLite(t).start(t)
	s.create(t, group{id: fire, list: entries(userA, userB, userC, stranger, owner), rules: rule("r", "", join)})
	s.typed("lint --strict --server").exitsSaying(t, 0, "note: ", "gms init", "0 errors, 0 warnings")

	s.asAdmin().configure(profileOf(owner), storedProfile(owner, fire)).is(t, 201)
	s.typed("lint --strict --server").exitsSaying(t, 1, "no default initial configuration", "no default MCPTT UE configuration",
		"MCPTT user profiles are missing for 4 of 5 members", userA, "and 1 more", "no MCPTT service configuration", fire+" has no display-name")

	_, err := gmsapi.New(s.url, s.asAdmin().token()).Init(t.Context(), gmsapi.Init{Domain: domain})
	must(t, err)
	s.asAdmin().do("PATCH", fireJSON, "application/json", strings.NewReader(`{"name": "Fire"}`)).is(t, 200)
	s.typed("lint --strict --server").exitsSaying(t, 1, "only this machine", "no call server", "cannot log in", "no key management server", "0 errors, 5 warnings")
}

func TestLintFindsAGroupThatAStoredProfileLeavesOut(t *testing.T) {
	t.Parallel()
	s, _ := readyForRadios(t)
	s.as(owner).put(listsOf(owner), resourceLists(entries(userA))).is(t, 201)
	for id, list := range map[string]string{fire: entries(userA), police: external(s.crewOf(owner)), north: entries(userA), south: entries(userB)} {
		s.asAdmin().put(inTree(owner, id), group{id: id, name: "Crew", list: list, rules: rule("r", "", join)}.String()).is(t, 201)
	}
	s.asAdmin().gmop(inTree(admin, incident), regrouping(incident, north, south)).is(t, 200)
	s.asAdmin().configure(profileOf(userA), storedProfile(userA, fire, north)).is(t, 201)
	out := s.typed("lint --strict --url "+s.url).exitsSaying(t, 1, userA+" is a member of "+police+", but no MCPTT profile")
	if strings.Count(out.stdout, "is a member of") != 1 {
		t.Errorf("more than the one group is reported:\n%s", out.stdout)
	}
	s.asAdmin().configure(profileOf(userA), storedProfile(userA, fire, north, police)).is(t, 200)
	if out := s.typed("lint --url "+s.url).exitsSaying(t, 0); strings.Contains(out.stdout, "is a member of") {
		t.Errorf("a listed group is reported:\n%s", out.stdout)
	}
}

// storedProfile writes an MCPTT profile that lists some groups.
func storedProfile(user string, groups ...string) string {
	var listed strings.Builder
	for _, id := range groups {
		listed.WriteString(element("entry", element("uri-entry", id)))
	}
	return `<mcptt-user-profile xmlns="urn:3gpp:mcptt:user-profile:1.0" XUI-URI="` + user + `" user-profile-index="0">` +
		element("OnNetwork", element("MCPTTGroupInfo", listed.String())) + "</mcptt-user-profile>"
}
