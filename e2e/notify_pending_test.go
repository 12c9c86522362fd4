package e2e

import (
	"net/url"
	"strings"
	"testing"
)

// RFC 5875 §4.7.
func TestAnEntryThatCannotBeFollowedStaysPending(t *testing.T) {
	t.Parallel()
	s := onSQLite(t).startSIP(t)
	c, member := s.as(owner), s.as(userA)
	held := change{byID(fire), "", s.createOpen(t, fire)}
	closed := func(t *testing.T) string {
		s.create(t, group{id: groupOf(t), name: "Closed", list: entries(userB), rules: rule("all", "", join, seeMembers)})
		return byID(groupOf(t))
	}

	t.Run("refused", func(t *testing.T) {
		address, r := closed(t), member.radio(t, "tcp")
		r.subscribe(address, byID(fire)).isActive(t).tells(t, held)
		s.rename(t, groupOf(t), "Unseen")
		etag := c.put(address+entryOf(userA), entries(userA)).is(t, 201).etag()
		r.next().isActive(t).tells(t, change{address, "", etag})
	})
	t.Run("absent", func(t *testing.T) {
		address, r := byID(groupOf(t)), member.radio(t, "tcp")
		r.subscribe(address, byID(fire)).isActive(t).tells(t, held)
		etag := s.createOpen(t, groupOf(t))
		r.next().isActive(t).tells(t, change{address, "", etag})
	})
	t.Run("alike", func(t *testing.T) {
		bodies, warnings := map[string]bool{}, map[string]bool{}
		for _, address := range []string{closed(t), byID(police), keysOf(police), listsOf(userB), inTree(owner, "")} {
			r := member.radio(t, "tcp")
			warning := r.ask(listOf(address)).is(t, 403).hasHeader(t, "Warning", relative(address)).header.Get("Warning")
			warnings[strings.Replace(warning, relative(address), "", 1)] = true
			r.newDialog()
			bodies[r.subscribe(byID(fire), address).tells(t, held).body] = true
		}
		if len(bodies) != 1 || len(warnings) != 1 {
			t.Errorf("the causes can be told apart:\n%v\n%v", bodies, warnings)
		}
	})
	t.Run("escaped", func(t *testing.T) {
		whole := url.QueryEscape(relative(byID(fire)))
		r := member.radio(t, "tcp")
		r.subscribe(whole, url.QueryEscape(keysOf(fire))).tells(t, change{"/xcap-root/" + whole, "", held.next})
	})
	t.Run("a URL in a selector", func(t *testing.T) {
		address := byID(fire) + inService + "/@uri?xmlns(unused=http://example.org/ns)"
		if got := member.radio(t, "tcp").subscribe(address).node(t, "attribute", address, true).Text(); got != fire {
			t.Errorf("the value is %q, want %q", got, fire)
		}
	})
}

func TestStrictRefusesTheWholeList(t *testing.T) {
	t.Parallel()
	s := onSQLite(t).startSIP(t, "--strict")
	etag, r := s.createOpen(t, fire), s.as(userA).radio(t, "tcp")
	r.ask(listOf(byID(fire), byID(police))).is(t, 403).hasHeader(t, "Warning", police)
	r.subscribe(byID(fire))
	r.ask(listOf(byID(fire), byID(police))).is(t, 403)
	s.as(owner).delete(byID(fire)+entryOf(userA)).is(t, 200)
	r.next().ends(t, "noresource").tells(t, change{byID(fire), etag, ""})
	r.ask("").is(t, 481)
}

func TestConfigurationFoldersCanBeFollowed(t *testing.T) {
	t.Parallel()
	s := onSQLite(t).startSIP(t, "--demo")
	c, admin := s.as(userA), s.asAdmin()
	t.Run("a device's", func(t *testing.T) {
		r, own, ue := c.radio(t, "tcp"), ueOf(device), configurations()[1]
		first, original := c.etagOf(t, own), c.get(own).body
		r.subscribe(ueRoot+"/users/"+device+"/").tells(t, change{own, "", first})
		shared := admin.put(defaultUE+ue.selector, ue.holding(ue.value)).is(t, 200).etag()
		r.next().tells(t, change{own, first, shared})

		// A document of its own, under any name, takes the default's place.
		named := ueRoot + "/users/" + device + "/handheld.xml"
		created := admin.configure(named, original).is(t, 201).etag()
		r.next().tells(t, change{named, "", created}, change{own, shared, ""})
		admin.delete(named).is(t, 200)
		r.next().tells(t, change{named, created, ""}, change{own, "", shared})
	})
	t.Run("the service configuration's", func(t *testing.T) {
		r, rescue := c.radio(t, "tcp"), serviceRoot+"/global/rescue/service-config.xml"
		r.subscribe(serviceRoot+"/global/").tells(t, change{serviceConfig, "", c.etagOf(t, serviceConfig)})
		created := admin.configure(rescue, c.get(serviceConfig).body).is(t, 201).etag()
		r.next().tells(t, change{rescue, "", created})
	})
	t.Run("not another user's", func(t *testing.T) {
		c.radio(t, "tcp").ask(listOf(ueRoot+"/users/"+userB+"/", profileRoot+"/users/"+userB+"/", profileRoot+"/users/"+device+"/")).is(t, 403)
	})
}
