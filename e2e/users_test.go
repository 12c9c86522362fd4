package e2e

import (
	"strings"
	"testing"
)

func userJSON(id string) string { return "/api/v1/users/" + id }

func TestAStoredProfileWinsAndStopsDerivationAtEveryIndex(t *testing.T) {
	t.Parallel()
	s := onSQLite(t).startSIP(t).withCrew(t)
	c, at := s.as(ann), func(index string) string { return strings.Replace(profileOf(ann), "-0.xml", index+".xml", 1) }
	derived := c.get(at("-0")).is(t, 200)
	for _, index := range []string{"", "-1"} {
		c.get(at(index)).equals(t, derived.body).hasETag(t, derived.etag())
	}
	c.get(at("-2")).is(t, 404)
	c.get(objectOf(at("-0"))).is(t, 200).contains(t, stationOne)
	s.as(bob).get(at("-0")).is(t, 403)
	s.as(stranger).get(profileOf(stranger)).is(t, 404)
	folder := c.radio(t, "tcp")
	folder.subscribe(profileRoot+"/users/"+ann+"/").tells(t, change{at("-0"), "", derived.etag()})

	own := strings.Replace(derived.body, `user-profile-index="0"`, `user-profile-index="5"`, 1)
	stored := s.asAdmin().configure(at("-5"), own).is(t, 201)
	folder.next().tells(t, change{at("-5"), "", stored.etag()}, change{at("-0"), derived.etag(), ""})
	s.asAdmin().sendJSON("PUT", userJSON(ann), `{"addGroups": ["`+incidents+`"]}`).is(t, 200).hasHeader(t, "Warning", "stored MCPTT profile")
	c.get(at("-5")).equals(t, own)
	for _, index := range []string{"", "-0", "-1"} {
		c.get(at(index)).is(t, 404)
	}
	sameList(t, "the MCVideo groups", c.get(mcvideo.profileOf(ann)).listedGroups(t), incidents, stationOne)
}

func TestAUsersChangeIsOneTransaction(t *testing.T) {
	withServer(t, func(t *testing.T, s *server) {
		c := s.withCrew(t).asAdmin()
		const cy = "sip:cy@" + domain
		everything := c.get("/api/v1/export").body
		for body, status := range map[string]int{
			`{"addGroups": ["` + stationOne + `", "` + unusedID + `"]}`:                     404,
			`{"addGroups": ["` + stationOne + `"], "template": "chief"}`:                    409,
			`{"addGroups": ["` + stationOne + `"], "name": "a\u0000"}`:                      400,
			`{"addGroups": ["` + stationOne + `"], "removeGroups": ["` + stationOne + `"]}`: 400,
			`{"suspended": true}`: 400,
		} {
			c.sendJSON("PUT", userJSON(cy), body).is(t, status)
		}
		c.sendJSON("POST", userJSON(ann)+"/move", `{"from": "`+stationOne+`", "to": "`+unusedID+`"}`).is(t, 404)
		c.delete("/api/v1/templates/dispatcher").is(t, 409).contains(t, bob)
		c.delete("/api/v1/templates/responder").is(t, 409)
		c.get("/api/v1/export").equals(t, everything)

		added := c.sendJSON("PUT", userJSON(cy), `{"name": "Cy Young", "groups": ["`+stationOne+`"]}`).is(t, 201)
		c.sendJSON("PUT", userJSON(cy), added.body).is(t, 200).equals(t, added.body)
		c.sendJSON("PUT", "/api/v1/groups/"+stationOne+"/members/"+cy, `{"priority": 9, "participantType": "driver"}`).is(t, 200)
		c.sendJSON("POST", userJSON(cy)+"/move", `{"from": "`+stationOne+`", "to": "`+incidents+`"}`).is(t, 200).contains(t, `"groups":["`+incidents+`"]`)
		c.get("/api/v1/groups/"+incidents+"/members/"+cy).contains(t, "Cy Young", `"priority":9`, "driver")
		c.with("If-Match", added.etag()).sendJSON("PUT", userJSON(cy), `{"groups": []}`).is(t, 412)

		c.get("/api/v1/users?q=YOUNG+cy").equals(t, `{"users":[{"id":"`+cy+`","name":"Cy Young","template":"responder","suspended":false}]}`+"\n")
		c.get("/api/v1/users?limit=1&after="+ann).contains(t, `"template":"dispatcher"`, `"next":"`+bob).lacks(t, cy)
		c.delete(userJSON(cy)).is(t, 204)
		c.get(userJSON(cy)).is(t, 404)
		c.get("/api/v1/users").lacks(t, cy)
		s.as(cy).get(profileOf(cy)).is(t, 404)
	})
}

func TestADecisionNamesWhatTheProfileForbids(t *testing.T) {
	t.Parallel()
	s := onSQLite(t).start(t).withCrew(t)
	c, answerFor := s.asAdmin(), func(action, element string) string {
		return `"` + action + `": {"allowed": true, "reason": "granted", "rules": ["members"], "profile": {"allowed": false, "element": "` + element + `"}}`
	}
	c.get(permissionsOf(stationOne, ann)).lacks(t, "profile")
	c.sendJSON("PUT", "/api/v1/templates/cadet", `{"rights": ["send-data", "emergency-alert", "imminent-peril-call"]}`).is(t, 201)
	c.sendJSON("PUT", userJSON(ann), `{"template": "cadet"}`).is(t, 200)
	decided := c.get(permissionsOf(stationOne, ann)).contains(t,
		answerFor(emergencyCall, "allow-emergency-group-call"), answerFor("mcvideo-allow-emergency-call", "allow-emergency-group-call"))
	if n := strings.Count(decided.body, `"profile"`); n != 2 {
		t.Errorf("the profile forbids %d actions, want the two emergency calls", n)
	}
	c.configure(profileOf(bob), withValue(t, c.get(profileOf(bob)).body, "Status", "false")).is(t, 201)
	c.get(permissionsOf(stationOne, bob)).contains(t, answerFor(join, "Status"), answerFor(emergencyCall, "Status")).
		lacks(t, answerFor("mcvideo-allow-emergency-call", "Status"))
}

func TestUsersAndTemplatesSurviveExportAndImport(t *testing.T) {
	t.Parallel()
	from, to, folder := onSQLite(t).start(t).withCrew(t), onSQLite(t).start(t, "--strict"), t.TempDir()
	from.asAdmin().sendJSON("PUT", userJSON(ann)+"/suspension", `{"reason": "lost"}`).is(t, 200)
	gms(from.dir, "export", folder).exitsSaying(t, 0)
	gms(to.dir, "import", folder).exitsSaying(t, 0)
	gms(to.dir, "import", folder).exitsSaying(t, 0, "Nothing to change")
	for _, address := range []string{"/api/v1/users", userJSON(ann), "/api/v1/site", mcdata.profileOf(bob)} {
		to.asAdmin().get(address).equals(t, from.asAdmin().get(address).is(t, 200).body)
	}
}
