package e2e

import (
	"encoding/json"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"

	gmsapi "github.com/mcx-gms/gms/api/client"
)

const noKeys = "protected groups have no keys"

// consoleAs returns a client with a session of the console.
func (s *server) consoleAs(t *testing.T, user string, roles ...string) client {
	t.Helper()
	token, err := s.token(user, roles...)
	must(t, err)
	return s.anonymous().withSession(token)
}

func TestKeysAreListedAndReplacedByCommandAndShownInTheConsole(t *testing.T) {
	t.Parallel()
	s := onSQLite(t).start(t, "--kms-embedded")
	s.typed("init --domain example.org").exitsSaying(t, 0).omits(t, noKeys)
	s.typed("group create fire --name Crew --member ann --member bob --member cy").exitsSaying(t, 0)
	s.typed("lint --server").exitsSaying(t, 0).omits(t, noKeys)
	s.typed("key list Crew").exitsSaying(t, 0, "sip:fire@example.org has no key yet")
	s.typed("key rotate").exitsSaying(t, 2, "either a group or --all")
	s.typed("key rotate fire --all").exitsSaying(t, 2, "either a group or --all")
	s.typed("key rotate fire --new-secret").exitsSaying(t, 2, "goes with --all")
	s.typedWith(t, "GMS_ALL=true", "key rotate").exitsSaying(t, 2, "either a group or --all")

	var first gmsapi.KeyList
	must(t, json.Unmarshal([]byte(s.typed("key rotate Crew --json").exitsSaying(t, 0).stdout), &first))
	if len(first.Keys) != 1 {
		t.Fatalf("the first rotation gave %+v", first)
	}
	s.typed("key rotate fire").exitsSaying(t, 0, "Replaced the key of sip:fire@example.org").omits(t, first.Keys[0].ID, "undo")
	s.typed("member remove fire bob").exitsSaying(t, 0)
	s.typed("key list fire").exitsSaying(t, 0, "AGE", "EXPIRES", "a member left", "replaced on request", first.Keys[0].ID)
	s.typed("key rotate --all --new-secret").exitsSaying(t, 1, "delete its file key-secret first")
	must(t, os.Remove(filepath.Join(s.dataDir(), "key-secret")))
	s.typed("key rotate --all --new-secret").exitsSaying(t, 0, "every group's key", "key-secret")
	s.typed("key rotate --all --json").exitsSaying(t, 0, `"all": true`)
	s.typed("user suspend ann").exitsSaying(t, 0)
	s.typed("user resume ann").exitsSaying(t, 0)

	const page = "/console/groups/sip:fire@example.org"
	console := s.consoleAs(t, admin, "admin")
	console.get("/console/").is(t, http.StatusOK).lacks(t, noKeys)
	console.get(page).is(t, http.StatusOK).contains(t, ">Keys<").lacks(t, noKeys)
	console.get(page+"/keys").is(t, http.StatusOK).contains(t, first.Keys[0].ID, "a member left", "Replace the key")
	s.consoleAs(t, "sip:calls@example.org", "server").get(page+"/keys").is(t, http.StatusOK).contains(t, "a member left").lacks(t, "Replace the key")
	s.consoleAs(t, "sip:cy@example.org").get(page).is(t, http.StatusOK).lacks(t, ">Keys<")
	form := url.Values{"csrf": {formToken.FindStringSubmatch(console.get(page + "/keys").body)[1]}}
	console.postForm(t, page+"/keys", form).is(t, http.StatusOK).contains(t, "Replace the key of Crew?")
	before := s.typed("key list fire --json").stdout
	form.Set("confirm", "rotate")
	console.postForm(t, page+"/keys", form).is(t, http.StatusSeeOther)
	if after := s.typed("key list fire --json").stdout; strings.Count(after, `"id"`) != strings.Count(before, `"id"`)+1 {
		t.Errorf("the console's rotation led from %s to %s", before, after)
	}
	activity := console.get("/console/activity").is(t, http.StatusOK).contains(t, "key of Crew replaced")
	if n := strings.Count(activity.body, ">Undo<"); n != 3 {
		t.Errorf("Undo is offered %d times; want it for init, the group's creation and the removal", n)
	}
}

func TestWithNoKMSPeopleAreToldThatProtectedGroupsHaveNoKeys(t *testing.T) {
	t.Parallel()
	s := onSQLite(t).start(t)
	s.typed("lint --server").exitsSaying(t, 0).omits(t, noKeys)
	for _, id := range []string{"sip:fire@example.org", "sip:police@example.org"} {
		s.typed("group create "+id+" --name Crew --member sip:ann@example.org").exitsSaying(t, 0)
	}
	if out := s.typed("lint --server --strict").exitsSaying(t, 0, "note: "+noKeys); strings.Count(out.stdout, noKeys) != 1 {
		t.Errorf("lint prints\n%s", out.stdout)
	}
	s.typed("init --domain example.org").exitsSaying(t, 0, noKeys)
	s.typed("key list fire").exitsSaying(t, 0, noKeys)
	s.typed("key rotate fire").exitsSaying(t, 1, noKeys)
	s.typed("key rotate --all").exitsSaying(t, 1, noKeys)

	const page = "/console/groups/sip:fire@example.org"
	for _, address := range []string{"/console/", page, page + "/keys"} {
		s.consoleAs(t, admin, "admin").get(address).is(t, http.StatusOK).contains(t, noKeys).lacks(t, "Replace the key")
	}
}
