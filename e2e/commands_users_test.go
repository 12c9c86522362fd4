package e2e

import (
	"encoding/json"
	"net/http"
	"strings"
	"testing"
)

// serverWithTwoShifts has run init, and has Ann in Day Shift and Bob in Night Shift.
func serverWithTwoShifts(t *testing.T) *server {
	t.Helper()
	t.Parallel()
	s := onSQLite(t).start(t)
	s.typed("init --domain example.org").exitsSaying(t, 0)
	writeFile(t, s.dir, "crew.csv", "group,member,name,priority,template\nDay Shift,ann,Ann Lee,7,\nNight Shift,bob,Bob,,dispatcher\n")
	s.typed("import crew.csv").exitsSaying(t, 0, "created sip:day-shift@example.org", "created the user record of sip:bob@example.org")
	return s
}

func TestInitCommandSaysWhatItStoredAndWhatIsLeft(t *testing.T) {
	s := serverWithFireCrew(t)
	s.typed("site show").exitsSaying(t, 0, "until gms init has run")
	s.typed("site edit --plmn 23415").exitsSaying(t, 1, "gms init")
	s.typed("user show ann").exitsSaying(t, 2, "has no scheme")
	s.typed("group show Crew").exitsSaying(t, 2, "has no scheme")
	s.typed("init --domain example.org --call-server sip:calls@example.org").exitsSaying(t, 0,
		"Set up example.org", "stored the template responder", "To undo: gms undo ", "gms site edit --server-url URL", "gms site edit --plmn DIGITS", "Others own 1 group", fire, owner, "gms import")
	s.typed("init --domain other.org").exitsSaying(t, 0, "Nothing changed", "warning: the domain stays example.org")

	s.typed("site edit").exitsSaying(t, 2, "no address")
	s.typed("site edit --plmn 12").exitsSaying(t, 1, "five or six digits")
	s.typed("site edit --server-url https://gms.example.org --authorization-endpoint https://id.example.org/a "+
		"--token-endpoint https://id.example.org/t --kms-url https://kms.example.org --plmn 23415").exitsSaying(t, 0, "is now 23415")
	shown := s.typed("site show").exitsSaying(t, 0, "https://gms.example.org", "sip:calls@example.org", "/a\n", "/t\n", "https://kms.example.org", "23415")
	if _, needs, _ := strings.Cut(shown.stdout, "Still to set"); strings.Count(needs, "\n") != 2 || !strings.Contains(needs, noKeys) {
		t.Errorf("with every address set and no KMS, site show prints\n%s", shown.stdout)
	}
}

func TestInitAndSiteCommandsIgnoreTheVariablesOfServe(t *testing.T) {
	t.Parallel()
	s := onSQLite(t).start(t)
	withVariables := func(line string) outcome {
		cmd := command(t.Context(), s.dir, binary, strings.Fields(line)...)
		cmd.Env = append(cmd.Env, "GMS_DOMAIN=other.org", "GMS_KMS_URL=https://inner.example.org")
		return finish(cmd)
	}
	withVariables("init").exitsSaying(t, 2, "--domain")
	withVariables("init --domain example.org").exitsSaying(t, 0, "--kms-url URL")
	withVariables("site edit --plmn 23415").exitsSaying(t, 0, "--kms-url URL")
}

func TestUserCommandsAddEditMoveAndRemove(t *testing.T) {
	s := serverWithTwoShifts(t)
	gms(s.dir, "user", "add", "1001", "--name", "Cy", "--template", "dispatcher", "--group", "Day Shift").
		exitsSaying(t, 0, "Added sip:1001@example.org", "joined sip:day-shift@example.org")
	s.typed("user add 1001 --group night-shift").exitsSaying(t, 0, "Changed", "joined sip:night-shift@example.org")
	shown := s.typed("user show 1001").exitsSaying(t, 0, "Cy", "dispatcher", "Day Shift", "Night Shift").stdout
	s.typed("group regroup flood day-shift night-shift").exitsSaying(t, 0, "Formed sip:flood@example.org")
	s.undone(t, s.typed("user remove 1001"))
	s.typed("group delete flood").exitsSaying(t, 0)
	s.typed("user show 1001").exitsSaying(t, 0, shown)

	s.typed("user add dee --group day-shift --group none").exitsSaying(t, 1, "no group sip:none@example.org")
	s.typed("user edit dee --name Dee").exitsSaying(t, 1, "no user sip:dee@example.org", "gms user add")
	s.typed("user edit 1001").exitsSaying(t, 2, "nothing to change")
	s.typed("user edit 1001 --template responder --leave day-shift").exitsSaying(t, 0, "template responder; left sip:day-shift@example.org")

	s.typed("user move ann --from day-shift --to night-shift").exitsSaying(t, 0, "Moved")
	s.undone(t, s.typed("user remove ann"))
	s.typed("member list night-shift").exitsSaying(t, 0, "Ann Lee", "7")

	var list struct{ Users []struct{ ID string } }
	must(t, json.Unmarshal([]byte(s.typed("user list --search LEE --json").stdout), &list))
	if len(list.Users) != 1 || list.Users[0].ID != "sip:ann@example.org" {
		t.Errorf("the search gives %v", list)
	}
}

