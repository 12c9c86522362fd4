package e2e

import (
	"errors"
	"fmt"
	"strings"
	"sync"
	"testing"

	gmsapi "github.com/mcx-gms/gms/api/client"
)

func TestGroupMadeAsJSONWorksOverXCAP(t *testing.T) {
	withDescribedServer(t, func(t *testing.T, s *described) {
		ctx, c := t.Context(), s.api(owner)
		g := createWith(t, c, fire, userA)
		s.as(owner).get(inTree(owner, fire)).hasMembers(t, userA).hasETag(t, g.ETag)
		p, err := c.Permissions(ctx, fire, userA)
		if err != nil || g.Owner != owner || !p.Actions[join].Allowed || !p.Actions[initiate].Allowed || !p.Actions[emergencyCall].Allowed {
			t.Errorf("owner %q, permissions %+v, %v", g.Owner, p, err)
		}
		_, err = c.Group(ctx, fire, gmsapi.IfNoneMatch(g.ETag))
		refusedWith(t, err, gmsapi.ErrNotModified)
		_, _, err = c.CreateGroup(ctx, gmsapi.NewGroup{ID: fire})
		if taken := refusedWith(t, err, gmsapi.ErrConflict); taken.Condition != "uniqueness-failure" || taken.Alternative == "" {
			t.Errorf("a taken ID gave %+v", taken)
		}

		const odd = "sip:a/b%25c?d@" + domain
		written, err := c.PutMember(ctx, fire, odd, gmsapi.MemberDetails{Name: new("<Zoë>")}, gmsapi.IfMatch(g.ETag))
		must(t, err)
		s.as(owner).get(byID(fire)).hasMembers(t, userA, odd).hasETag(t, written.ETag)
		if m, err := c.Member(ctx, fire, odd); err != nil || !written.Created || *m.Name != "<Zoë>" {
			t.Errorf("wrote %+v, read %+v, %v", written, m, err)
		}
		if seen, err := s.api(userA).Group(ctx, fire); err != nil || seen.Owner != "" || len(seen.Members) != 1 {
			t.Errorf("a member sees %+v, %v", seen, err)
		}

		refusedWith(t, c.DeleteGroup(ctx, fire, gmsapi.IfMatch(g.ETag)), gmsapi.ErrPreconditionFailed)
		must(t, c.DeleteGroup(ctx, fire, gmsapi.IfMatch(written.ETag)))
		_, err = c.Group(ctx, fire)
		refusedWith(t, err, gmsapi.ErrNotFound)
	})
}

func TestJSONEditsKeepCommentsAndExtensions(t *testing.T) {
	withDescribedServer(t, func(t *testing.T, s *described) {
		ctx, c := t.Context(), s.api(owner)
		kept := []string{"<!-- day shift -->", `<x:badge n='7'/>`, "<x:station>North &#38; East</x:station>"}
		address := s.create(t, group{
			id: fire, name: "Fire", list: kept[0] + `<entry uri="` + userA + `">` + kept[1] + "</entry>" + entries(userB),
			rules: rule("members", "<is-list-member/>", join), settings: kept[2],
		})
		_, err := c.PutMember(ctx, fire, userA, gmsapi.MemberDetails{Priority: new(9)})
		must(t, err)
		_, err = c.RemoveMember(ctx, fire, userB)
		must(t, err)
		chief := gmsapi.Rule{ID: "chief", Conditions: gmsapi.Conditions{Users: []string{userA}}, Actions: map[string]bool{emergencyCall: true}}
		_, err = c.PutRule(ctx, fire, chief)
		must(t, err)
		_, err = c.RemoveRule(ctx, fire, "members")
		must(t, err)
		g, _, err := c.ChangeGroup(ctx, fire, gmsapi.GroupChange{Name: new("Fire & Rescue")})
		must(t, err)

		s.as(owner).get(address).hasMembers(t, userA).hasETag(t, g.ETag).contains(t, kept...).contains(t, "Fire &amp; Rescue", ">9<")
		s.as(owner).permissions(t, fire, userA).grants(t, emergencyCall, "chief").denies(t, join, "not-granted", 121)
		read, err := c.Rule(ctx, fire, "chief")
		must(t, err)
		sameList(t, "the rule's users", read.Conditions.Users, userA)
		if rules, err := c.Rules(ctx, fire); err != nil || len(rules) != 1 {
			t.Errorf("the rules are %+v, %v", rules, err)
		}
	})
}

func groupIDs(t *testing.T, c *gmsapi.Client, q gmsapi.GroupQuery) (ids []string) {
	t.Helper()
	for g, err := range c.AllGroups(t.Context(), q) {
		must(t, err)
		ids = append(ids, g.ID)
	}
	return ids
}

