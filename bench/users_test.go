package bench

import (
	"encoding/json"
	"flag"
	"fmt"
	"net/http"
	"strconv"
	"testing"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/demo"
)

var earlier = flag.String("earlier", "", "the `binary` of the release 7a731d8, for BenchmarkUsers and BenchmarkWatcher to compare with")

func profilePath(user string) string {
	return "/xcap-root/org.3gpp.mcptt.user-profile/users/" + user + "/mcptt-user-profile-0.xml"
}

const groupsOfAUser = 4

// crewID names one of a user's groups.
func crewID(set, user int) string {
	return fmt.Sprintf("sip:s%d-%d@mcx.example.org", set, user/groupSize)
}

// startWithUsers runs init, and imports people who are each in four groups of 20.
func startWithUsers(b *testing.B, people int) *server {
	gms := startGMS(b, durableDatabase(b))
	gms = gms.as(gms.tokenOf(b, demo.Owner, auth.Admin))
	gms.do(b, http.MethodPost, "/api/v1/init", "application/json", `{"domain": "mcx.example.org"}`)
	for set := range groupsOfAUser {
		var in client.Import
		for i := range people {
			in.Rows = append(in.Rows, client.Row{Group: crewID(set, i), Member: memberID(strconv.Itoa(i)), Name: "Some Name"})
		}
		body, err := json.Marshal(in)
		must(b, err)
		gms.do(b, http.MethodPost, "/api/v1/import", "application/json", string(body))
	}
	return gms
}

// BenchmarkUsers prints what derived profiles and the check for suspensions cost.
func BenchmarkUsers(b *testing.B) {
	small, large := startWithUsers(b, 10_000), startWithUsers(b, 100_000)
	fmt.Print(timesHeading)
	// Each read is the first of its user, and of that user's groups by this replica.
	replicas := [2]*server{large.anotherReplica(b), small.anotherReplica(b)}
	timeBoth(b, "a first read of a profile, 100,000 users", "10,000 users", 2, replicas, func(s *server, i int) func() {
		return func() { s.do(b, http.MethodGet, profilePath(memberID(strconv.Itoa(20*i))), "", "") }
	})

	derived, stored := memberID("1"), memberID("2")
	text := small.do(b, http.MethodGet, profilePath(stored), "", "")
	small.do(b, http.MethodPut, profilePath(stored), "application/vnd.3gpp.mcptt-user-profile+xml", text)
	reading := func(s *server, user, path, label string, target float64) contender {
		return contender{s.as(s.tokenOf(b, user, 0)), load{method: http.MethodGet, path: path}, user, target, label}
	}
	row(b, "GET of a derived profile", []contender{reading(small, derived, profilePath(derived), "", 0), reading(small, stored, profilePath(stored), "a stored one", 0.8)})

	if *earlier == "" {
		fmt.Print("\nTwo more rows need -earlier.\n")
		return
	}
	for i := range 100 {
		small.do(b, http.MethodPut, "/api/v1/users/"+memberID(strconv.Itoa(5000+i))+"/suspension", "application/json", "{}")
	}
	before := startProgram(b, *earlier, b.TempDir(), durableDatabase(b))
	pair := [2]*server{small.as(small.tokenOf(b, demo.Owner, 0)), before}
	for _, s := range []*server{small, before} {
		s.do(b, http.MethodPut, s.tree+"hundred", groupType, groupText("hundred", 0, 100))
		s.do(b, http.MethodPut, s.tree+"thousand", groupType, groupText("thousand", 0, 1000))
	}
	row(b, "GET of a group, with 100 users suspended", []contender{
		reading(small, derived, small.tree+"hundred", "", 0), reading(before, derived, before.tree+"hundred", "the earlier gms", 0.95),
	})
	timeBoth(b, "adding a member to 1,000", "the earlier gms", 1.2, pair, func(s *server, i int) func() {
		name := fmt.Sprint("new", i)
		return func() {
			s.do(b, http.MethodPut, s.tree+"thousand"+entryPath(name), elementType, entry(name, "responder"))
		}
	})
}
