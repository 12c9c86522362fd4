package e2e

import (
	"encoding/json"
	"strings"
	"testing"
)

func TestAClientStartsFromNothing(t *testing.T) {
	onBothStores(t, func(t *testing.T, d *deployment) {
		s := d.startSIP(t, "--demo")
		var initial struct {
			Profile struct {
				User  string `xml:"User-ID,attr"`
				Index string `xml:"user-profile-index,attr"`
			} `xml:"Default-user-profile"`
			GMSURI  string `xml:"on-network>GMS-URI"`
			GMSRoot string `xml:"on-network>GMS-XCAP-root-URI"`
			CMSRoot string `xml:"on-network>CMS-XCAP-root-URI"`
		}
		decodeXML(t, s.anonymous().get(initialOf(device)).is(t, 200), &initial)
		below := func(root, address string) string {
			path, here := strings.CutPrefix(root, s.url+"/")
			if !here {
				t.Fatalf("the XCAP root %q is not at %s", root, s.url)
			}
			return "/" + strings.TrimSuffix(path, "/") + "/" + address
		}
		user := initial.Profile.User
		c := s.as(user)
		fetch := func(address string) answer { return c.get(address).is(t, 200).hasType(t, configurationType(address)) }

		fetch(below(initial.CMSRoot, "org.3gpp.mcptt.ue-config/users/"+user+"/"+device)).contains(t, "<mcptt-UE-configuration")
		profileAddress := below(initial.CMSRoot, "org.3gpp.mcptt.user-profile/users/"+user+"/mcptt-user-profile-"+initial.Profile.Index+".xml")
		var profile struct {
			Groups []string `xml:"OnNetwork>MCPTTGroupInfo>entry>uri-entry"`
		}
		fetched := fetch(profileAddress)
		decodeXML(t, fetched, &profile)
		fetch(below(initial.CMSRoot, "org.3gpp.mcptt.service-config/global/service-config.xml")).contains(t, "<service-configuration-info")

		sameList(t, "the profile's groups", profile.Groups, demoA, demoD)
		for _, id := range profile.Groups {
			c.get(below(initial.GMSRoot, "org.openmobilealliance.groups/global/byGroupID/"+id)).is(t, 200).contains(t, id, user)
		}

		r := c.radio(t, "tcp").inMode("xcap-patching")
		r.target, r.to = initial.GMSURI, "<"+initial.GMSURI+">"
		held := c.copyOf(t, profileAddress)
		r.subscribe(profileAddress).tells(t, change{profileAddress, "", fetched.etag()})
		changed := s.asAdmin().put(profileAddress+status, element("Status", "false")).is(t, 200)
		held.apply(t, r.next().tells(t, change{profileAddress, fetched.etag(), changed.etag()})).equals(t, c.copyOf(t, profileAddress))
	})
}

func TestConfigurationsAreEditedByElementAndRestored(t *testing.T) {
	withServer(t, func(t *testing.T, s *server) {
		c := s.asAdmin()
		for _, d := range configurations() {
			before := c.get(d.address).is(t, 200).hasType(t, configurationType(d.address))
			c.with("If-None-Match", before.etag()).get(d.address).is(t, 304)
			c.put(d.address+d.selector, d.holding("many")).conflicts(t, "schema-validation-error")
			after := c.with("If-Match", before.etag()).put(d.address+d.selector, d.holding(d.value)).is(t, 200)
			c.with("If-Match", before.etag()).put(d.address+d.selector, d.holding(d.value)).is(t, 412)
			c.get(d.address+d.selector).equals(t, d.holding(d.value)).hasETag(t, after.etag())

			var history struct{ Revisions []struct{ ETag string } }
			must(t, json.Unmarshal([]byte(c.get("/api/v1/history?document="+relative(d.address)).is(t, 200).body), &history))
			sameList(t, "the history of "+d.address, history.Revisions, struct{ ETag string }{after.etag()}, struct{ ETag string }{before.etag()})
			s.typed("restore "+relative(d.address)).exitsSaying(t, 0)
			c.get(d.address).equals(t, before.body)
		}
	}, "--demo")
}

