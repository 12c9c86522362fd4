package e2e

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// crewRoster is as Excel saves it in Germany.
const crewRoster = "Crews, May;;;;\r\n;;;;\r\nMember;Group;Name;Priority;Group Name\r\n" +
	userA + ";" + fire + ";Zo\xeb ;7,0;Fire\r\n" +
	userB + ";" + fire + ";;;\r\n" +
	userC + ";" + police + ";Cy;1;Police\r\n"

// transfers runs a command against the server, and expects an exit code and some words.
func (s *server) transfers(t *testing.T, code int, args []string, words ...string) outcome {
	t.Helper()
	out := gms(s.dir, args...)
	if out.code != code {
		t.Fatalf("gms %v: got %+v, want exit %d", args, out, code)
	}
	answer{request: strings.Join(args, " "), body: out.stdout + out.stderr}.contains(t, words...)
	return out
}

func TestARosterBecomesGroupsAndTwiceChangesNothing(t *testing.T) {
	withServer(t, func(t *testing.T, s *server) {
		writeFile(t, s.dir, "crew.csv", crewRoster)
		s.transfers(t, 0, []string{"import", "--dry-run", "crew.csv"}, "created "+fire, "added "+userB, "nothing was written")
		s.asAdmin().get(byID(fire)).is(t, 404)

		if out := s.transfers(t, 0, []string{"import", "--owner", owner, "crew.csv"}, "2 created"); strings.Contains(out.stderr, "\r") {
			t.Errorf("progress went to a pipe: %q", out.stderr)
		}
		s.as(owner).get(inTree(owner, fire)).hasMembers(t, userA, userB)
		s.as(userA).get(byID(fire)).is(t, 200).contains(t, ">Zoë<", ">7<", ">Fire<")
		if !s.as(userA).permissions(t, fire, userA).Actions[join].Allowed {
			t.Error("a member of the roster may not join a call")
		}
		defer s.asAdmin().unchanged(t, byID(fire))(t)
		s.transfers(t, 0, []string{"import", "--prune", "crew.csv"}, "Nothing to change: 2 unchanged")
	})
}

func TestOnlyPruneRemovesAndOneCommandUndoesIt(t *testing.T) {
	withServer(t, func(t *testing.T, s *server) {
		s.transfers(t, 0, []string{"import", writeFile(t, s.dir, "crew.csv", crewRoster)})
		writeFile(t, s.dir, "short.csv", "group,member,priority\n"+fire+","+userA+",9\n")
		s.transfers(t, 0, []string{"import", "short.csv"}, "updated "+userA)
		before := s.asAdmin().get(byID(fire)).hasMembers(t, userA, userB).contains(t, "Zoë", ">9<")
		var history struct {
			Revisions []struct{ Revision json.Number }
		}
		must(t, json.Unmarshal([]byte(s.asAdmin().get("/api/v1/groups/"+fire+"/history").is(t, 200).body), &history))

		s.transfers(t, 0, []string{"import", "--prune", "--json", "short.csv"}, `"removed":["`+userB+`"]`)
		s.asAdmin().get(byID(police)).hasMembers(t, userC)
		s.transfers(t, 1, []string{"check", fire, userB, join}, "member")
		s.transfers(t, 0, []string{"restore", fire, history.Revisions[0].Revision.String()})
		s.asAdmin().get(byID(fire)).equals(t, before.body)
	})
}

func TestAnImportWithOneFaultWritesNothingAndListsThemAll(t *testing.T) {
	withServer(t, func(t *testing.T, s *server) {
		writeFile(t, s.dir, "crew.csv", crewRoster)
		writeFile(t, s.dir, "bad.xml", group{id: incident, list: entries(userA, userA)}.String())
		writeFile(t, s.dir, "bad.csv", "group,member,name\n"+fire+",Ann Lee\n"+police+","+userC+",Di\n")
		s.transfers(t, 1, []string{"import", "crew.csv", "bad.xml"}, "bad.xml:", "nothing was imported")
		s.transfers(t, 1, []string{"import", "crew.csv", "bad.csv"}, "bad.csv:2: ", "must be an ID", "bad.csv:3: ", "crew.csv:6")
		s.transfers(t, 1, []string{"import", "--json", "bad.csv", "bad.xml"}, `"source":"bad.csv:2"`, `"source":"bad.xml`)
		s.asAdmin().get(byID(fire)).is(t, 404)
		s.asAdmin().get(byID(police)).is(t, 404)
	})
}

func TestAnExportOfSQLiteImportsIntoPostgresByteForByte(t *testing.T) {
	t.Parallel()
	to, from, dir := onPostgres(t).start(t), onSQLite(t).start(t), t.TempDir()
	from.createConstituents(t)
	from.asAdmin().regroup(inTree(admin, "incident.xml"), temporary(incident, fire, police)).is(t, 200)
	from.as(userB).put(listsOf(userB), resourceLists(entries(userC))).is(t, 201)
	odd := inTree(userB, "..%2F..%2FCON")
	from.as(userB).put(odd, "\ufeff"+strings.ReplaceAll(group{id: numbered(1), list: external(from.crewOf(userB)), settings: "<!-- kept --><x:y a='1'/>"}.String(), "\n", "\r\n")).is(t, 201)

	from.transfers(t, 0, []string{"export", dir}, "5 documents")
	to.transfers(t, 0, []string{"import", dir}, "5 created")
	to.transfers(t, 0, []string{"import", dir}, "5 unchanged")
	loaded := onSQLite(t).start(t, "--load", dir)
	for _, address := range []string{inTree(owner, fire), inTree(owner, police), inTree(admin, "incident.xml"), listsOf(userB), odd} {
		want := from.asAdmin().get(address).is(t, 200).body
		to.asAdmin().get(address).equals(t, want)
		loaded.asAdmin().get(address).equals(t, want)
	}
	to.as(userC).permissions(t, incident, userC).grants(t, join, "all")
	if !to.asAdmin().permissions(t, numbered(1), userC).Member {
		t.Error("the external list gives no member")
	}
}

func TestAnExportedRosterImportsBackTheSame(t *testing.T) {
	t.Parallel()
	from, to := onSQLite(t).start(t, "--demo"), onSQLite(t).start(t)
	from.createConstituents(t)
	from.asAdmin().regroup(inTree(admin, "incident.xml"), temporary(incident, fire, police)).is(t, 200)
	from.create(t, group{id: numbered(1), name: "=1+1"})
	from.create(t, group{id: numbered(2), list: `<entry uri="` + userA + `"><rl:display-name> '@Ann </rl:display-name></entry>`})

	first, second := filepath.Join(from.dir, "out", "roster.csv"), filepath.Join(to.dir, "again.csv")
	from.transfers(t, 0, []string{"export", "--csv", "out"})
	from.transfers(t, 0, []string{"import", "--prune", first}, "Nothing to change")
	to.transfers(t, 0, []string{"import", first}, "10 created")
	to.transfers(t, 0, []string{"export", "--csv", second})
	want, err := os.ReadFile(first)
	must(t, err)
	got, err := os.ReadFile(second)
	must(t, err)
	answer{request: "the roster", status: 200, body: string(got)}.equals(t, string(want)).contains(t, ",'=1+1,").lacks(t, incident)
}
