package e2e

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
)

func TestAnExternalListMakesMembersAsItChanges(t *testing.T) {
	withServer(t, func(t *testing.T, s *server) {
		c, member := s.as(owner), s.as(userA)
		g := group{id: fire, list: entries(userB) + external(s.crewOf(owner)), rules: rule("members", "<is-list-member/>", join)}
		c.put(inTree(owner, "fire.xml"), g.String()).is(t, 201).hasHeader(t, "Warning", `299 gms "`)
		member.get(byID(fire)).is(t, 403)

		c.put(listsOf(owner), resourceLists(entries(userA))).is(t, 201)
		member.get(byID(fire)).hasMembers(t).lacks(t, "crew")
		member.permissions(t, fire, userA).grants(t, join, "members")

		c.delete(listsOf(owner)).is(t, 200)
		member.get(byID(fire)).is(t, 403)
		c.permissions(t, fire, userA).denies(t, join, "not-a-member", 116)
	})
}

func TestListsAreFollowedOnlyWithinTheOwnersTree(t *testing.T) {
	withServer(t, func(t *testing.T, s *server) {
		c := s.as(owner)
		second := strings.Replace(s.crewOf(owner), "/index/", "/second/", 1)
		s.as(userC).put(listsOf(userC), resourceLists(entries(userC))).is(t, 201)
		c.put(listsOf(owner), resourceLists("<list>"+entries(userA)+"</list>"+external(second))).is(t, 201)
		c.put(listsRoot+"/users/"+owner+"/second", resourceLists(entries(userB)+external(s.crewOf(owner))+external(s.crewOf(userC)))).is(t, 201)
		s.create(t, group{id: fire, list: external(s.crewOf(owner))})

		for user, member := range map[string]bool{userA: true, userB: true, userC: false, stranger: false} {
			if got := c.permissions(t, fire, user).Member; got != member {
				t.Errorf("%s: member is %v, want %v", user, got, member)
			}
		}
	})
}

func TestAListIsNeverFetched(t *testing.T) {
	withServer(t, func(t *testing.T, s *server) {
		other := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
			t.Errorf("the server fetched %s", r.URL)
		}))
		defer other.Close()
		s.create(t, group{id: fire, list: external(strings.Replace(s.crewOf(owner), s.url, other.URL, 1))})
		s.as(owner).permissions(t, fire, userA).denies(t, join, "not-a-member", 116)
	})
}

func TestAListThatDoesNotResolveMakesNobodyAnOtherIdentity(t *testing.T) {
	withServer(t, func(t *testing.T, s *server) {
		c := s.as(owner)
		s.create(t, group{
			id:   fire,
			list: entries(userA, userB),
			rules: rule("crew", `<ocp:external-list><ocp:entry anc="`+s.crewOf(owner)+`"/></ocp:external-list>`, seeMembers) +
				rule("others", "<ocp:other-identity/>", join),
		})
		c.permissions(t, fire, userB).denies(t, join, "not-granted", 121)
		s.as(userA).get(byID(fire)).hasMembers(t, userA)

		c.put(listsOf(owner), resourceLists(entries(userA))).is(t, 201)
		c.permissions(t, fire, userB).grants(t, join, "others")
		c.permissions(t, fire, userA).grants(t, seeMembers, "crew").denies(t, join, "not-granted", 121)
		s.as(userA).get(byID(fire)).hasMembers(t, userA, userB)
	})
}
