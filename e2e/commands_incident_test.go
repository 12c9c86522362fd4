package e2e

import (
	"encoding/json"
	"fmt"
	"os/user"
	"strings"
	"testing"

	gmsapi "github.com/mcx-gms/gms/api/client"
)

// typedWith is typed with one more variable in the environment.
func (s *server) typedWith(t *testing.T, variable, line string) outcome {
	cmd := command(t.Context(), s.dir, binary, strings.Fields(line)...)
	cmd.Env = append(cmd.Env, variable)
	return finish(cmd)
}

// omits expects success, and none of these texts in the output.
func (o outcome) omits(t *testing.T, texts ...string) outcome {
	t.Helper()
	for _, text := range texts {
		if o.code != 0 || strings.Contains(o.stdout+o.stderr, text) {
			t.Fatalf("got exit %d, want 0 and no %q:\n%s%s", o.code, text, o.stdout, o.stderr)
		}
	}
	return o
}

func TestTheHintForOneRemovalKeepsALaterOne(t *testing.T) {
	s := serverWithTwoShifts(t)
	s.typed("member add night-shift gus").exitsSaying(t, 0, "To undo: gms undo ")
	bobsRemoval := s.typed("member remove night-shift bob")
	s.typed("member remove night-shift gus").exitsSaying(t, 0)

	_, hint, _ := strings.Cut(bobsRemoval.stdout, "To undo: gms ")
	s.typed(hint+" --dry-run").exitsSaying(t, 0, "nothing was written", "Bob added to Night Shift").omits(t, "To undo")
	s.typed("check night-shift bob "+join).exitsSaying(t, 1, "not a member")
	s.typed(hint).exitsSaying(t, 0, "Undid change", "Bob added to Night Shift")
	s.typed("member list night-shift").exitsSaying(t, 0, "sip:bob@").omits(t, "gus")

	addition := s.typed("member add night-shift cy")
	s.typed("member add night-shift cy --priority 3").exitsSaying(t, 0)
	_, hint, _ = strings.Cut(addition.stdout, "To undo: gms ")
	s.typed(hint).exitsSaying(t, 1, "sip:cy@example.org")
	s.typed("undo 9999").exitsSaying(t, 1, "no change 9999")
	s.typed("undo 0").exitsSaying(t, 2, "gms log")
}

func TestEachWriteOfAnAdministratorIsUndoneByItsHint(t *testing.T) {
	s := serverWithTwoShifts(t)
	s.typed("member add day-shift eve fay --priority 2 --until 12h").exitsSaying(t, 0)
	writeFile(t, s.dir, "more.csv", "group,member\nAir,ann\nDay Shift,bob\n")
	state := func() string {
		return s.typed("group list").stdout + s.typed("member list day-shift").stdout + s.typed("site show").stdout
	}
	before := state()
	for _, line := range []string{
		"member add day-shift ann cy dee --priority 1", "member remove day-shift ann eve fay", "import more.csv",
		"group regroup flood day-shift night-shift", "group edit day-shift --name Days", "restore day-shift",
		"user move ann --from day-shift --to night-shift", "site edit --plmn 23415",
	} {
		s.undone(t, s.typed(line).exitsSaying(t, 0, "To undo: gms undo "))
		if after := state(); after != before {
			t.Fatalf("%s and its undo turned\n%sinto\n%s", line, before, after)
		}
	}
	s.typed("member add day-shift ann eve").exitsSaying(t, 0, "already").omits(t, "To undo")
	s.typed("history day-shift").exitsSaying(t, 0, "PART OF", "change ")
}

func TestAnOwnersHintIsARestoreThatWarnsOfLaterChanges(t *testing.T) {
	s := serverWithFireCrew(t)
	asOwner := " --token " + s.as(owner).token()
	removal := s.typed("member remove "+fire+" "+userA+" "+userB+asOwner).exitsSaying(t, 0, "drops any later changes", "To undo: gms restore "+fire)
	_, hint, _ := strings.Cut(removal.stdout, "To undo: gms ")
	s.typed(hint+asOwner).exitsSaying(t, 0, "Restored").omits(t, "gms undo")
	s.asAdmin().get(byID(fire)).hasMembers(t, userA, userB)
	s.typed("log"+asOwner).exitsSaying(t, 1, "administrators")
	s.typed("undo 2"+asOwner).exitsSaying(t, 1, "administrators")
}

