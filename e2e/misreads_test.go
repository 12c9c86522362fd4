package e2e

import (
	"strings"
	"testing"
)

// misreadable are documents that are valid against their schemas, but do not say what their authors meant.
func misreadable() map[string]string {
	return map[string]string{
		inTree(owner, "enabler"): group{id: police, settings: `<oxe:supported-services><oxe:service enabler="vendor.ptt">` +
			`<oxe:group-media><mcpttgi:mcptt-speech/></oxe:group-media></oxe:service></oxe:supported-services>`}.String(),
		inTree(owner, "prefix"): group{id: fire, list: `<entry uri="` + userB + `"><participant-type>chief</participant-type></entry>`}.String(),
		listsOf(owner):          resourceLists(entries(strings.NewReplacer(":", "%3A", "@", "%40").Replace(userA))),
	}
}

func TestMisreadableDocumentsAreReadAsMeantWithAWarning(t *testing.T) {
	withServer(t, func(t *testing.T, s *server) {
		c := s.as(owner)
		for address, document := range misreadable() {
			c.put(address, document).is(t, 201).hasHeader(t, "Warning", `299 gms "`)
			c.get(address).equals(t, document)
		}
		c.get("/api/v1/groups/"+police).contains(t, `"mcptt"`)
		c.get("/api/v1/groups/"+fire+"/members/"+userB).contains(t, `"chief"`)

		s.create(t, group{id: demoA, list: external(s.crewOf(owner)), rules: rule("r", "", join)})
		c.permissions(t, demoA, userA).grants(t, join, "r")
		s.as(userA).get("/api/v1/groups").contains(t, demoA)

		c.put(listsOf(owner), resourceLists("")).is(t, 200)
		s.as(userA).get("/api/v1/groups").lacks(t, demoA)
	})
}

func TestStrictRefusesMisreadableDocuments(t *testing.T) {
	t.Parallel()
	c := onSQLite(t).start(t, "--strict").as(owner)
	for address, document := range misreadable() {
		c.put(address, document).is(t, 409)
	}
	// RFC 4826 §3.4.5.
	c.put(listsOf(owner), resourceLists(external("resource-lists/users/a/index"))).conflicts(t, "constraint-failure")
}