func TestTemplateCommandsChangeOnlyTheRightsThatTheyName(t *testing.T) {
	s := serverWithTwoShifts(t)
	s.typed("template create officer --allow regroup --deny send-data").exitsSaying(t, 0, "private-call, emergency-call", "regroup")
	s.typed("template create officer").exitsSaying(t, 1, "exists already")
	s.typed("template create chief --from dispatcher").exitsSaying(t, 0, "create-groups")
	s.typed("template create other --from none").exitsSaying(t, 1, "the templates are")
	s.typed("template edit officer --deny emergency-cal").exitsSaying(t, 2, "did you mean emergency-call?")
	s.typed("template edit officer --allow regroup --deny regroup").exitsSaying(t, 2, "both allowed and denied")
	s.typed("template edit none --allow regroup").exitsSaying(t, 1, "no template")
	s.typed("template edit officer --deny emergency-call").exitsSaying(t, 0, "denied emergency-call", "warning:", "can no longer")
	s.typed("template edit officer --allow regroup").exitsSaying(t, 0, "Nothing changed")
	s.undone(t, s.typed("template delete officer"))
	shown := strings.Join(strings.Fields(s.typed("template show officer").stdout), " ")
	for _, row := range []string{"private-call yes make and take private calls", "send-data no", "emergency-call no", "regroup yes"} {
		if !strings.Contains(shown, row) {
			t.Errorf("the template lacks %q: %s", row, shown)
		}
	}
	s.typed("template delete dispatcher").exitsSaying(t, 1, "sip:bob@example.org")
	s.typed("template list").exitsSaying(t, 0, "chief", "dispatcher", "officer", "responder (default)")
}

func TestCommandsTakeBareIDsAndNamesButNeverGuess(t *testing.T) {
	s := serverWithTwoShifts(t)
	gms(s.dir, "group", "create", "g7", "--name", "Fire, Main", "--member", "ann", "--owner", "bob").exitsSaying(t, 0, "Created sip:g7@example.org")
	for _, typed := range []string{"g7", "G7", "g7@example.org", "Fire, Main", "fire,  main", "fire-main"} {
		gms(s.dir, "group", "show", typed).exitsSaying(t, 0, "sip:g7@example.org", "sip:bob@example.org", "sip:ann@example.org")
	}
	gms(s.dir, "user", "edit", "bob", "--group", "Fire, Main").exitsSaying(t, 0, "joined sip:g7@example.org")
	s.typed("member add g7 cy@example.org 1001").exitsSaying(t, 0, "sip:cy@example.org, sip:1001@example.org")
	s.typed("group list --member 1001").exitsSaying(t, 0, "sip:g7@example.org")
	s.typed("history g7").exitsSaying(t, 0, "REVISION")
	s.typed("member add g7 4.42079E+11").exitsSaying(t, 2, "digits may be lost")
	gms(s.dir, "group", "show", "Fire North").exitsSaying(t, 1, `no group is named "Fire North"`)
	gms(s.dir, "group", "show", "").exitsSaying(t, 2, "must be an ID")

	s.typed("group create g8 --name G7").exitsSaying(t, 0)
	s.typed("group delete g7").exitsSaying(t, 2, "sip:g7@example.org or sip:g8@example.org")
	gms(s.dir, "group", "edit", "g8", "--name", "Day Shift").exitsSaying(t, 0)
	gms(s.dir, "member", "add", "Day Shift", "bob").exitsSaying(t, 2, "sip:day-shift@example.org or sip:g8@example.org")
}

func TestCheckCommandSaysNoForAProfileOrASuspension(t *testing.T) {
	s := serverWithTwoShifts(t)
	const emergency = "check day-shift ann allow-MCPTT-emergency-call"
	s.typed(emergency).exitsSaying(t, 0, "Yes")
	s.typed("template edit responder --deny emergency-call").exitsSaying(t, 0)
	s.typed(emergency).exitsSaying(t, 1, "No:", "allow-emergency-group-call")
	s.typed(emergency+" --json").exitsSaying(t, 1, `"element": "allow-emergency-group-call"`)
	table := strings.Join(strings.Fields(s.typed("check day-shift ann").exitsSaying(t, 0).stdout), " ")
	if want := "allow-MCPTT-emergency-call no the user's profile forbids it: allow-emergency-group-call"; !strings.Contains(table, want) {
		t.Errorf("the table lacks %q: %s", want, table)
	}

	s.typed("user suspend anne").exitsSaying(t, 1, "nobody was suspended")
	suspension := s.typed("user suspend ann --reason stolen")
	s.typed("user list --suspended").exitsSaying(t, 0, "Ann Lee", "suspended")
	s.typed("user show ann").exitsSaying(t, 0, "suspended", "stolen")
	s.typed("check day-shift ann "+join).exitsSaying(t, 1, "No:", "suspended")
	s.typed("check day-shift ann").exitsSaying(t, 1, "No:", "suspended")
	s.undone(t, suspension)
	s.typed("check day-shift ann "+join).exitsSaying(t, 0, "Yes")

	const profile = "/xcap-root/org.3gpp.mcptt.user-profile/users/sip:ann@example.org/mcptt-user-profile-1.xml"
	derived := s.asAdmin().get(profile).is(t, 200)
	disabled := strings.Replace(derived.body, "Status>true", "Status>false", 1)
	s.asAdmin().do(http.MethodPut, profile, derived.header.Get("Content-Type"), strings.NewReader(disabled)).is(t, 201)
	s.typed("check day-shift ann").exitsSaying(t, 1, "No:", "Status is false")
}
