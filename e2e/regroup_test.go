package e2e

import (
	"encoding/json"
	"maps"
	"slices"
	"strings"
	"testing"

	gmsapi "github.com/mcx-gms/gms/api/client"
)

const (
	videoEmergencyCall = "mcvideo-allow-emergency-call"
	disabledMark       = inService + "/mcpttgi:on-network-disabled"
)

// withoutRules is a temporary group as openMCX forms it.
func withoutRules(id string, of ...string) group {
	g := temporary(id, of...)
	g.rules = ""
	return g
}

func supports(services ...string) string {
	return "<oxe:supported-services>" + repeatEach(len(services), func(i int) string {
		return `<oxe:service enabler="urn:urn-7:3gpp-service.ims.icsi.` + services[i] + `"/>`
	}) + "</oxe:supported-services>"
}

// allowedIn returns the actions that a user is allowed in any of some groups, less the member list.
func (c client) allowedIn(t *testing.T, user string, groups ...string) []string {
	t.Helper()
	allowed := map[string]bool{}
	for _, id := range groups {
		for action, decision := range c.permissions(t, id, user).Actions {
			if decision.Allowed && action != seeMembers {
				allowed[action] = true
			}
		}
	}
	return slices.Sorted(maps.Keys(allowed))
}

func (c client) groupJSON(t *testing.T, id string) (g gmsapi.Group) {
	t.Helper()
	must(t, json.Unmarshal([]byte(c.get("/api/v1/groups/"+id).is(t, 200).body), &g))
	return g
}

func TestARegroupNeitherTakesARightAwayNorAddsOne(t *testing.T) {
	t.Parallel()
	s := describedServer(t, onSQLite(t).start(t))
	const drone, pattern, retired = "sip:drone@" + domain, "sip:pattern@" + domain, "sip:retired@" + domain
	listed, pilot, planner, veteran := numbered(1), numbered(2), numbered(3), numbered(4)
	s.as(owner).put(listsOf(owner), resourceLists(entries(listed))).is(t, 201)
	groups := []group{
		{id: fire, list: entries(userA, userB), rules: rule("crew", "", join, seeMembers) + rule("chief", only(userA), initiate, emergencyCall)},
		{id: police, list: entries(userB, userC) + external(s.crewOf(owner)), rules: rule("all", "", join, emergencyAlert)},
		{id: drone, list: entries(pilot), rules: rule("all", "", initiate, videoEmergencyCall), settings: supports("mcvideo")},
		{id: pattern, list: entries(planner), rules: rule("all", "", join), settings: setting("preconfigured-group-use-only", "true")},
		{id: retired, list: entries(veteran, userC), rules: rule("all", "", initiate, emergencyCall), settings: setting("on-network-disabled", "")},
	}
	var ids []string
	for _, g := range groups {
		s.create(t, g)
		ids = append(ids, g.id)
	}
	c, before := s.asAdmin(), map[string][]string{}
	for _, user := range []string{userA, userB, userC, listed, pilot, planner, veteran, stranger} {
		before[user] = c.allowedIn(t, user, ids...)
	}

	c.regroup(inTree(admin, incident), withoutRules(incident, ids...)).is(t, 200).hasHeader(t, "Warning", retired+" is disabled")
	for user, want := range before {
		if got := c.allowedIn(t, user, incident); !slices.Equal(got, want) {
			t.Errorf("%s is allowed %v in the temporary group, and was allowed %v", user, got, want)
		}
	}
	c.permissions(t, incident, userA).grants(t, emergencyCall, "inherited").denies(t, seeMembers, "not-granted", 0)
	c.permissions(t, incident, userB).denies(t, initiate, "not-granted", 119)
	c.permissions(t, incident, veteran).denies(t, emergencyCall, "not-a-member", 116)
	s.as(veteran).get(byID(incident)).is(t, 403)

	// A call server that reads the XML finds every right there.
	s.as(pilot).get(byID(incident)).contains(t, "is-list-member", join, initiate, emergencyCall, emergencyAlert, videoEmergencyCall, "icsi.mcptt", "icsi.mcvideo").lacks(t, seeMembers)

	// The decisions follow the constituents.
	c.delete(byID(retired)+disabledMark).is(t, 200)
	c.permissions(t, incident, veteran).grants(t, emergencyCall, "inherited")
	c.put(byID(police)+disabledMark, setting("on-network-disabled", "")).is(t, 201)
	c.permissions(t, incident, userB).grants(t, join, "inherited").denies(t, emergencyAlert, "not-granted", 0)

	// Any other rule counts as written, but not for the members of a disabled constituent.
	s.send(c, "PUT", "/groups/"+incident+"/rules/everyone", `{"actions": {"`+initiate+`": true}}`).is(t, 201)
	c.permissions(t, incident, userB).grants(t, initiate, "everyone")
	c.permissions(t, incident, listed).denies(t, initiate, "not-a-member", 116)
}

func TestAnEmptyRulesetGrantsNothingInATemporaryGroup(t *testing.T) {
	t.Parallel()
	s := describedServer(t, onSQLite(t).start(t))
	s.createConstituents(t)
	c, empty := s.asAdmin(), withoutRules(incident, fire, police)
	empty.rules = " "
	for _, form := range []func() answer{
		func() answer { return c.regroup(inTree(admin, incident), empty).is(t, 200) },
		func() answer {
			return s.send(c, "POST", "/groups", `{"id": "`+incident+`", "constituents": ["`+fire+`", "`+police+`"], "rules": []}`).is(t, 201)
		},
	} {
		form().hasHeader(t, "Warning", "nobody can call")
		c.permissions(t, incident, userA).denies(t, join, "not-granted", 121)
		c.delete(byID(incident)).is(t, 200)
	}
}

