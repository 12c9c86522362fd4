package e2e

import (
	"strings"
	"testing"
)

func TestEveryKindOfResourceIsNotified(t *testing.T) {
	withServer(t, func(t *testing.T, s *server) {
		c := s.as(owner)
		t.Run("folder", func(t *testing.T) {
			r, one, two := c.radio(t, "tcp"), inTree(owner, fire), inTree(owner, police)
			first := s.createOpen(t, fire)
			r.subscribe(inTree(owner, "")).tells(t, change{one, "", first})
			s.as(userC).put(inTree(userC, "other"), group{id: groupOf(t)}.String()).is(t, 201)
			second := s.createOpen(t, police)
			r.next().tells(t, change{two, "", second})
			c.delete(one).is(t, 200)
			r.next().isActive(t).tells(t, change{one, first, ""})
		})
		t.Run("addresses", func(t *testing.T) {
			id, r := groupOf(t), c.radio(t, "tcp")
			home, global := inTree(owner, id), byID(strings.NewReplacer(":", "%3A", "@", "%40").Replace(id))
			first := s.createOpen(t, id)
			r.subscribe(home, global).tells(t, change{home, "", first}, change{global, "", first})
			second := s.rename(t, id, "Second")
			r.next().tells(t, change{home, first, second}, change{global, first, second})
		})
		t.Run("generated", func(t *testing.T) {
			r, directory := c.radio(t, "tcp"), directoryOf(owner)
			first := c.etagOf(t, directory)
			r.subscribe(capsAddress, directory).tells(t, change{capsAddress, "", c.etagOf(t, capsAddress)}, change{directory, "", first})
			s.createOpen(t, groupOf(t))
			r.next().tells(t, change{directory, first, c.etagOf(t, directory)})
		})
		t.Run("not yet there", func(t *testing.T) {
			r, address := c.radio(t, "udp"), listsOf(owner)
			r.subscribe(address).isActive(t).tells(t)
			for range 2 {
				etag := c.put(address, resourceLists("")).is(t, 201).etag()
				r.next().tells(t, change{address, "", etag})
				c.delete(address).is(t, 200)
				r.next().isActive(t).tells(t, change{address, etag, ""})
			}
		})
		t.Run("element", func(t *testing.T) {
			id, r := groupOf(t), s.as(userA).radio(t, "tcp")
			s.createOpen(t, id)
			address := byID(id) + inList + "/entry%5B@uri=%22" + userB + "%22%5D"
			entry := r.subscribe(address).node(t, "element", address, true).SelectElement("entry")
			if entry == nil || entry.NamespaceURI() != "urn:oma:xml:poc:list-service" || entry.SelectAttrValue("uri", "") != userB {
				t.Fatalf("the content is %+v", entry)
			}
			s.rename(t, id, "Outside the element")
			c.put(address+"/mcpttgi:user-priority", setting("user-priority", "7")).is(t, 201)
			priority := r.next().node(t, "element", address, true).FindElement("entry/user-priority")
			if priority == nil || priority.NamespaceURI() != "urn:3gpp:ns:mcpttGroupInfo:1.0" || priority.Text() != "7" {
				t.Fatalf("the priority is %+v", priority)
			}
			c.delete(address).is(t, 200)
			r.next().isActive(t).node(t, "element", address, false)
		})
		t.Run("an attribute never comes without its value", func(t *testing.T) {
			reader, name := s.as(userC), strings.Repeat("n", 600<<10)
			reader.put(listsOf(userC), `<resource-lists xmlns="urn:ietf:params:xml:ns:resource-lists"><list name="`+name+`"/></resource-lists>`).is(t, 201)
			one, two := listsOf(userC)+"/~~/resource-lists/list/@name", listsOf(userC)+"/~~/resource-lists/list%5B1%5D/@name"
			r := reader.radio(t, "tcp")
			r.ask(listOf(one, two)).is(t, 413).hasHeader(t, "Warning", "attributes")
		})
		t.Run("attribute", func(t *testing.T) {
			id, r := groupOf(t), s.as(userA).radio(t, "tcp")
			s.createOpen(t, id)
			address := byID(id) + inList + "/entry%5B2%5D/@uri"
			if got := r.subscribe(address).node(t, "attribute", address, true).Text(); got != userB {
				t.Errorf("the value is %q, want %q", got, userB)
			}
			c.put(address, `"sip:a&amp;b@`+domain+`"`).is(t, 200)
			if got := r.next().node(t, "attribute", address, true).Text(); got != "sip:a&b@"+domain {
				t.Errorf("the new value is %q", got)
			}
			c.delete(byID(id)+inList+"/entry[2]").is(t, 200)
			r.next().node(t, "attribute", address, false)
		})
	}, "--sip-listen", "127.0.0.1:0", "--notify-interval", "1ms")
}

// A collection includes its sub-collections, less what the subscriber may not read (RFC 5875 §4.1, §4.7).
func TestAFolderAboveTheTreesIsFollowed(t *testing.T) {
	t.Parallel()
	s := onSQLite(t).startSIP(t, "--demo")
	storeLists := func(user string) change {
		return change{listsOf(user), "", s.as(user).put(listsOf(user), resourceLists("")).is(t, 201).etag()}
	}
	ofOwner := storeLists(owner)
	user, admin := s.as(stranger).radio(t, "tcp"), s.asAdmin().radio(t, "tcp")
	user.subscribe(listsRoot + "/").isActive(t).tells(t)
	admin.subscribe(listsRoot+"/users/").tells(t, ofOwner)

	ofUserB := storeLists(userB)
	admin.next().tells(t, ofUserB)
	ofStranger := storeLists(stranger)
	admin.next().tells(t, ofStranger)
	user.next().tells(t, ofStranger)
	s.as(stranger).delete(ofStranger.address).is(t, 200)
	user.next().tells(t, change{ofStranger.address, ofStranger.next, ""})

	t.Run("the global tree is not below users", func(t *testing.T) {
		c := s.as(userA)
		c.radio(t, "tcp").subscribe(serviceRoot+"/").tells(t, change{serviceConfig, "", c.etagOf(t, serviceConfig)})
		c.radio(t, "tcp").subscribe(serviceRoot + "/users/").tells(t)
	})
	t.Run("entries that overlap name a document once", func(t *testing.T) {
		s.as(owner).radio(t, "tcp").subscribe(listsRoot+"/", listsRoot+"/users/"+owner+"/", listsOf(owner)).tells(t, ofOwner)
	})
	t.Run("all groups or devices only with a role", func(t *testing.T) {
		const allGroups = "org.openmobilealliance.groups/"
		s.as(userA).radio(t, "tcp").ask(listOf(allGroups, ueRoot+"/", "xcap-caps/", "unknown/")).is(t, 403)
		r := s.as(callServer, "server").radio(t, "tcp")
		r.subscribe(allGroups)
		etag := s.createOpen(t, groupOf(t))
		r.next().tells(t, change{inTree(owner, groupOf(t)), "", etag})
	})
}
