package e2e

import (
	"encoding/json"
	"os"
	"strings"
	"testing"
)

// exitsSaying expects an exit code, and these parts of the output in this order.
func (o outcome) exitsSaying(t *testing.T, code int, parts ...string) outcome {
	t.Helper()
	rest, found := o.stdout+o.stderr, true
	for _, part := range parts {
		if _, rest, found = strings.Cut(rest, part); !found {
			break
		}
	}
	if o.code != code || !found {
		t.Fatalf("got exit %d, want %d and %q:\n%s%s", o.code, code, parts, o.stdout, o.stderr)
	}
	return o
}

// typed runs a command line that has no quoted words.
func (s *server) typed(line string) outcome { return gms(s.dir, strings.Fields(line)...) }

// undone runs the command that another printed.
func (s *server) undone(t *testing.T, o outcome) {
	t.Helper()
	_, line, _ := strings.Cut(o.exitsSaying(t, 0, "To undo: gms ").stdout, "To undo: gms ")
	line, _, _ = strings.Cut(line, "\n")
	s.typed(line).exitsSaying(t, 0)
}

func serverWithFireCrew(t *testing.T) *server {
	t.Helper()
	t.Parallel()
	s := onSQLite(t).start(t)
	s.typed("group create "+fire+" --name Crew --owner "+owner+" --member "+userA+" --member "+userB).exitsSaying(t, 0, "2 members")
	return s
}

func TestCommandsCreateChangeAndShowAGroup(t *testing.T) {
	s := serverWithFireCrew(t)
	s.typed("group create "+fire).exitsSaying(t, 1, "gms: ")
	s.typed("member add "+fire+" "+userC+" --priority 7 --name C\u009b2J\u202e").exitsSaying(t, 0, "Added")
	s.typed("member add "+fire+" "+userC).exitsSaying(t, 0, "already")
	s.typed("member list "+fire).exitsSaying(t, 0, userA, userB, userC, `C\u009b2J\u202e`, "7")
	s.typed("group edit "+fire+" --name Night --set on-network-group-priority=9 --set on-network-disabled=true "+
		"--set owner=112 --set protect-media=false --set on-network-hang-timer=PT5S").exitsSaying(t, 0, "Changed")
	s.typed("group list --member "+userC).exitsSaying(t, 0, fire, "Night", "mcptt", "3", "disabled")
	s.typed("group edit "+fire+" --unset on-network-disabled").exitsSaying(t, 0)
	s.typed("group edit "+fire+" --set on-network-group-priorty=1").exitsSaying(t, 1, "on-network-group-priority")
	s.typed("group show "+fire).exitsSaying(t, 0, "Night", owner, userC, join, "on-network-group-priority", "9")
	s.as(owner).get(inTree(owner, fire)).equals(t, s.typed("group show --xml "+fire).stdout).lacks(t, "on-network-disabled")

	var list struct{ Groups []struct{ ID string } }
	must(t, json.Unmarshal([]byte(s.typed("group list --json").stdout), &list))
	if len(list.Groups) != 1 || list.Groups[0].ID != fire {
		t.Errorf("the list is %v", list)
	}
}

func TestRemovalsPrintTheCommandThatUndoesThem(t *testing.T) {
	s := serverWithFireCrew(t)
	body := s.typed("group show --xml " + fire).stdout
	s.typed("member remove "+fire+" "+userA+" "+stranger).exitsSaying(t, 1, stranger)
	removal := s.typed("member remove " + fire + " " + userA + " " + userB)
	s.as(userA).get(byID(fire)).is(t, 403)
	s.undone(t, removal)
	s.asAdmin().get(byID(fire)).equals(t, body)
	s.undone(t, s.typed("group delete "+fire))
	s.asAdmin().get(byID(fire)).equals(t, body)

	s.typed("group create "+police+" --member "+userC).exitsSaying(t, 0)
	const flood = "sip:flood@" + domain
	s.typed("group regroup "+flood+" "+fire+" "+police).exitsSaying(t, 0, "Formed")
	s.undone(t, s.typed("group delete "+flood))
	s.typed("check "+fire+" "+userA+" "+join).exitsSaying(t, 1, "temporary group", "148")
	s.typed("check "+flood+" "+userC+" "+join).exitsSaying(t, 0, "Yes")
}

