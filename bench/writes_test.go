package bench

import (
	"encoding/json"
	"fmt"
	"net/http"
	"slices"
	"strconv"
	"sync"
	"testing"
	"time"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/demo"
)

// BenchmarkMembers adds and removes members of a group of 10,000, and of one of 100. The other kind of write is not timed, and keeps the size.
func BenchmarkMembers(b *testing.B) {
	const tolerated = 4
	gms := startGMS(b, durableDatabase(b))
	pair := [2]*server{gms.as(gms.token), gms.as(gms.token)}
	size := map[*server]int{pair[0]: 10_000, pair[1]: 100}
	for _, n := range size {
		gms.do(b, http.MethodPut, gms.tree+groupID(n), groupType, groupText(groupName(n), 0, n))
	}
	type write func(group int, user string)
	asJSON := func(group int, user string) string {
		return "/api/v1/groups/" + groupID(group) + "/members/" + memberID(user)
	}
	fmt.Print(timesHeading)
	for _, way := range []struct {
		name        string
		add, remove write
	}{
		{
			"XCAP",
			func(g int, user string) {
				gms.do(b, http.MethodPut, gms.tree+groupID(g)+entryPath(user), elementType, entry(user, "responder"))
			},
			func(g int, user string) { gms.do(b, http.MethodDelete, gms.tree+groupID(g)+entryPath(user), "", "") },
		},
		{
			"JSON",
			func(g int, user string) {
				gms.do(b, http.MethodPut, asJSON(g, user), "application/json", `{"priority": 3, "participantType": "responder"}`)
			},
			func(g int, user string) { gms.do(b, http.MethodDelete, asJSON(g, user), "", "") },
		},
	} {
		timeBoth(b, "adding a member to 10,000 over "+way.name, "100 members", tolerated, pair, func(s *server, i int) func() {
			user := strconv.Itoa(i % 100)
			way.remove(size[s], user)
			return func() { way.add(size[s], user) }
		})
		timeBoth(b, "removing a member of 10,000 over "+way.name, "100 members", tolerated, pair, func(s *server, i int) func() {
			user := way.name + strconv.Itoa(i)
			way.add(size[s], user)
			return func() { way.remove(size[s], user) }
		})
	}
}

// BenchmarkWriteDuringImport keeps one small write under way while a roster of 100,000 rows is imported, and reports its longest wait.
func BenchmarkWriteDuringImport(b *testing.B) {
	const rows, tolerated = 100_000, 1.0 / 3
	gms := startGMS(b, durableDatabase(b))
	admin := gms.as(gms.tokenOf(b, demo.Owner, auth.Admin))
	gms.do(b, http.MethodPut, gms.tree+"other", groupType, groupText("other", 0, 100))
	var imports, waits, shares []float64
	for round := range *rounds {
		var in client.Import
		for i := range rows {
			in.Rows = append(in.Rows, client.Row{Group: crewID(round, i), Member: memberID(strconv.Itoa(i)), Name: "Some Name"})
		}
		body, err := json.Marshal(in)
		must(b, err)

		var writer sync.WaitGroup
		longest, imported := 0.0, make(chan struct{})
		writer.Go(func() { longest = gms.longestWrite(b, imported) })
		admin.profiled(b, "import", func() {
			start := time.Now()
			admin.do(b, http.MethodPost, "/api/v1/import", "application/json", string(body))
			imports = append(imports, time.Since(start).Seconds())
			close(imported)
		})
		writer.Wait()
		waits, shares = append(waits, longest), append(shares, longest/imports[round])
	}
	fmt.Print(timesHeading)
	fmt.Printf("| the longest wait of a write | %.2f s | the import | %.2f s | %.2f (%.2f–%.2f) | at most a third | %s |\n",
		median(waits), median(imports), median(shares), slices.Min(shares), slices.Max(shares), verdict(b, median(shares) <= tolerated))
}

// longestWrite edits a member fifty times a second until it is told to stop, and returns the most seconds that one edit took.
func (s *server) longestWrite(b *testing.B, stop <-chan struct{}) (longest float64) {
	for {
		start := time.Now()
		status, _, err := s.try(b.Context(), http.MethodPut, s.tree+"other"+entryPath("1"), elementType, entry("1", strconv.Itoa(firstNumber())))
		if status != http.StatusOK {
			b.Errorf("a write gave %d, %v", status, err)
		}
		longest = max(longest, time.Since(start).Seconds())
		select {
		case <-stop:
			return longest
		case <-time.After(20 * time.Millisecond):
		}
	}
}
