package e2e

import (
	"strings"
	"testing"
)

// guarded is a group in which user A may see the members and user B may not.
// Nothing outside its list names user C.
func guarded() group {
	return group{
		id:    fire,
		name:  "Fire",
		list:  entries(userC) + "<!-- secret -->" + entries(userA) + `<entry uri="` + userB + `">` + setting("user-priority", "2") + "</entry>",
		rules: rule("leader", only(userA), seeMembers) + rule("all", "", join),
	}
}

func TestAFlagGivesTheSameRoleAsAScope(t *testing.T) {
	const chief = "sip:chief@" + domain
	withServer(t, func(t *testing.T, s *server) {
		home := s.create(t, guarded())
		for _, c := range []client{s.as(chief), s.as(callServer)} {
			c.get(home).hasMembers(t, userC, userA, userB)
			c.permissions(t, fire, userC).grants(t, join, "all")
		}
		s.as(callServer).delete(home+entryOf(userB)).is(t, 403)
		s.as(chief).delete(home+entryOf(userB)).is(t, 200)
		s.as(callServer).delete(byID(fire)).is(t, 403)
		s.as(chief).delete(byID(fire)).is(t, 200)
		s.as(callServer).put(home, guarded().String()).is(t, 403)
		s.as(chief).put(home, guarded().String()).is(t, 201)
	}, "--admin", chief, "--server", callServer)
}

func TestARefusalTellsNothingOfTheDocument(t *testing.T) {
	withServer(t, func(t *testing.T, s *server) {
		address := s.create(t, guarded())
		etag := s.as(owner).get(address).is(t, 200).etag()
		outsider, member := s.as(stranger), s.as(userB)
		for _, a := range []answer{
			outsider.get(inTree(owner, "none.xml")),
			outsider.get(address + entryOf(userC)),
			outsider.get(address + entryOf(stranger)),
			outsider.with("If-None-Match", etag).get(address),
			outsider.with("If-Match", `"stale"`).delete(address),
			member.put(address+inList+"/entry[4]", entries(userC)), // would be a duplicate
			member.delete(address + entryOf(userC)),
			member.delete(address + entryOf(stranger)),
		} {
			if a.is(t, 403).etag() != "" {
				t.Errorf("%s: the refusal has an ETag", a.request)
			}
		}
		outsider.get(byID(police)).is(t, 404)
		s.asAdmin().get(inTree(owner, "none.xml")).is(t, 404)
	})
}

func TestAHiddenEntryLooksAbsentThroughEverySelector(t *testing.T) {
	withServer(t, func(t *testing.T, s *server) {
		g := guarded()
		g.list += external(s.crewOf(owner))
		address, member := s.create(t, g), s.as(userB)
		selectors := map[string]int{
			"": 200, "/~~/group": 200, "/~~/*": 200, inService: 200, inList: 200, "/~~/*/*/*[2]": 200,
			entryOf(userB): 200, inList + "/entry": 200, inList + "/*": 200, inList + "/entry[1]": 200,
			inList + "/entry[1]/@uri": 200, inList + `/entry[1][@uri="` + userB + `"]`: 200,
			inList + "/entry/mcpttgi:user-priority": 200, inList + "/entry/namespace::*": 200,

			entryOf(userC): 404, entryOf(userC) + "/@uri": 404, entryOf(userC) + "/namespace::*": 404,
			inList + `/*[@uri="` + userC + `"]`: 404, inList + `/entry[3][@uri="` + userB + `"]`: 404,
			inList + "/entry[2]": 404, inList + "/*[2]/@uri": 404, inList + "/external": 404, inList + "/external/@anchor": 404,
		}
		hidden := map[string]answer{}
		for selector, status := range selectors {
			hidden[selector] = member.get(address+selector).is(t, status)
			if status == 200 {
				hidden[selector].lacks(t, userC, "secret", "crew")
			}
		}

		// With the others really gone, every answer is the same.
		g.list = g.list[strings.Index(g.list, `<entry uri="`+userB):strings.Index(g.list, "<external")]
		s.as(owner).put(address, g.String()).is(t, 200)
		for selector, before := range hidden {
			if a := member.get(address+selector).is(t, before.status); a.body != before.body {
				t.Errorf("%s: with hidden entries\n%s\nand with none\n%s", a.request, before.body, a.body)
			}
		}
	})
}

func TestACutDownViewHasItsOwnETag(t *testing.T) {
	withServer(t, func(t *testing.T, s *server) {
		address, writer, member := s.create(t, guarded()), s.as(owner), s.as(userB)
		full, own := writer.get(address).is(t, 200).etag(), member.get(address).is(t, 200).etag()
		s.as(userA).get(address).hasETag(t, full)
		member.with("If-None-Match", full).get(address).is(t, 200)
		member.get(address+entryOf(userB)).hasETag(t, own)
		member.gmop(address, "<get-excluding-memberlist/>").hasETag(t, own)
		if got := member.permissions(t, fire, userB).ETag; got != own {
			t.Errorf("the decision has the ETag %s, want the reader's %s", got, own)
		}

		writer.put(address+entryOf(stranger), entries(stranger)).is(t, 201)
		writer.delete(address+entryOf(userC)).is(t, 200)
		member.with("If-None-Match", own).get(address).is(t, 304)

		writer.put(address+inService+"/display-name", "<display-name>Rescue</display-name>").is(t, 200)
		member.with("If-None-Match", own).get(address).is(t, 200).contains(t, "Rescue")

		full = writer.put(address+inService+"/cp:ruleset/cp:rule[3]", rule("deputy", only(userB), seeMembers)).is(t, 201).etag()
		member.get(address).hasMembers(t, userA, userB, stranger).hasETag(t, full)
	})
}
