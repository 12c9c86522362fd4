package e2e

import "testing"

func TestConditionsChooseTheRulesThatApply(t *testing.T) {
	withServer(t, func(t *testing.T, s *server) {
		const guest = "sip:guest@elsewhere.example.org"
		validity := func(from, until string) string {
			return "<cp:validity><cp:from>" + from + "-01-01T00:00:00Z</cp:from><cp:until>" + until + "-01-01T00:00:00Z</cp:until></cp:validity>"
		}
		s.create(t, group{
			id:   fire,
			list: entries(userA, guest) + `<entry uri="` + userB + `"><mcpttgi:mcdata-mcdata-id uri="` + userC + `"/></entry>`,
			rules: rule("one", only(userA), join) +
				rule("many", `<cp:identity><cp:many domain="`+domain+`"><cp:except id="`+userB+`"/></cp:many></cp:identity>`, join) +
				rule("named", only(userB), initiate) +
				rule("others", "<ocp:other-identity/>", join) +
				rule("now", validity("2000", "2999"), join) +
				rule("past", validity("2000", "2001"), join) +
				rule("unknown", "<x:full-moon/>", join) +
				rule("video", `<oxe:service-list><oxe:service enabler="urn:urn-7:3gpp-service.ims.icsi.mcvideo"/></oxe:service-list>`, join) +
				`<cp:rule id="no"><cp:actions><join-handling>false</join-handling></cp:actions></cp:rule>`,
		})
		c := s.as(owner)
		c.permissions(t, fire, userA).grants(t, join, "one", "many", "now").denies(t, initiate, "not-granted", 119)
		c.permissions(t, fire, guest).grants(t, join, "others", "now")
		// Another ID of the same entry neither dodges an exception nor loses a grant.
		for _, id := range []string{userB, userC} {
			c.permissions(t, fire, id).grants(t, join, "now").grants(t, initiate, "named")
		}
	})
}

func TestTheGroupsStateComesBeforeItsRules(t *testing.T) {
	withServer(t, func(t *testing.T, s *server) {
		address := s.create(t, group{id: fire, list: entries(userA), rules: rule("all", "", join, emergencyAlert, seeMembers)})
		c := s.as(owner)
		s.as(userA).permissions(t, fire, userA).grants(t, join, "all").denies(t, "on-network-allow-conference-state", "not-granted", 138)

		c.put(address+inService+"/mcpttgi:preconfigured-group-use-only", setting("preconfigured-group-use-only", "true")).is(t, 201)
		c.permissions(t, fire, userA).denies(t, join, "preconfigured-only", 167).denies(t, emergencyAlert, "preconfigured-only", 168)
		c.permissions(t, fire, stranger).denies(t, join, "not-a-member", 116)

		c.put(address+inService+"/mcpttgi:on-network-disabled", "<mcpttgi:on-network-disabled/>").is(t, 201)
		c.permissions(t, fire, userA).denies(t, emergencyAlert, "group-disabled", 115).grants(t, seeMembers, "all")
		c.permissions(t, fire, stranger).denies(t, join, "group-disabled", 115).denies(t, seeMembers, "not-a-member", 116)

		c.get(permissionsOf(police, userA)).is(t, 404).hasType(t, "application/problem+json")
	})
}
