package e2e

import (
	"net/url"
	"strings"
	"testing"
)

func TestBothAddressesAreOneDocument(t *testing.T) {
	withServer(t, func(t *testing.T, s *server) {
		c, home := s.as(owner), inTree(owner, "fire.xml")
		document := group{id: fire}.String()
		if phrase := c.put(byID(fire), document).conflicts(t, "constraint-failure").Phrase; !strings.Contains(phrase, "users/") {
			t.Errorf("the phrase %q does not say where to create the group", phrase)
		}
		etag := c.put(home, document).is(t, 201).etag()

		for _, address := range []string{
			byID(fire),
			byID(url.QueryEscape(fire)),
			byID("SIP:fire@MCX.example.org"),
			groupsRoot + "/global/byGroup/" + fire,
			inTree(url.QueryEscape(owner), "fire.xml"),
		} {
			c.get(address).equals(t, document).hasETag(t, etag)
		}
		c.get(byID("sip:Fire@"+domain)).is(t, 404)

		etag = c.with("If-Match", etag).put(byID(fire)+entryOf(userA), entries(userA)).is(t, 201).etag()
		c.get(home).hasMembers(t, userA).hasETag(t, etag)
		c.put(byID(fire), document).is(t, 200)
		c.get(home).equals(t, document)

		c.delete(byID(fire)).is(t, 200)
		c.get(home).is(t, 404)
		c.get(byID(fire)).is(t, 404)
		s.as(userA).put(inTree(userA, "mine.xml"), document).is(t, 201) // the ID is free again
	})
}

func TestAGroupIDIsUniqueAndInTheDomain(t *testing.T) {
	withServer(t, func(t *testing.T, s *server) {
		s.create(t, group{id: fire})
		c := s.as(userA)
		for _, id := range []string{fire, fire, "SIP:%66ire@MCX.example.org", "sip:fire@elsewhere.example.org"} {
			exists := c.put(inTree(userA, "new.xml"), group{id: id}.String()).conflicts(t, "uniqueness-failure").Exists
			if exists.Field != "group/list-service/@uri" || len(exists.AltValues) == 0 {
				t.Fatalf("%s: got %+v, want the ID's field and an alt-value", id, exists)
			}
			free := exists.AltValues[0]
			c.put(inTree(userA, url.PathEscape(free)), group{id: free}.String()).is(t, 201)
		}
		c.get(inTree(userA, "new.xml")).is(t, 404)
	}, "--domain", domain)
}

func TestConstraintsHoldOnEveryWrite(t *testing.T) {
	withServer(t, func(t *testing.T, s *server) {
		address, c := s.create(t, group{id: fire, list: entries(userA)}), s.as(owner)
		unchanged := c.unchanged(t, address)
		replace := func(g group) answer {
			g.id = fire
			return c.put(address, g.String())
		}
		externalList := func(anchor string) string {
			return rule("r", `<ocp:external-list><ocp:entry anc="`+anchor+`"/></ocp:external-list>`, join)
		}

		// Clients match on how the phrase starts (TS 24.481 §7.2.7).
		for phrase, answers := range map[string][]answer{
			"No more than one list-service element allowed": {
				c.put(address+inService+"[2]", `<list-service uri="`+police+`"/>`),
			},
			"Duplicate entry": {
				replace(group{list: entries(userA, "SIP:user-a@MCX.example.org")}),
				replace(group{list: entries("tel:+1-555-0100", "tel:+15550100")}),
				c.put(address+inList+"/entry[2]", entries(userA)),
			},
			"URI syntax error": {
				replace(group{list: entries("mailto:a@example.org")}),
				c.put(address+inList+"/entry/@uri", `"user-a"`),
			},
			"Complex rules are not allowed": {replace(group{rules: rule("r", only(userA)+"<is-list-member/>", join)})},
			"Wrong type of list": {
				replace(group{list: external(s.url + address)}),
				replace(group{rules: externalList(s.url + address)}),
			},
			"Access denied to list": {
				replace(group{list: external(s.crewOf(userA))}),
				replace(group{rules: externalList(s.crewOf(userA))}),
			},
			"": {
				replace(group{settings: setting("on-network-invite-members", "true")}),
				replace(group{settings: setting("protect-media", "true") + setting("protect-media", "false")}),
				replace(group{settings: `<x:e oxe:must-understand="true"/>`}),
				c.put(address, group{id: police}.String()),
				c.put(byID(fire)+inService+"/@uri", `"`+police+`"`),
			},
		} {
			for _, a := range answers {
				if got := a.conflicts(t, "constraint-failure").Phrase; !strings.HasPrefix(got, phrase) {
					t.Errorf("%s: the phrase is %q, want it to start with %q", a.request, got, phrase)
				}
			}
		}
		unchanged(t)

		replace(group{settings: setting("on-network-invite-members", "true") + setting("on-network-maximum-duration", "PT1H")}).is(t, 200)
		c.delete(address+inService+"/mcpttgi:on-network-maximum-duration").conflicts(t, "constraint-failure")
	})
}

func TestAnInvalidValueIsNamedWithItsLine(t *testing.T) {
	withServer(t, func(t *testing.T, s *server) {
		for name, value := range map[string]string{
			"on-network-group-priority":           "256",
			"protect-media":                       "yes",
			"mcvideo-on-network-maximum-duration": "an hour",
			"mcdata-default-charset":              "0",
			"off-network-ProSe-media-PPPP":        "09",
			"on-network-disabled":                 "true",
		} {
			// The setting is on the document's line 42.
			document := group{id: fire, settings: strings.Repeat("\n", 34) + setting(name, value)}.String()
			s.as(owner).put(inTree(owner, "fire.xml"), document).contains(t, name, "42").conflicts(t, "schema-validation-error")
		}
	})
}
