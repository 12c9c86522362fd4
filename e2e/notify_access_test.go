package e2e

import "testing"

func TestEachNotifyIsOfTheSubscribersOwnView(t *testing.T) {
	withServer(t, func(t *testing.T, s *server) {
		c, member := s.as(owner), s.as(userB)
		create := func(t *testing.T) (id, address string) {
			g := guarded()
			g.id = groupOf(t)
			s.create(t, g)
			return g.id, byID(g.id)
		}
		t.Run("a hidden change sends nothing", func(t *testing.T) {
			id, address := create(t)
			r, witness, first := member.radio(t, "udp"), c.radio(t, "udp"), member.etagOf(t, address)
			r.subscribe(address).tells(t, change{address, "", first})
			witness.subscribe(address)
			c.delete(address+entryOf(userC)).is(t, 200)
			witness.next()
			s.rename(t, id, "Seen")
			r.next().tells(t, change{address, first, member.etagOf(t, address)})
		})
		t.Run("a new right widens the view", func(t *testing.T) {
			_, address := create(t)
			r, local := member.radio(t, "tcp").inMode("aggregate"), member.copyOf(t, address)
			r.subscribe(address)
			c.put(address+inService+`/cp:ruleset/cp:rule[@id="all"]`, rule("all", "", join, seeMembers)).is(t, 200)
			local.apply(t, r.next()).equals(t, member.copyOf(t, address))
		})
		t.Run("a hidden element is not sent", func(t *testing.T) {
			_, address := create(t)
			first := address + inList + "/entry%5B1%5D/@uri"
			if got := member.radio(t, "tcp").subscribe(first).node(t, "attribute", first, true).Text(); got != userB {
				t.Errorf("the first entry that user B sees is %s", got)
			}
		})
		t.Run("what is lost is removed", func(t *testing.T) {
			_, address := create(t)
			r, one, two := member.radio(t, "tcp").inMode("xcap-patching"), member.etagOf(t, address), s.createOpen(t, police)
			r.subscribe(address, byID(police))
			c.delete(address+entryOf(userB)).is(t, 200)
			r.next().isActive(t).tells(t, change{address, one, ""}).hasNoPatch(t)
			c.delete(byID(police)+entryOf(userB)).is(t, 200)
			r.next().isActive(t).tells(t, change{byID(police), two, ""}).hasNoPatch(t)

			// With nothing left to read it can still refresh, and hears when it is let back in.
			r.ask(listOf(address, byID(police))).is(t, 200)
			r.next().isActive(t).tells(t)
			back := c.put(byID(police)+entryOf(userB), entries(userB)).is(t, 201).etag()
			r.next().isActive(t).tells(t, change{byID(police), "", back})
		})
		t.Run("an external list counts", func(t *testing.T) {
			address, r := byID(groupOf(t)), member.radio(t, "udp")
			c.put(listsOf(owner), resourceLists(entries(userB))).is(t, 201)
			s.create(t, group{id: groupOf(t), list: external(s.crewOf(owner))})
			etag := member.etagOf(t, address)
			r.subscribe(address).tells(t, change{address, "", etag})
			c.put(listsOf(owner), resourceLists(entries(userA))).is(t, 200)
			r.next().isActive(t).tells(t, change{address, etag, ""})
		})
		t.Run("another's folder is refused", func(t *testing.T) {
			member.radio(t, "udp").ask(listOf(listsRoot+"/users/"+owner+"/")).is(t, 403)
		})
	}, "--sip-listen", "127.0.0.1:0", "--notify-interval", "1ms")
}
