package e2e

import "testing"

func TestAnUntilColumnCountsAfterInitOrWhenChosen(t *testing.T) {
	t.Parallel()
	s := onSQLite(t).start(t, "--domain", domain)
	imports := func(code int, rows string, flags []string, words ...string) {
		t.Helper()
		file := writeFile(t, s.dir, "crew.csv", "group,member,Expires\n"+rows)
		s.transfers(t, code, append([]string{"import", file}, flags...), words...)
	}
	const end = "2099-01-31T08:00:00Z"
	imports(0, "fire,user-a,01/02/2099\nfire,user-b,2020-01-31\nfire,user-b,"+end+"\n", nil, `"Expires" is ignored`, "2 added")
	imports(0, "fire,user-a,"+end+"\n", []string{"--column", "Expires=until"}, userA+" was a permanent member")
	imports(0, "fire,user-a,\n", nil, "Nothing to change")
	s.asAdmin().get(byID(fire)).contains(t, end)

	s.transfers(t, 0, []string{"export", "--csv", "out.csv"})
	imports(0, "fire,user-a,never\n", []string{"--column", "Expires=until"}, "1 updated")
	s.transfers(t, 0, []string{"import", "out.csv"}, "1 updated")
	s.asAdmin().get(byID(fire)).contains(t, end)

	s.transfers(t, 0, []string{"init", "--domain", domain})
	imports(1, "fire,user-a,01/02/2099\nfire,user-b,02/03/2099\n", nil, "reads two ways", "2 times")
	const lapsed = "fire,user-b,2020-01-31\nfire,user-c,2020-01-31\nfire,user-c,\npolice,user-c,2020-01-31\n"
	imports(0, lapsed, nil, "Nothing to change", "left out (3 times")
	imports(0, lapsed+"fire,user-a,\n", []string{"--prune"}, "0 created", "0 added", "removed "+userB)
	s.asAdmin().get(byID(fire)).hasMembers(t, userA)
}

func TestLintChecksEnds(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	writeFile(t, dir, "crew.csv", "group,member,until\nfire,ann,01/02/2099\nfire,bo,2020-01-31\n")
	gms(dir, "lint", "crew.csv").exitsSaying(t, 1, "crew.csv:2: ", "reads two ways", "crew.csv:3: warning: ", "1 file: 1 error, 1 warning")
	gms(dir, "lint", "--column", "until=ignore", "crew.csv").exitsSaying(t, 0, "0 errors, 0 warnings")
	lapsed := `<entry uri="` + userB + `" xmlns:e="https://github.com/mcx-gms/gms/groups/1.0" e:until="2020-01-31T08:00:00Z"/>`
	writeFile(t, dir, "fire.xml", group{id: fire, list: entries(userA) + lapsed, rules: rule("r", "", join)}.String())
	gms(dir, "lint", ".").exitsSaying(t, 0, userB+" ended at 2020-01-31 08:00 UTC", "reads two ways", "2 files: 0 errors, 3 warnings")
}
