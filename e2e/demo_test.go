package e2e

import (
	"regexp"
	"strings"
	"testing"

	"github.com/mcx-gms/gms/internal/testenv"
)

func TestFetchDecideEditAndSurviveKill(t *testing.T) {
	onBothStores(t, func(t *testing.T, d *deployment) {
		s := d.start(t, "--demo")
		fetched := s.as(userA).get(byID(demoA)).hasMembers(t, userA, userB, userC).hasType(t, groupType)
		s.as(userA).permissions(t, demoA, userA).grants(t, emergencyCall, "rule1")
		s.as(userA).permissions(t, demoD, userA).denies(t, emergencyCall, "not-granted", 0)

		added := s.asAdmin().with("If-Match", fetched.etag()).put(byID(demoA)+entryOf(stranger), entries(stranger)).is(t, 201)
		s.kill(t)

		s = d.start(t, "--demo")
		s.as(stranger).get(byID(demoA)).hasMembers(t, userA, userB, userC, stranger).hasETag(t, added.etag())
	})
}

func demoGroups() []string {
	var ids []string
	for _, service := range []string{"mcptt", "mcvideo", "mcdata"} {
		ids = append(ids, "sip:"+service+"-group-a@"+domain, "sip:"+service+"-group-d@"+domain)
	}
	return ids
}

func demoETags(t *testing.T, s *server) string {
	t.Helper()
	var etags string
	for _, id := range demoGroups() {
		etags += s.asAdmin().get(inTree(admin, id)).is(t, 200).etag()
	}
	return etags
}

func TestLoadingTheDemoAgainChangesNothing(t *testing.T) {
	onBothStores(t, func(t *testing.T, d *deployment) {
		s := d.start(t, "--demo")
		before := demoETags(t, s)
		s.kill(t)
		if after := demoETags(t, d.start(t, "--demo")); after != before {
			t.Errorf("the ETags went from %s to %s", before, after)
		}
	})
}

func TestTheDemosCommandsWorkWhenPasted(t *testing.T) {
	lastCommand := regexp.MustCompile(`(?m)^[^#].*/permissions/.*[^\\]\n`)
	withServer(t, func(t *testing.T, s *server) {
		testenv.Tool(t, "curl")
		eventually(t, "the decision's command is printed", func() bool { return lastCommand.MatchString(s.stdout.String()) })
		_, script, _ := strings.Cut(s.stdout.String(), "\n")
		before := demoETags(t, s)

		// Another terminal is in another directory. There, curl fails on any 4xx or 5xx.
		elsewhere := t.TempDir()
		writeFile(t, elsewhere, ".curlrc", "fail\nshow-error\nmax-time = 60\n")
		shell := command(t.Context(), elsewhere, testenv.Tool(t, "sh"), "-ec", script)
		shell.Env = append(shell.Env, "CURL_HOME="+elsewhere)
		out := finish(shell)

		if out.code != 0 {
			t.Fatalf("exit %d from\n%s\n%s", out.code, script, out.stderr)
		}
		if !strings.Contains(out.stdout, "<list-service") || !strings.Contains(out.stdout, `"allowed"`) {
			t.Errorf("want a group and a decision, got\n%s", out.stdout)
		}
		if demoETags(t, s) == before {
			t.Errorf("no group was edited by\n%s", script)
		}
	}, "--demo")
}
