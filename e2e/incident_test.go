package e2e

import (
	"strconv"
	"strings"
	"testing"
	"time"

	gmsapi "github.com/mcx-gms/gms/api/client"
)

func TestAccessThatEndedWhileNoServerRanIsRemovedAtTheStart(t *testing.T) {
	onBothStores(t, func(t *testing.T, d *deployment) {
		s := describedServer(t, d.start(t))
		c := s.api(admin, "admin")
		createWith(t, c, fire, userA)
		createWith(t, c, police, userB)
		tomorrow := gmsapi.EndAt(time.Now().Add(24 * time.Hour).Truncate(time.Second))
		_, _, err := c.CreateGroup(t.Context(), gmsapi.NewGroup{ID: incident, Constituents: []string{fire, police}, GroupChange: gmsapi.GroupChange{Until: tomorrow}})
		must(t, err)
		_, err = c.PutMember(t.Context(), fire, userC, gmsapi.MemberDetails{Until: tomorrow})
		must(t, err)

		page, err := c.MembersPermissions(t.Context(), incident, "", 2)
		if err != nil || len(page.Members) != 2 || page.Next != userB || !page.Members[0].Actions["allow-MCPTT-emergency-call"].Allowed {
			t.Fatalf("the first page is %+v, %v", page, err)
		}
		if table, err := c.DecisionTable(t.Context(), incident); err != nil || len(table.Users[userC]) != 2 || !table.Users[userC][1].From.Equal(tomorrow.At) {
			t.Fatalf("the table has %+v, %v", table.Users, err)
		}

		end := time.Now().Add(2 * time.Second)
		for attempt := 0; ; attempt++ { // a busy machine may let the time pass before the write
			if _, err = c.PutMember(t.Context(), fire, userC, gmsapi.MemberDetails{Until: gmsapi.EndAt(end)}); err == nil || attempt == 5 {
				break
			}
			end = time.Now().Add(4 * time.Second)
		}
		must(t, err)
		s.kill(t)
		eventually(t, "the end comes", func() bool { return time.Now().After(end) })

		s = describedServer(t, d.start(t))
		s.as(userC).get(byID(fire)).is(t, 403)
		eventually(t, "the entry is removed", func() bool { return !strings.Contains(s.asAdmin().get(byID(fire)).body, userC) })
		log, err := s.api(admin, "admin").Changes(t.Context(), gmsapi.ChangeQuery{By: "gms", User: userC, Group: fire})
		if err != nil || len(log.Changes) != 1 {
			t.Errorf("the log has %+v, %v", log, err)
		}
	})
}

func TestJSONGivesTheChangeToUndoAndWarnsOfAnEmptyCondition(t *testing.T) {
	withDescribedServer(t, func(t *testing.T, s *described) {
		c := s.api(admin, "admin")
		createWith(t, c, fire, userA, userB)
		removed, err := c.RemoveMember(t.Context(), fire, userA)
		must(t, err)
		s.send(s.asAdmin(), "PUT", "/groups/"+fire+"/rules/nobody", `{"conditions": {"users": []}, "actions": {"`+seeMembers+`": true}}`).
			is(t, 201).hasHeader(t, "Warning", "empty users array")
		s.as(userB).permissions(t, fire, userB).grants(t, seeMembers, "nobody")

		change, _, err := c.Undo(t.Context(), removed.Change, gmsapi.Undo{})
		if err != nil || change.Undoes != removed.Change {
			t.Fatalf("the undo is %+v, %v", change, err)
		}
		s.asAdmin().get(byID(fire)).hasMembers(t, userA, userB).contains(t, `id="nobody"`)

		// XCAP answers this one with 200 and no body.
		renamed := s.asAdmin().put(byID(fire), group{id: fire, name: "Renamed", list: entries(userA, userB)}.String()).is(t, 200)
		if id := renamed.header.Get("Gms-Change"); id != strconv.FormatInt(change.ID+1, 10) {
			t.Errorf("the change after %d is %q", change.ID, id)
		}

		member := "/groups/" + fire + "/members/" + userA
		s.send(s.asAdmin(), "PUT", member, `{"until": "2099-01-01T10:00:00+02:00"}`).is(t, 200).contains(t, "2099-01-01T08:00:00Z")
		s.send(s.asAdmin(), "PUT", member, `{"until": "01/02/2099"}`).is(t, 400).contains(t, "until")
		s.send(s.asAdmin(), "PUT", member, `{"until": null}`).is(t, 200).lacks(t, "until")
		s.send(s.asAdmin(), "GET", "/suspensions", "").is(t, 200)
	})
}
