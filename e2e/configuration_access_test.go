package e2e

import "testing"

func TestWhoReadsAndWritesEachConfiguration(t *testing.T) {
	withServer(t, func(t *testing.T, s *server) {
		for _, row := range []struct {
			address, copyOf      string
			anonymous, a, anyone int
		}{
			{initialOf(device), defaultInitial, 200, 200, 200},
			{initialOf(userA), defaultInitial, 200, 200, 200},
			{ueOf(userA), defaultUE, 403, 200, 403},
			{ueOf(device), defaultUE, 403, 200, 200},
			{ueOf("sip:" + device), defaultUE, 403, 200, 200},
			{profileRoot + "/users/" + userA + "/any-name.xml", profileOf(userA), 403, 200, 403},
			{serviceRoot + "/global/rescue/service-config.xml", serviceConfig, 403, 200, 200},
		} {
			body := s.asAdmin().get(row.copyOf).is(t, 200).body
			s.asAdmin().configure(row.address, body).is(t, 201)
			s.anonymous().get(row.address).is(t, row.anonymous)
			// With no credentials, XCAP refuses with 403 and the JSON API with 401.
			s.anonymous().get(objectOf(row.address)).is(t, min(row.anonymous, 401))
			for _, address := range []string{row.address, objectOf(row.address)} {
				s.as(userA).get(address).is(t, row.a)
				s.as(stranger).get(address).is(t, row.anyone)
				s.as(callServer, "server").get(address).is(t, 200)
			}
			s.anonymous().configure(row.address, body).is(t, 403)
			s.anonymous().delete(row.address).is(t, 403)
			for _, c := range []client{s.as(userA), s.as(callServer, "server")} {
				c.configure(row.address, body).is(t, 403)
				c.delete(row.address).is(t, 403)
				c.get("/api/v1/history?document="+relative(row.address)).is(t, 403)
			}
			s.asAdmin().delete(row.address).is(t, 200)
		}
		s.as(userA).put(profileOf(userA)+status, element("Status", "false")).is(t, 403)
		s.as(userA).get(profileOf(stranger)).is(t, 403)
		s.as(stranger).get(profileOf(stranger)).is(t, 404)
	}, "--demo")
}

func TestTheDefaultIsReadButNeverWrittenThroughADevicesTree(t *testing.T) {
	withServer(t, func(t *testing.T, s *server) {
		for i, own := range []string{initialOf(device), ueOf(device)} {
			d, c := configurations()[i], s.asAdmin()
			stillThere, shared := c.unchanged(t, d.address), c.get(d.address).body
			s.as(userA).get(own).equals(t, s.as(userA).get(d.address).body)
			c.put(own+d.selector, d.holding(d.value)).conflicts(t, "no-parent")
			c.delete(own+d.selector).is(t, 404)
			c.delete(own).is(t, 404)

			c.with("If-None-Match", "*").configure(own, shared).is(t, 201)
			c.put(own+d.selector, d.holding(d.value)).is(t, 200)
			s.as(userA).get(own+d.selector).equals(t, d.holding(d.value))
			c.delete(own).is(t, 200)
			c.get(own).equals(t, shared)
			stillThere(t)
		}
	}, "--demo")
}

func TestTheTunnelKeyIsWithheldFromEveryRead(t *testing.T) {
	withServer(t, func(t *testing.T, s *server) {
		keyed := s.keyedInitial(t, tunnelKey)
		s.asAdmin().configure(initialOf(userA), keyed).is(t, 201)
		s.asAdmin().configure(defaultInitial, keyed).is(t, 200)
		for _, address := range []string{initialOf(userA), defaultInitial, initialOf(userB), initialOf(device)} {
			// A tree's owner has no claim to the default's key.
			for _, c := range []client{s.anonymous(), s.as(userB)} {
				c.get(address).is(t, 200).lacks(t, tunnelKey)
				c.get(address+tunnel).is(t, 200).lacks(t, tunnelKey)
				c.get(address+tunnel+"/key").is(t, 404)
				c.get(objectOf(address)).is(t, 200).lacks(t, tunnelKey)
				c.with("Accept", "application/json").get(objectOf(address)).is(t, 200).lacks(t, tunnelKey)
			}
		}
		for _, c := range []client{s.as(userA), s.asAdmin(), s.as(callServer, "server")} {
			c.get(initialOf(userA)).equals(t, keyed)
			c.get(initialOf(userA)+tunnel+"/key").equals(t, element("key", tunnelKey))
			c.get(objectOf(initialOf(userA))).is(t, 200).contains(t, tunnelKey)
		}
	}, "--demo")
}

func TestTheTunnelKeyIsWithheldFromSubscribers(t *testing.T) {
	onBothStores(t, func(t *testing.T, d *deployment) {
		s := d.startSIP(t, "--demo")
		c := s.as(userB)
		for _, row := range []struct{ read, written string }{{initialOf(userB), defaultInitial}, {initialOf(userA), initialOf(userA)}} {
			must(t, s.asAdmin().configure(row.written, s.keyedInitial(t, tunnelKey)).err)
			s.asAdmin().get(row.written).contains(t, tunnelKey)
			patches, elements := c.radio(t, "tcp").inMode("xcap-patching"), c.radio(t, "tcp")
			held := c.copyOf(t, row.read)
			patches.subscribe(row.read).tells(t, change{row.read, "", held.etag})
			first := elements.subscribe(row.read + tunnel)
			first.node(t, "element", row.read+tunnel, true)

			next := withValue(t, s.keyedInitial(t, tunnelKey+"-next"), "mutual-authentication", "false")
			s.asAdmin().configure(row.written, next).is(t, 200)
			patch := patches.next()
			held.apply(t, patch).equals(t, c.copyOf(t, row.read))
			for _, n := range []notification{first, patch, elements.next()} {
				answer{request: "NOTIFY for " + row.read, body: n.body}.lacks(t, tunnelKey)
			}
		}
	})
}

func TestASubscriberFollowsTheDefaultUntilItHasItsOwn(t *testing.T) {
	onBothStores(t, func(t *testing.T, d *deployment) {
		s := d.startSIP(t, "--demo")
		c, own, ue := s.as(userA), ueOf(device), configurations()[1]
		r, held, original := c.radio(t, "tcp").inMode("xcap-patching"), c.copyOf(t, own), c.get(own).body
		r.subscribe(own).tells(t, change{own, "", held.etag})
		s.asAdmin().put(defaultUE+ue.selector, ue.holding(ue.value)).is(t, 200)
		held.apply(t, r.next()).equals(t, c.copyOf(t, own))

		created := s.asAdmin().configure(own, original).is(t, 201)
		r.next().tells(t, change{own, held.etag, created.etag()})
		s.asAdmin().delete(own).is(t, 200)
		r.next().tells(t, change{own, created.etag(), held.etag})
	})
}