func TestRestoreUndoesTheLastChangeThatHistoryShows(t *testing.T) {
	s := serverWithFireCrew(t)
	body := s.typed("group show --xml " + fire).stdout
	s.typed("restore "+fire).exitsSaying(t, 1, "created it")
	s.typed("member remove "+fire+" "+userB).exitsSaying(t, 0)
	s.typed("history "+fire).exitsSaying(t, 0, "REVISION", "\n2 ", "sip:admin@", "\n1 ")
	s.typed("history "+s.url+inTree(owner, fire)+" --diff 1..2").exitsSaying(t, 0, "\n-", userB)
	s.typed("history "+fire+" --show 1").exitsSaying(t, 0, body)
	s.typed("history "+fire+" --diff last").exitsSaying(t, 2, "12..15")
	s.typed("restore "+fire).exitsSaying(t, 0, "to revision 1")
	s.typed("group delete "+fire).exitsSaying(t, 0)
	s.typed("restore "+fire).exitsSaying(t, 0, "to revision 3")
	s.asAdmin().get(byID(fire)).equals(t, body)
}

func TestEditorsTextIsWrittenOrKept(t *testing.T) {
	s := serverWithFireCrew(t)
	edit := func(script string) outcome {
		cmd := command(t.Context(), s.dir, binary, "group", "edit", fire)
		cmd.Env = append(cmd.Env, "TMPDIR="+s.dir, "VISUAL=sh "+writeFile(t, s.dir, "editor", script))
		return finish(cmd)
	}
	replacing := func(from, to string) string { return `sed "s/` + from + "/" + to + `/" "$1" >next && mv next "$1"` }
	edit("true").exitsSaying(t, 0, "Nothing changed")
	edit(replacing("Crew", "Night")).exitsSaying(t, 0, "Changed")
	for reason, script := range map[string]string{
		"Duplicate entry":  replacing("user-b", "user-a"),
		"while you edited": binary + " member add " + fire + " " + userC + ";" + replacing("user-b", "user-z"),
	} {
		_, path, _ := strings.Cut(edit(script).exitsSaying(t, 1, reason).stderr, "kept in ")
		if text, err := os.ReadFile(strings.TrimSpace(path)); err != nil || strings.Contains(string(text), userB) {
			t.Errorf("%s: kept %s, %v", reason, text, err)
		}
	}
	s.asAdmin().get(byID(fire)).contains(t, "Night").hasMembers(t, userA, userB, userC)
}

func TestCheckExplainsAlikeFromAServerAndAFile(t *testing.T) {
	s := serverWithFireCrew(t)
	writeFile(t, s.dir, "fire.xml", s.typed("group show --xml "+fire).stdout)
	for _, c := range []struct {
		question, answer string
		code             int
	}{
		{userA + " " + join, "grants it.", 0},
		{userA + " allow-conference-state", "no rule that applies to the user grants it (warning 138).", 1},
		{stranger + " " + join, "not a member (warning 116).", 1},
		{userA, "ALLOWED", 0},
		{stranger, "not a member", 1},
	} {
		online := s.typed("check "+fire+" "+c.question).exitsSaying(t, c.code, c.answer)
		if offline := s.typed("check fire.xml " + c.question); offline != online || online.stderr != "" {
			t.Errorf("%s: the server says %v, the file %v", c.question, online, offline)
		}
	}
	s.typed("check "+fire+" "+userA+" join-handlng").exitsSaying(t, 2, "did you mean join-handling?")
	writeFile(t, s.dir, "listed.xml", group{id: fire, list: external(s.crewOf(owner)), rules: rule("r", "", join)}.String())
	s.typed("check listed.xml "+userA+" "+join).exitsSaying(t, 1, "No:", "external list")
}

func TestCommandsNameTheCureForABareIDAndAStoppedServer(t *testing.T) {
	t.Parallel()
	s := onSQLite(t).start(t)
	s.typed("member add "+fire+" ann@example.org").exitsSaying(t, 2, "write sip:ann@example.org")
	s.typed("member add").exitsSaying(t, 2, "see gms member add --help")
	s.typed("group edit --help").exitsSaying(t, 0, "Examples:", "gms group edit sip:")
	s.kill(t)
	s.typed("group list --url "+s.url).exitsSaying(t, 1, "no server answers at "+s.url, "gms serve")
}
