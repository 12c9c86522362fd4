package e2e

import (
	"strings"
	"testing"
)

// Rights never change in the access table. Here they do, and a past version is judged by the rights of its time.

func TestPatchesShowAStepOnlyToOneWhoMaySeeItThenAndNow(t *testing.T) {
	withServer(t, func(t *testing.T, s *server) {
		c, member := s.as(owner), s.as(userB)
		leaders := rule("leaders", `<ocp:external-list><ocp:entry anc="`+s.crewOf(owner)+`"/></ocp:external-list>`, seeMembers)
		c.put(listsOf(owner), resourceLists("")).is(t, 201)
		lead := func(users ...string) { c.put(listsOf(owner), resourceLists(entries(users...))).is(t, 200) }

		// While a NOTIFY is unanswered, the changes gather for the next.
		patchesHideTheSecret := func(t *testing.T, changes func(address string)) {
			address := s.create(t, group{id: groupOf(t), name: "Crew", list: entries(userB), rules: leaders})
			r, local := member.radio(t, "tcp").inMode("xcap-patching"), member.copyOf(t, address)
			r.ask(listOf(address)).is(t, 200)
			first := r.hold()
			changes(address)
			s.rename(t, groupOf(t), "Last")
			first.respond(t, "200 OK")
			for want := member.copyOf(t, address); local.etag != want.etag; {
				n := r.next()
				local.apply(t, n)
				if strings.Contains(n.body, secretEntry) {
					t.Errorf("the patches name a hidden member:\n%s", n.body)
				}
			}
			local.equals(t, member.copyOf(t, address))
		}
		t.Run("gained", func(t *testing.T) {
			patchesHideTheSecret(t, func(address string) {
				c.put(address+entryOf(secretEntry), entries(secretEntry)).is(t, 201)
				c.delete(address+entryOf(secretEntry)).is(t, 200)
				lead(userB)
			})
		})
		lead()
		t.Run("withdrawn", func(t *testing.T) {
			patchesHideTheSecret(t, func(address string) {
				const mistake = inService + `/cp:ruleset/cp:rule[@id="mistake"]`
				c.put(address+entryOf(secretEntry), entries(secretEntry)).is(t, 201)
				c.put(address+mistake, rule("mistake", "", seeMembers)).is(t, 201)
				c.delete(address+mistake).is(t, 200)
			})
		})
	}, "--sip-listen", "127.0.0.1:0", "--notify-interval", "1ms")
}