func TestPagesHoldEachGroupAndMemberOnce(t *testing.T) {
	withDescribedServer(t, func(t *testing.T, s *described) {
		ctx, c := t.Context(), s.api(owner)
		var ids []string
		for i := range 6 {
			ids = append(ids, createWith(t, c, fmt.Sprintf("sip:crew-%d@%s", i, domain), userC, userA, userB).ID)
		}
		for _, limit := range []int{0, 1, 3, 4, 5000} {
			sameList(t, "groups", groupIDs(t, c, gmsapi.GroupQuery{Limit: limit}), ids...)
		}
		sameList(t, "by text", groupIDs(t, c, gmsapi.GroupQuery{Text: "CREW-4", Service: "mcptt", Limit: 1}), ids[4])
		sameList(t, "by another service", groupIDs(t, c, gmsapi.GroupQuery{Service: "mcvideo"}))

		first, err := c.Members(ctx, ids[0], "", 2)
		must(t, err)
		_, err = c.RemoveMember(ctx, ids[0], userC)
		must(t, err)
		second, err := c.Members(ctx, ids[0], first.Next, 2)
		if err != nil || len(first.Members) != 2 || len(second.Members) != 1 || second.Members[0].ID != userB || second.Next != "" {
			t.Errorf("the pages are %+v and %+v, %v", first, second, err)
		}
		_, err = c.Members(ctx, ids[0], userC, 2)
		refusedWith(t, err, gmsapi.ErrConflict)
	})
}

func TestGroupsOfAUserRevealOnlyWhatTheCallerCouldRead(t *testing.T) {
	withDescribedServer(t, func(t *testing.T, s *described) {
		const incident = "sip:incident@" + domain
		ctx, c := t.Context(), s.api(owner, "regroup")
		_, err := c.Put(ctx, gmsapi.ListsAddress(owner), gmsapi.Document{Body: resourceLists(entries(userA))})
		must(t, err)
		s.create(t, group{id: fire, list: entries(userB) + external(s.crewOf(owner)), rules: rule("all", "", seeMembers)})
		createWith(t, c, police, userB, userC)
		_, _, err = c.CreateGroup(ctx, gmsapi.NewGroup{ID: incident, Constituents: []string{fire, police}})
		must(t, err)

		for _, asked := range []struct {
			asker, member string
			groups        []string
		}{
			{owner, userA, []string{fire, incident}},
			{userA, userA, []string{fire, incident}},
			{userA, userB, []string{fire, incident}}, // not police, which is closed to the asker
			{userB, userA, nil},                      // the external list is the owner's
			{userB, userC, nil},                      // police shows a member only itself
			{stranger, userB, nil},
			{stranger, "", nil},
		} {
			sameList(t, asked.asker+" about "+asked.member, groupIDs(t, s.api(asked.asker), gmsapi.GroupQuery{Member: asked.member, Limit: 1}), asked.groups...)
		}
		must(t, c.DeleteGroup(ctx, incident))
		sameList(t, "after the tear-down", groupIDs(t, c, gmsapi.GroupQuery{Member: userA}), fire)
	})
}

func TestModifyUnderContentionLosesNothing(t *testing.T) {
	withDescribedServer(t, func(t *testing.T, s *described) {
		ctx, c := t.Context(), s.api(owner)
		s.create(t, group{id: fire})
		errs := make([]error, 12)
		var writers sync.WaitGroup
		for i := 0; i < len(errs); i += 2 {
			writers.Go(func() {
				_, errs[i] = c.Modify(ctx, gmsapi.GroupAddress(fire), func(body string) (string, error) {
					return strings.Replace(body, "</list>", entries(numbered(i))+"</list>", 1), nil
				})
			})
			writers.Go(func() {
				_, _, errs[i+1] = c.ModifyGroup(ctx, fire, func(g gmsapi.Group) (gmsapi.GroupChange, error) {
					return gmsapi.GroupChange{Members: append(g.Members, gmsapi.Member{ID: numbered(i + 1)})}, nil
				})
			})
		}
		writers.Wait()
		must(t, errors.Join(errs...))
		if got := s.as(owner).get(byID(fire)).members(t); len(got) != len(errs) {
			t.Errorf("%d writers left %v", len(errs), got)
		}
	})
}

func TestClientEditsNodesOverXCAP(t *testing.T) {
	withDescribedServer(t, func(t *testing.T, s *described) {
		const odd = "sip:a/@b?c%25@" + domain
		ctx, c := t.Context(), s.api(owner)
		s.create(t, group{id: fire})
		node := func(selector string) string {
			return gmsapi.NodeAddress(gmsapi.GroupAddress(fire), "group/list-service/list/"+selector, "xmlns(y=urn:example:extension)")
		}
		entry := `entry[@uri="` + userA + `"]`
		_, err := c.Put(ctx, node(entry), gmsapi.Document{Body: entries(userA)})
		must(t, err)
		written, err := c.Put(ctx, node(entry+"/@y:radio"), gmsapi.Document{Body: `"` + odd + `"`})
		must(t, err)
		if read, err := c.Get(ctx, node(`entry[@y:radio="`+odd+`"]/@uri`)); err != nil || read.Body != `"`+userA+`"` || read.ETag != written.ETag {
			t.Errorf("read %+v, %v", read, err)
		}
		_, err = c.Put(ctx, node(entry), gmsapi.Document{Body: entries(userB)})
		if refused := refusedWith(t, err, gmsapi.ErrConflict); refused.Condition != "cannot-insert" {
			t.Errorf("refused with %+v", refused)
		}
		_, err = c.Delete(ctx, node(entry), gmsapi.IfMatch(written.ETag))
		must(t, err)
		s.as(owner).get(byID(fire)).hasMembers(t)
	})
}
