package bench

import (
	"flag"
	"fmt"
	"net/http"
	"strconv"
	"strings"
	"sync"
	"testing"
)

var manyGroups = flag.Int("groups", 100_000, "the groups of the larger database in BenchmarkScale")

const (
	groupSize = 20
	stride    = groupSize / groupsOfAUser
)

func groupName(g int) string { return fmt.Sprint("g", g) }
func groupID(g int) string   { return "sip:" + groupName(g) + "@mcx.example.org" }

// BenchmarkScale holds a large database against one of 10,000 groups. Both servers have the default memory.
func BenchmarkScale(b *testing.B) {
	const fewGroups, tolerated = 10_000, 2
	large, small := startWithGroups(b, *manyGroups), startWithGroups(b, fewGroups)
	pair, size := [2]*server{large, small}, map[*server]int{large: *manyGroups, small: fewGroups}
	// Far enough apart that no request finds what another has cached.
	spread := func(s *server, i int) int { return i * (size[s] / samples) }
	name := func(work string) string { return fmt.Sprintf("%s, %d groups", work, *manyGroups) }

	fmt.Print(timesHeading)
	timeBoth(b, name("a cold read"), "10,000", tolerated, pair, func(s *server, i int) func() {
		g := spread(s, i)
		want := groupText(groupName(g), g*stride, groupSize)
		return func() {
			if got := s.do(b, http.MethodGet, s.tree+groupID(g), "", ""); got != want {
				b.Fatalf("group %d is %s", g, got)
			}
		}
	})
	timeBoth(b, name("adding a member, cold"), "10,000", tolerated, pair, func(s *server, i int) func() {
		g := spread(s, i) + 8
		user := strconv.Itoa((g + 10) * stride)
		return func() {
			s.do(b, http.MethodPut, s.tree+groupID(g)+entryPath(user), elementType, entry(user, "responder"))
		}
	})
	timeBoth(b, name("groups of this user"), "10,000", tolerated, pair, func(s *server, i int) func() {
		g := spread(s, i) + 20
		return func() {
			if got := s.do(b, http.MethodGet, "/api/v1/groups?member="+memberID(strconv.Itoa(g*stride)), "", ""); strings.Count(got, `"id"`) != groupsOfAUser {
				b.Fatalf("the user's groups are %s", got)
			}
		}
	})

	const allowed = 2*256 + 100
	readMoreThanFits(b, large)
	peak := large.peakMegabytes(b)
	fmt.Printf("\ngms started in %d ms, and in %d ms with 10,000 groups. Reading 30,000 groups with 10,000 tokens, it peaked at %.0f MB of %d: %s.\n\n",
		large.startUp.Milliseconds(), small.startUp.Milliseconds(), peak, allowed, verdict(b, peak <= allowed))
}

// startWithGroups starts gms on a database of n groups whose history has been pruned. gms writes the
// first group, and SQL copies its rows for the rest, which is many times quicker.
func startWithGroups(b *testing.B, n int) *server {
	gms := startGMS(b, durableDatabase(b))
	gms.do(b, http.MethodPut, gms.tree+groupID(0), groupType, groupText(groupName(0), 0, groupSize))
	gms.stop(b)
	head, tail, _ := strings.Cut(groupText("{group}", 0, 1), "\n      "+entry("0", "responder"))
	runSQL(b, gms.database, `
		INSERT INTO documents (path, xui, group_id, revision, nonce, modified, label, services, body)
		SELECT replace(path, ':g0@', ':g' || g || '@'), xui, replace(group_id, ':g0@', ':g' || g || '@'), g + 1, nonce, modified, label, services,
			convert_to(replace($1, '{group}', 'g' || g) ||
				(SELECT string_agg(replace($2, '{member}', (g * $5 + m)::text), '') FROM generate_series(0, $6 - 1) m) || $3, 'UTF8')
		FROM documents, generate_series(1, $4 - 1) g`, head, "\n      "+entry("{member}", "responder"), tail, n, stride, groupSize)
	runSQL(b, gms.database, fmt.Sprintf(`
		INSERT INTO memberships (member, holder) SELECT 'sip:member-' || g * %[2]d + m || '@mcx.example.org', 'sip:g' || g || '@mcx.example.org'
		FROM generate_series(1, %[1]d - 1) g, generate_series(0, %[3]d - 1) m;
		UPDATE changes SET revision = %[1]d, request = %[1]d;
		UPDATE head SET revision = %[1]d;
		ANALYZE;
		CHECKPOINT`, n, stride, groupSize))
	return gms.anotherReplica(b)
}

// readMoreThanFits reads several times what the cache can hold.
func readMoreThanFits(b *testing.B, gms *server) {
	const readers, tokens = 2, 10_000
	var all sync.WaitGroup
	for first := range readers {
		all.Go(func() {
			for user := first; user < tokens; user += readers {
				member := gms.as(gms.tokenOf(b, memberID(strconv.Itoa((10*user+3)*stride)), 0))
				for g := 10 * user; g < 10*user+3; g++ {
					if status, _, err := member.try(b.Context(), http.MethodGet, gms.tree+groupID(g), "", ""); status != http.StatusOK {
						b.Errorf("reading group %d gave %d, %v", g, status, err)
						return
					}
				}
			}
		})
	}
	all.Wait()
}
