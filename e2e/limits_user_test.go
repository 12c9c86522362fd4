package e2e

import (
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"testing"

	api "github.com/mcx-gms/gms/api/client"
)

// refusedWithin returns the first answer of another status than 200, and ends the test if there is none.
func refusedWithin(t *testing.T, requests int, send func() answer) answer {
	t.Helper()
	for range requests {
		if a := send(); a.status != http.StatusOK {
			return a
		}
	}
	t.Fatalf("none of %d requests was refused", requests)
	return answer{}
}

func TestAUsersRateIsLimitedAtEveryFront(t *testing.T) {
	t.Parallel()
	s := onSQLite(t).startSIP(t, "--demo", "--max-requests-per-second", "1", "--max-subscriptions", "1000")
	c := s.as(userA)
	dialog := c.radio(t, "udp")
	dialog.subscribe(byID(demoA))
	browser := s.anonymous().withSession(c.token())
	signOut := url.Values{"csrf": {formToken.FindStringSubmatch(browser.get("/console/").body)[1]}}
	for range 8 {
		c.get(byID(demoA)).is(t, 200)
	}
	for address, sender := range map[string]client{byID(demoA): c, permissionsOf(demoA, userA): c, "/console/": browser} {
		refusedWithin(t, 100, func() answer { return sender.get(address) }).
			is(t, 429).hasHeader(t, "Retry-After", "1").contains(t, "--max-requests-per-second")
	}
	for range 3 {
		browser.postForm(t, "/console/sign-out", signOut).is(t, 303).hasHeader(t, "Set-Cookie", "gms-session=;")
	}
	overRate := func(ask func() sipMessage) {
		eventually(t, "a SUBSCRIBE is refused", func() bool {
			m := ask()
			return m.hasStatus(500) && m.header.Get("Retry-After") == "1"
		})
	}
	fresh := c.radio(t, "udp")
	overRate(func() sipMessage { fresh.newDialog(); return fresh.ask(listOf(byID(demoA))) })
	dialog.token = ""
	dialog.ask("").is(t, 200) // refreshes with no credentials have a rate of their own
	overRate(func() sipMessage { return dialog.ask("") })

	s.as(userB).get(byID(demoA)).is(t, 200)
	for _, spared := range []client{s.asAdmin(), s.as(callServer, "server")} {
		for range 50 {
			spared.get(byID(demoA)).is(t, 200)
		}
	}
}

func TestTheGoClientWaitsOutTheRate(t *testing.T) {
	t.Parallel()
	s := onSQLite(t).start(t, "--max-requests-per-second", "1")
	address, c := s.create(t, group{id: fire}), s.as(owner)
	refusedWithin(t, 100, func() answer { return c.get(address) }).is(t, 429)
	_, err := api.New(s.url, c.token()).PutMember(t.Context(), fire, userA, api.MemberDetails{})
	must(t, err)
	s.asAdmin().get(address).hasMembers(t, userA)
}

func TestAUsersStoredDocumentsAreLimited(t *testing.T) {
	withServer(t, func(t *testing.T, s *server) {
		c, address := s.as(owner), s.create(t, group{id: fire, list: entries(userA)})
		c.put(listsOf(owner), resourceLists("")).is(t, 201)
		another := group{id: police}.String()
		c.put(inTree(owner, police), another).contains(t, "has 2 documents, and may have 2", "--max-stored-documents").conflicts(t, "constraint-failure")
		c.do(http.MethodPost, "/api/v1/groups", "application/json", strings.NewReader(fmt.Sprintf(`{"id": %q}`, police))).is(t, 409)
		c.put(address+entryOf(userB), entries(userB)).is(t, 201)
		s.as(userA).put(listsOf(userA), resourceLists("")).is(t, 201)

		room := 3000 - len(c.get(address).body)
		padded := func(size int) string { return resourceLists(strings.Repeat(" ", size-len(resourceLists("")))) }
		c.put(listsOf(owner), padded(room+1)).contains(t, "3001", "3000", "--max-stored-bytes").conflicts(t, "constraint-failure")
		c.put(listsOf(owner), padded(room)).is(t, 200)

		// A tree that is over both limits can still be edited and emptied.
		s.asAdmin().put(inTree(owner, police), another).is(t, 201)
		s.as(owner, "server").put(address+entryOf(userC), entries(userC)).is(t, 201)
		c.put(address+entryOf(stranger), entries(stranger)).conflicts(t, "constraint-failure")
		c.delete(address+entryOf(userA)).is(t, 200)
		c.delete(listsOf(owner)).is(t, 200)
		c.put(address+entryOf(stranger), entries(stranger)).is(t, 201)
	}, "--max-stored-documents", "2", "--max-stored-bytes", "3000")
}

func TestNoBodyIsTakenFromOneWithNoCredentials(t *testing.T) {
	t.Parallel()
	s := onSQLite(t).start(t)
	s.anonymous().beginUpload(t, "/xcap-root/org.3gpp.mcptt.ue-init-config/global/default.xml", 1<<20).answer().is(t, 403)
}
