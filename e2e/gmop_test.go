package e2e

import (
	"fmt"
	"strings"
	"testing"
)

const (
	incident = "sip:incident@" + domain

	temporaryMark = inService + "/mcpttgi:on-network-temporary"
	regroupedMark = inService + "/mcpttgi:on-network-regrouped"
)

func temporary(id string, of ...string) group {
	ids := repeatEach(len(of), func(i int) string { return setting("constituent-MCPTT-group-ID", of[i]) })
	return group{
		id:       id,
		rules:    rule("all", "", join, seeMembers),
		settings: setting("on-network-temporary", setting("constituent-MCPTT-group-IDs", ids)),
	}
}

func (c client) regroup(address string, g group) answer {
	return c.gmop(address, "<group-regroup-creation>"+g.element()+"</group-regroup-creation>")
}

// constituents are two groups with only user A in both.
func constituents() []group {
	return []group{
		{id: fire, list: entries(userA, userB), rules: rule("own", "", join, emergencyAlert)},
		{id: police, list: entries(userA, userC), rules: rule("own", "", join)},
	}
}

func (s *server) createConstituents(t *testing.T) {
	t.Helper()
	for _, g := range constituents() {
		s.create(t, g)
	}
}

func (s *server) constituentsAreAsMade(t *testing.T) {
	t.Helper()
	for _, g := range constituents() {
		s.as(owner).get(byID(g.id)).equals(t, g.String())
	}
}

func TestAGroupIsReadWithoutItsMemberList(t *testing.T) {
	withServer(t, func(t *testing.T, s *server) {
		address, c := s.create(t, guarded()), s.as(userA)
		c.with("Content-Type", strings.ToLower(gmopType)).gmop(byID(fire), "<novelty/><get-excluding-memberlist/>").
			equals(t, strings.Replace(guarded().String(), "<list>"+guarded().list+"</list>", "", 1)).
			hasType(t, groupType).hasETag(t, c.get(address).etag())

		c.gmop(byID(police), "<get-excluding-memberlist/>").is(t, 404)
		c.with("Content-Type", "text/xml").gmop(address, "<get-excluding-memberlist/>").is(t, 415)
	})
}

func TestATemporaryGroupIsFormedAndTornDown(t *testing.T) {
	withServer(t, func(t *testing.T, s *server) {
		s.createConstituents(t)
		address, c := inTree(admin, "incident.xml"), s.asAdmin()
		var formed struct {
			ETag string `xml:"response>group-regroup-creation-response>temporary-group-document-ETag"`
		}
		decodeXML(t, c.regroup(address, temporary(incident, fire, police)).is(t, 200).hasType(t, gmopType), &formed)
		c.get(byID(incident)).is(t, 200).hasETag(t, formed.ETag)

		s.kill(t)
		s = s.start(t)
		c = s.asAdmin()
		for _, id := range []string{fire, police} {
			c.get(byID(id)+regroupedMark).is(t, 200).contains(t, fire, police,
				`temporary-MCPTT-group-ID="`+incident+`"`, `temporary-MCPTT-group-requestor="`+admin+`"`)
		}
		c.permissions(t, fire, userB).denies(t, join, "regrouped", 148).grants(t, emergencyAlert, "own")
		c.permissions(t, incident, userB).grants(t, join, "all")
		c.permissions(t, incident, stranger).denies(t, join, "not-a-member", 116)

		// Its members follow its constituents'.
		s.as(stranger).get(byID(incident)).is(t, 403)
		c.put(byID(police)+entryOf(stranger), entries(stranger)).is(t, 201)
		s.as(stranger).get(byID(incident)).is(t, 200)
		c.delete(byID(police)+entryOf(stranger)).is(t, 200)

		s.as(userB).delete(address).is(t, 403)
		c.delete(address).is(t, 200)
		c.get(byID(incident)).is(t, 404)
		c.permissions(t, fire, userB).grants(t, join, "own")
		s.constituentsAreAsMade(t)
	})
}