func TestConfigurationsSurviveExportAndImport(t *testing.T) {
	onBothStores(t, func(t *testing.T, d *deployment) {
		from, to, folder := onSQLite(t).start(t, "--demo"), d.start(t), t.TempDir()
		from.asAdmin().configure(initialOf(device), from.keyedInitial(t, tunnelKey)).is(t, 201)
		gms(from.dir, "export", folder).exitsSaying(t, 0)
		gms(to.dir, "import", folder).exitsSaying(t, 0)
		for _, c := range append(configurations(), configuration{address: initialOf(device)}) {
			to.asAdmin().get(c.address).equals(t, from.asAdmin().get(c.address).is(t, 200).body)
		}
		gms(to.dir, "import", folder).exitsSaying(t, 0, "Nothing to change")
	})
}

func TestMCOPsConfigurationsAreKeptUnchangedWithWarnings(t *testing.T) {
	withServer(t, func(t *testing.T, s *server) {
		s.asAdmin().configure(initialOf(device), mcopInitial).is(t, 201).hasHeader(t, "Warning", "HPLM").hasHeader(t, "Warning", "http-proxy")
		s.anonymous().get(initialOf(device)).equals(t, mcopInitial)
		s.anonymous().get(objectOf(initialOf(device))).is(t, 200).contains(t, "HPLMN", ">home<")
		s.asAdmin().configure(profileOf(userB), mcopProfile).is(t, 201)
		s.as(userB).get(profileOf(userB)).equals(t, mcopProfile)
		s.as(userB).get(objectOf(profileOf(userB))).is(t, 200).contains(t, fire)
	})
}

func TestStrictRefusesMCOPsInitialConfigurationAndItsProfilesXUI(t *testing.T) {
	withServer(t, func(t *testing.T, s *server) {
		s.asAdmin().configure(initialOf(device), mcopInitial).conflicts(t, "schema-validation-error")
		s.asAdmin().configure(profileOf(userB), mcopProfile).contains(t, "Wrong User Profile URI").conflicts(t, "constraint-failure")
		s.asAdmin().configure(profileOf(userB), strings.Replace(mcopProfile, "urn:uuid:nobody/first.xml", userB, 1)).is(t, 201)
	}, "--strict")
}

func TestAProfileGivesTheRegroupRight(t *testing.T) {
	withServer(t, func(t *testing.T, s *server) {
		s.createConstituents(t)
		for _, m := range videoAndData() {
			s.asAdmin().delete(m.profileOf(userA)).is(t, 200)
		}
		address, profile := inTree(userA, "incident.xml"), s.asAdmin().get(profileOf(userA)).is(t, 200).body
		regroup := func() answer { return s.as(userA).regroup(address, temporary(incident, fire, police)) }
		for _, off := range []string{"allow-regroup", "Status"} {
			s.asAdmin().configure(profileOf(userA), withValue(t, profile, off, "false")).is(t, 200)
			regroup().is(t, 403)
		}
		s.asAdmin().configure(profileOf(userA), profile).is(t, 200)
		regroup().is(t, 200)
		s.as(userC).get(byID(incident)).is(t, 200)
	}, "--demo")
}

func TestTheDemosAddressesFollowTheServerUntilEdited(t *testing.T) {
	onBothStores(t, func(t *testing.T, d *deployment) {
		const first, second = "https://first.example.org", "https://second.example.org/a&b"
		s := d.start(t, "--demo", "--public-url", first)
		restart := func(flags ...string) answer {
			s.kill(t)
			s = d.start(t, append(flags, "--demo")...)
			return s.asAdmin().get(defaultInitial)
		}
		loaded := s.asAdmin().get(defaultInitial).is(t, 200).contains(t, first+"/xcap-root")
		profile := s.asAdmin().etagOf(t, profileOf(userA))
		restart("--public-url", first).hasETag(t, loaded.etag())
		restart("--public-url", second).contains(t, "https://second.example.org/a&amp;b/xcap-root").lacks(t, first)
		restart().contains(t, s.url+"/xcap-root").lacks(t, "second.example.org")
		s.asAdmin().get(profileOf(userA)).hasETag(t, profile)
		s.asAdmin().get("/api/v1/history?document="+relative(defaultInitial)).contains(t, strings.Trim(loaded.etag(), `"`))

		edited := s.asAdmin().put(defaultInitial+timerT100, element("T100", "9")).is(t, 200)
		restart("--public-url", first).hasETag(t, edited.etag())
		s.asAdmin().delete(defaultInitial).is(t, 200)
		restart().is(t, 404)
	})
}