func TestATemporaryGroupsMembersAreVisibleConstituentByConstituent(t *testing.T) {
	t.Parallel()
	s := describedServer(t, onSQLite(t).start(t))
	s.as(owner).put(listsOf(owner), resourceLists(entries(stranger))).is(t, 201)
	s.create(t, group{id: fire, list: entries(userA, userB), rules: rule("chief", only(userA), seeMembers)})
	s.create(t, group{id: police, list: entries(userC, userA) + external(s.crewOf(owner)), rules: rule("all", "", join)})
	s.asAdmin().regroup(inTree(admin, incident), withoutRules(incident, fire, police)).is(t, 200)

	for _, c := range []struct {
		reader client
		sees   []string
	}{
		{s.asAdmin(), []string{stranger, userA, userB, userC}},
		{s.as(userA), []string{userA, userB}},
		{s.as(userB), []string{userB}},
		{s.as(stranger), []string{stranger}},
	} {
		var seen []string
		for page := (gmsapi.EffectiveMemberPage{Next: "sip:"}); page.Next != ""; {
			body := s.send(c.reader, "GET", "/groups/"+incident+"/effective-members?limit=3&after="+page.Next, "").is(t, 200).body
			page = gmsapi.EffectiveMemberPage{}
			must(t, json.Unmarshal([]byte(body), &page))
			for _, m := range page.Members {
				seen = append(seen, m.ID)
			}
		}
		g := c.reader.groupJSON(t, incident)
		if !slices.Equal(seen, c.sees) || *g.EffectiveMemberCount != len(c.sees) || len(g.Members) != 0 {
			t.Errorf("saw %v, counted %d, with the entries %v; want %v", seen, *g.EffectiveMemberCount, g.Members, c.sees)
		}
	}

	s.typed("member list "+incident).exitsSaying(t, 0, stranger, userA, fire+", "+police, userB, userC)
	s.typed("member remove "+incident+" "+userB).exitsSaying(t, 1, "those of its constituents")
	s.typed("group show "+incident).exitsSaying(t, 0, stranger, userB, "as far as its own group allows")
	if row := s.typed("group list --search incident").stdout; !slices.Contains(strings.Fields(row), "4") {
		t.Errorf("the list does not count four members:\n%s", row)
	}
	token, err := s.token(userA)
	must(t, err)
	s.anonymous().withSession(token).get("/console/groups/"+incident).contains(t, "2 members visible", userB).lacks(t, userC, stranger)

	// The count is never answered from a client's cache.
	etag := s.asAdmin().get("/api/v1/groups/" + incident).etag()
	s.asAdmin().delete(byID(fire)+entryOf(userB)).is(t, 200)
	s.asAdmin().with("If-None-Match", etag).get("/api/v1/groups/"+incident).is(t, 200).contains(t, `"effectiveMemberCount":3`)
}

func TestARightThatTheTemporaryGroupLacksDrawsAWarning(t *testing.T) {
	t.Parallel()
	s := onSQLite(t).start(t)
	s.createConstituents(t)
	c, ownRule := s.asAdmin(), byID(police)+inService+`/cp:ruleset/cp:rule[@id="own"]`
	c.regroup(inTree(admin, incident), withoutRules(incident, fire, police)).is(t, 200)
	if warnings := c.put(ownRule, rule("own", "", join, emergencyAlert)).is(t, 200).warnings(); warnings != "" {
		t.Errorf("an action that was inherited draws %s", warnings)
	}
	c.put(ownRule, rule("own", "", join, emergencyCall)).is(t, 200).hasHeader(t, "Warning", incident+", which does not grant "+emergencyCall)
	s.typed("lint --url "+s.url).exitsSaying(t, 0, "the constituent "+police+" grants "+emergencyCall)
	c.get(byID(incident)).contains(t, "<display-name>incident<")

	inherited := byID(incident) + inService + `/cp:ruleset/cp:rule[@id="inherited"]`
	if warnings := c.put(inherited, rule("inherited", "", join, emergencyCall)).is(t, 200).warnings(); warnings != "" {
		t.Errorf("an action that a constituent grants draws %s", warnings)
	}
	c.put(inherited, rule("inherited", "", join, videoEmergencyCall)).is(t, 200).hasHeader(t, "Warning", "no constituent grants "+videoEmergencyCall)
}

func TestWhatATemporaryGroupInheritsCountsTowardTheLimits(t *testing.T) {
	t.Parallel()
	d := onSQLite(t)
	s := d.start(t, "--demo")
	s.kill(t)
	s = d.start(t, "--max-nodes", "25")
	s.asAdmin().regroup(inTree(admin, incident), withoutRules(incident, demoA, demoD)).is(t, 409).contains(t, "limit")
	s.typed("group regroup "+incident+" "+demoA+" "+demoD).exitsSaying(t, 1, "limit")
	s.asAdmin().get(byID(demoA)).is(t, 200).lacks(t, "on-network-regrouped")
}