func TestARefusedRegroupLeavesNoTrace(t *testing.T) {
	withServer(t, func(t *testing.T, s *server) {
		const ambulance, flood = "sip:ambulance@" + domain, "sip:flood@" + domain
		s.createConstituents(t)
		c := s.asAdmin()
		s.create(t, group{id: ambulance})
		s.create(t, group{id: numbered(1)})
		c.regroup(inTree(admin, "flood.xml"), temporary(flood, ambulance, numbered(1))).is(t, 200)
		address, both := inTree(admin, "incident.xml"), temporary(incident, fire, police)

		s.as(userA).regroup(inTree(userA, "incident.xml"), both).is(t, 403)            // no right
		s.as(owner).regroup(inTree(owner, "incident.xml"), both).is(t, 403)            // owning is no right
		s.as(userB, "regroup").regroup(inTree(userB, "incident.xml"), both).is(t, 403) // not in police
		s.as(userA, "regroup").regroup(inTree(userB, "incident.xml"), both).is(t, 403) // another's tree
		for _, last := range []string{"sip:missing@" + domain, flood, ambulance} {
			c.regroup(address, temporary(incident, fire, police, last)).is(t, 403)
		}
		if taken := c.regroup(address, temporary(ambulance, fire, police)).conflicts(t, "uniqueness-failure"); len(taken.Exists.AltValues) == 0 {
			t.Error("no alt-value for a taken ID")
		}

		s.constituentsAreAsMade(t)
		c.get(address).is(t, 404)
		c.get(byID(incident)).is(t, 404)
	})
}

func TestOnlyARegroupTouchesItsMarks(t *testing.T) {
	withServer(t, func(t *testing.T, s *server) {
		s.createConstituents(t)
		address, c := inTree(admin, "incident.xml"), s.asAdmin()
		c.put(address, temporary(incident, fire, police).String()).is(t, 403)
		c.put(byID(fire)+temporaryMark, temporary(incident, police).settings).is(t, 403)
		c.regroup(address, temporary(incident, fire, police)).is(t, 200)
		constituentUnchanged, temporaryUnchanged := c.unchanged(t, byID(fire)), c.unchanged(t, address)

		c.delete(byID(fire)).is(t, 403)
		c.delete(byID(fire)+regroupedMark).is(t, 403)
		c.put(byID(fire)+regroupedMark+"/@temporary-MCPTT-group-ID", `"`+police+`"`).is(t, 403)
		c.put(byID(fire), group{id: fire}.String()).is(t, 403)
		c.delete(address+temporaryMark).is(t, 403)
		c.put(address, temporary(incident, fire).String()).is(t, 403)
		constituentUnchanged(t)
		temporaryUnchanged(t)

		marked := c.get(byID(fire)).is(t, 200).body
		c.put(byID(fire), strings.Replace(marked, entries(userB), "", 1)).is(t, 200)
	})
}

func TestOwningATemporaryGroupShowsNoConstituentsMembers(t *testing.T) {
	withServer(t, func(t *testing.T, s *server) {
		s.createConstituents(t)
		address, c := inTree(userA, "incident.xml"), s.as(userA, "regroup")
		c.regroup(address, temporary(incident, fire, police)).is(t, 200)

		c.get(address).is(t, 200).lacks(t, userB, userC)
		c.get(byID(fire)).hasMembers(t, userA)
		c.get(permissionsOf(incident, userB)).is(t, 403)
		c.get(permissionsOf(incident, stranger)).is(t, 403)
		c.permissions(t, incident, userA).grants(t, join, "all")

		s.as(owner).delete(byID(incident)).is(t, 200) // a constituent's owner may tear it down
		s.constituentsAreAsMade(t)
	})
}

func TestOneOfManyRivalRegroupsWins(t *testing.T) {
	withServer(t, func(t *testing.T, s *server) {
		s.createConstituents(t)
		writers := s.writers(t)
		senders := [2]client{writers[0].server.asAdmin(), writers[1].server.asAdmin()}
		// Opposite orders would deadlock a server that locks as it reads.
		orders := [2][]string{{fire, police}, {police, fire}}
		winner := oneWins(t, together(16, func(i int) answer {
			return senders[i%2].regroup(inTree(admin, fmt.Sprint(i)), temporary(numbered(i), orders[i/2%2]...))
		}), 200, 403)

		for _, id := range orders[0] {
			senders[0].get(byID(id)+regroupedMark+"/@temporary-MCPTT-group-ID").equals(t, `"`+numbered(winner)+`"`)
		}
		for i := range 16 {
			if i != winner {
				senders[1].get(byID(numbered(i))).is(t, 404)
			}
		}
	})
}