func TestEndsAreTypedAndShownInLocalTime(t *testing.T) {
	s := serverWithTwoShifts(t)
	inTokyo := func(line string) outcome { return s.typedWith(t, "TZ=Asia/Tokyo", line) }
	const typed, shown, stored = "2090-01-31T18:00", "2090-01-31 18:00 JST", "2090-01-31T09:00:00Z"
	inTokyo("member add day-shift ann cy --until "+typed).exitsSaying(t, 0, "Added sip:cy@", "Updated sip:ann@", shown, "was a permanent member", shown)
	s.typed("member add day-shift dee eve").exitsSaying(t, 0)
	inTokyo("member list day-shift").exitsSaying(t, 0, "UNTIL", "Ann Lee", "7", shown, "sip:cy@", shown)
	s.typed("member list day-shift --json").exitsSaying(t, 0, stored)
	inTokyo("log --user cy").exitsSaying(t, 0, shown)
	s.typed("member add day-shift ann cy --until never").exitsSaying(t, 0, "has no end")
	s.typed("member list day-shift").omits(t, "UNTIL")
	var history gmsapi.HistoryPage
	must(t, json.Unmarshal([]byte(s.typed("history day-shift --json").stdout), &history))
	inTokyo(fmt.Sprint("history day-shift --diff ", history.Revisions[0].Revision)).exitsSaying(t, 0, stored, shown)

	s.typed("member add day-shift gus --until 2020-01-31").exitsSaying(t, 2, "in the past")
	s.typed("member add day-shift gus --until 03/04/2090").exitsSaying(t, 2, "--until", "03/04/2090")
	s.typed("member add day-shift gus --until=").exitsSaying(t, 2, "--until")
	s.typed("group edit day-shift --until 1h").exitsSaying(t, 1, "temporary")

	s.typed("group regroup flood day-shift night-shift --until 12h").exitsSaying(t, 0, "Formed", " until ")
	inTokyo("group edit flood --until "+typed).exitsSaying(t, 0, shown)
	s.undone(t, s.typed("group delete flood"))
	inTokyo("group list").exitsSaying(t, 0, "temporary until "+shown)
	s.typed("group edit flood --until never").exitsSaying(t, 0)
	s.typed("group show flood").exitsSaying(t, 0, "temporary").omits(t, "until")
}

func TestLogCommandFindsChangesToWhatIsGone(t *testing.T) {
	s := serverWithTwoShifts(t)
	me, err := user.Current()
	must(t, err)
	gms(s.dir, "group", "create", "g7", "--name", "Air Wing", "--member", "bob").exitsSaying(t, 0)
	s.typedWith(t, "SUDO_USER=pat\x1b[2J", "member add g7 cy --name C\u009b2J").exitsSaying(t, 0)
	s.typed("group delete g7").exitsSaying(t, 0)
	s.typed("user remove ann").exitsSaying(t, 0)

	for _, group := range []string{"g7", "Air Wing", "air-wing"} {
		gms(s.dir, "log", "--group", group).
			exitsSaying(t, 0, "Air Wing deleted", `pat\x1b[2J as `+me.Username, "added to Air Wing", "Air Wing created").omits(t, "Shift", "\x1b", "\u009b")
	}
	gms(s.dir, "log", "--group", "Sea Wing").exitsSaying(t, 1, `no group is named "Sea Wing"`)
	s.typed("log --user ann --since 1h").exitsSaying(t, 0, "Ann Lee", "Day Shift").omits(t, "Air Wing")
	s.typed("log --by gms").exitsSaying(t, 0, "No change matches")
	s.typed("log --since 2090-01-31").exitsSaying(t, 0, "No change matches")
	s.typed("log --since lately").exitsSaying(t, 2, "--since", "lately")
	s.typed("log --limit 1").exitsSaying(t, 0, "older changes").omits(t, "Air Wing")

	var page gmsapi.ChangePage
	must(t, json.Unmarshal([]byte(s.typed("log --json --limit 2 --by sip:admin@localhost").stdout), &page))
	if len(page.Changes) != 2 || page.Next == 0 || !strings.HasSuffix(page.Changes[0].SystemUser, me.Username) {
		t.Errorf("the page is %+v", page)
	}
}

func TestWatchCommandGoesOnFromAPositionAndShowsDecisions(t *testing.T) {
	s := serverWithFireCrew(t)
	watch := func(args ...string) *process {
		return spawn(t, command(t.Context(), s.dir, binary, append([]string{"watch"}, args...)...))
	}
	first := watch("--after", "0", "--json")
	first.await(t, "an event", func() bool { return strings.Contains(first.stdout.String(), "\n") })
	var event struct{ Position string }
	must(t, json.NewDecoder(strings.NewReader(first.stdout.String())).Decode(&event))
	if !strings.HasPrefix(event.Position, "1.") {
		t.Fatalf("the position is %q", event.Position)
	}

	s.typed("user suspend "+userA).exitsSaying(t, 0, "To undo: gms user resume")
	next := watch("--from", event.Position)
	next.await(t, "a decision event", func() bool { return strings.Contains(next.stdout.String(), "decisions "+fire) })
	if !strings.HasPrefix(next.stdout.String(), "2 ") {
		t.Errorf("after revision 1 came\n%s", next.stdout.String())
	}
	s.typed("watch --from last").exitsSaying(t, 1, `the position is "last"`)
	s.typed("watch --from 1 --after 1").exitsSaying(t, 2, "keep one")
}
