package e2e

import (
	"strings"
	"testing"

	gmsapi "github.com/mcx-gms/gms/api/client"
)

func TestPeoplesRostersTakeTheirDomainAndFindTheirGroups(t *testing.T) {
	withServer(t, func(t *testing.T, s *server) {
		s.create(t, group{id: fire, name: "Lo\u0308schzug Nord", list: `<entry uri="` + userA + `"><rl:display-name>Zoe` + "\u0308" + `</rl:display-name></entry>`})
		writeFile(t, s.dir, "crew.csv", "Badge,Alias,Talkgroups\nuser-a,Zoë,\"Löschzug Nord, Command Post\"\n+44 20 7946 0000,Desk,Command Post\n")
		s.transfers(t, 1, []string{"import", "crew.csv"}, `the columns found are "Badge", "Alias", "Talkgroups"`)
		s.transfers(t, 1, []string{"import", "--column", "Badge=member", "crew.csv"}, "add --domain")
		s.transfers(t, 2, []string{"import", "--column", "Badge", "crew.csv"}, "--column")

		defer s.asAdmin().unchanged(t, byID(fire))(t)
		args := []string{"import", "--domain", domain, "--column", "Badge=member", "--prune", "crew.csv"}
		out := s.transfers(t, 0, args, `a row for each person, with member from "Badge"`)
		if !strings.HasPrefix(out.stdout, "Imported: 1 created, 0 changed, 1 unchanged. Members: 2 added, 0 updated, 0 removed.\n") {
			t.Errorf("the result does not open with its totals:\n%s", out.stdout)
		}
		s.asAdmin().get(byID("sip:command-post@"+domain)).hasMembers(t, userA, "tel:+442079460000").contains(t, ">Command Post<")
		s.transfers(t, 0, args, "Nothing to change")
	})
}

func TestLoadTakesTheServersDomain(t *testing.T) {
	t.Parallel()
	file := writeFile(t, t.TempDir(), "matrix.csv", "User,Fire,Police\nuser-a,x,\nuser-b,x,x\n")
	s := onSQLite(t).start(t, "--domain", domain, "--load", file)
	s.as(userA).get(byID(fire)).is(t, 200)
	s.asAdmin().get(byID(police)).hasMembers(t, userB)
	s.transfers(t, 0, []string{"import", "--prune", file}, "Nothing to change")
}

func TestPruneRemovesNobodyOnAGuess(t *testing.T) {
	t.Parallel()
	s := onSQLite(t).start(t, "--domain", domain)
	s.create(t, group{id: fire, list: entries(userA, userB, userC)})
	prune := func(code int, text string, words ...string) {
		t.Helper()
		s.transfers(t, code, []string{"import", "--prune", writeFile(t, s.dir, "crew.csv", text)}, words...)
	}
	isUnchanged := s.asAdmin().unchanged(t, byID(fire))
	prune(1, "group,member,deputy\nfire,user-a,user-b\n", `the column "deputy" is not read`)
	prune(1, "group,member\nfire,User-A\nfire,user-b\nfire,user-c\n", "would take the place of "+userA, "letter case")
	prune(1, "group,member\nfire,user-a@mcx.exmaple.org\nfire,user-b\nfire,user-c\n", "crew.csv:2: ", "would take the place of "+userA)
	prune(1, "group,member\nfire,user-a\nfire,user-b\nfire and police,user-c\n", "crew.csv:4: ")
	prune(0, "Talkgroup\nfire\n", "prunes none", "Nothing to change")
	isUnchanged(t)
	prune(0, "group,member\nfire,user-a\n", "2 removed", fire+" loses most of its members: 2 of 3")
}

func TestAMemberWhoMayBeNobodyDrawsAWarning(t *testing.T) {
	s := serverWithFireCrew(t)
	const slip = "sip:ann@mcx.exmaple.org"
	s.typed("member add "+fire+" "+slip+" "+userC).exitsSaying(t, 0, "one slip away from "+domain)
	s.asAdmin().put(byID(fire)+entryOf("sip:bo"), entries("sip:bo")).is(t, 201).hasHeader(t, "Warning", "may be nobody")
	if warnings := s.asAdmin().put(byID(fire)+entryOf("sip:cy@police.example.org"), entries("sip:cy@police.example.org")).is(t, 201).warnings(); warnings != "" {
		t.Errorf("a member of another organisation draws %s", warnings)
	}
	writeFile(t, s.dir, "crew.csv", "group,member\n"+police+",a@mcx.exampl.org\n"+police+",b@mcx.exampl.org\n")
	s.transfers(t, 0, []string{"import", "crew.csv"}, "crew.csv:2: warning: ", "one slip away", "2 times")
	s.typed("member add "+fire+" 4.42079E+11").exitsSaying(t, 2, "digits may be lost")
	if out := s.typed("member add "+fire+" 442079460000").exitsSaying(t, 2, "tel:+"); strings.Contains(out.stderr, "sip:442079460000") {
		t.Errorf("it advises an ID of nobody: %s", out.stderr)
	}
}

func TestAnImportMayBeHeldToItsPreview(t *testing.T) {
	s := serverWithFireCrew(t)
	c := gmsapi.New(s.url, s.asAdmin().token())
	in := gmsapi.Import{Rows: []gmsapi.Row{{Group: "Crew", Member: userA}}, Prune: true, DryRun: true}
	preview, err := c.Import(t.Context(), in)
	must(t, err)
	s.typed("member add "+fire+" "+userC).exitsSaying(t, 0)
	in.DryRun, in.Previewed = false, preview.Versions()
	if _, err := c.Import(t.Context(), in); err == nil || !strings.Contains(err.Error(), "no longer as previewed") {
		t.Errorf("got %v", err)
	}
	s.asAdmin().get(byID(fire)).hasMembers(t, userA, userB, userC)
}

func TestARostersTemplateColumnCountsOnceThereAreTemplates(t *testing.T) {
	t.Parallel()
	s := onSQLite(t).start(t, "--domain", domain)
	c := gmsapi.New(s.url, s.asAdmin().token())
	args := []string{"import", "--prune", writeFile(t, s.dir, "crew.csv", "User,Template,Fire,Police\nuser-a,Dispatcher,x,x\nuser-b,,x,\n")}
	s.transfers(t, 0, args, "the template column is ignored", "3 added")

	_, err := c.Init(t.Context(), gmsapi.Init{Domain: domain})
	must(t, err)
	s.transfers(t, 0, args, `template from "Template"`)
	for id, want := range map[string]string{userA: "dispatcher", userB: "responder"} {
		if user, err := c.User(t.Context(), id); err != nil || user.Template != want {
			t.Errorf("got %+v, %v; want the template %s", user, err, want)
		}
	}
	s.transfers(t, 0, args, "Nothing to change")

	writeFile(t, s.dir, "roles.csv", "group,member,Role\nFire,user-b,chief\n")
	s.transfers(t, 1, []string{"import", "--column", "Role=template", "roles.csv"}, "roles.csv:2", `no template "chief"`)
}
