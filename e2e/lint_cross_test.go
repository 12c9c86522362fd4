package e2e

import "testing"

func TestLintHoldsProfilesAgainstGroupsOnAServerAndInItsExport(t *testing.T) {
	t.Parallel()
	s := onSQLite(t).start(t, "--demo")
	// The conformance set grants no call in one group. Its profiles draw no finding.
	s.typed("lint --server").exitsSaying(t, 0, "nobody can call", "documents: 0 errors, 1 warning")

	s.as(owner).put(listsOf(owner), resourceLists(entries(stranger))).is(t, 201)
	s.create(t, group{id: fire, list: external(s.crewOf(owner)), rules: rule("r", "", join)})
	entry := func(id string) string { return "\n<entry><uri-entry>" + id + "</uri-entry></entry>" }
	writeFile(t, s.dir, "profile.xml", `<mcptt-user-profile xmlns="urn:3gpp:mcptt:user-profile:1.0" XUI-URI="`+stranger+`" user-profile-index="0">`+
		"<Common><MCPTT-group-call><EmergencyCall><MCPTTGroupInitiation>"+entry(fire)+"</MCPTTGroupInitiation></EmergencyCall></MCPTT-group-call></Common>"+
		"<OnNetwork><MCPTTGroupInfo>"+entry(police)+entry(demoA)+entry(fire)+"</MCPTTGroupInfo></OnNetwork></mcptt-user-profile>")
	s.typed("lint --strict profile.xml").exitsSaying(t, 0, "0 warnings")
	s.typed("import profile.xml").exitsSaying(t, 0)
	s.typed("export backup").exitsSaying(t, 0)

	findings := []string{":2:8: warning: ", "may not make an emergency call", ":3:8: ", police + " is missing", ":4:8: ", "is not a member", "0 errors, 4 warnings"}
	s.typed("lint --strict backup").exitsSaying(t, 1, findings...)
	s.typed("lint --url "+s.url).exitsSaying(t, 0, findings...).
		exitsSaying(t, 0, "org.3gpp.mcptt.user-profile/users/"+stranger+"/mcptt-user-profile-0.xml:2:8")
	for _, line := range []string{"lint", "lint --server --fix", "lint --server profile.xml"} {
		s.typed(line).exitsSaying(t, 2)
	}
}
