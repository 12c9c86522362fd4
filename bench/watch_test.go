package bench

import (
	"bufio"
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"net/http"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/demo"
)

var backlog = flag.Int("revisions", 37_000, "the revisions that a watcher must catch up with")

// lastGroup is created after all the other changes, and every watcher may read it.
const lastGroup = "sip:last@mcx.example.org"

// BenchmarkWatcher has users without a role follow a log like the soak's from its start, each at a cold replica.
func BenchmarkWatcher(b *testing.B) {
	const target = 10
	if *earlier == "" {
		b.Skip("this needs -earlier")
	}
	before, now, withProfiles := startProgram(b, *earlier, b.TempDir(), durableDatabase(b)), startGMS(b, durableDatabase(b)), startGMS(b, durableDatabase(b))
	withProfiles.as(withProfiles.tokenOf(b, demo.Owner, auth.Admin)).do(b, http.MethodPost, "/api/v1/init", "application/json", `{"domain": "mcx.example.org"}`)
	revisions := map[*server]int{}
	for _, s := range []*server{before, now, withProfiles} {
		revisions[s] = s.as(s.tokenOf(b, demo.Owner, auth.Admin)).fillWithRegroups(b)
		s.stop(b)
	}

	fmt.Printf("\n| Revisions a second, of %d | gms | The earlier gms | Ratio | | gms with derived profiles | Ratio |\n|---|---|---|---|---|---|---|\n", *backlog)
	for _, w := range []watcher{
		{name: "the owner of every group", user: demo.Owner},
		{name: "the same, reconnecting after every 250 events", user: demo.Owner, stay: 250},
		{name: "a user who joins and leaves every group", user: memberID("0")},
		{name: "a user who is in none of them", user: memberID("outsider")},
	} {
		if !strings.Contains(w.name, *rowsRun) {
			continue
		}
		rate := func(program string, s *server, name string) float64 {
			replica := startProgram(b, program, s.dir, s.database)
			defer replica.stop(b)
			var took time.Duration
			replica.profiled(b, name+" "+w.name, func() { took = w.catchUp(b, replica) })
			return float64(revisions[s]) / took.Seconds()
		}
		fast, slow, deriving := rate(*program, now, "gms"), rate(*earlier, before, "earlier"), rate(*program, withProfiles, "init")
		fmt.Printf("| %s | %.0f | %.0f | %.1f | %s | %.0f | %.1f |\n", w.name, fast, slow, fast/slow, verdict(b, fast >= target*slow), deriving, deriving/slow)
	}
}

// fillWithRegroups writes the soak's mix of edits, regroups and tear-downs, and returns the last revision.
func (s *server) fillWithRegroups(b *testing.B) int {
	const cellsAtOnce = 4
	for round := 0; s.revision(b) < *backlog && !b.Failed(); round++ {
		var writers sync.WaitGroup
		for i := range cellsAtOnce {
			writers.Go(func() {
				if err := s.workOnCell(b, round*cellsAtOnce+i); err != nil {
					b.Error(err)
				}
			})
		}
		writers.Wait()
	}
	s.do(b, http.MethodPost, "/api/v1/groups", "application/json",
		fmt.Sprintf(`{"id": %q, "members": [{"id": %q}, {"id": %q}]}`, lastGroup, memberID("0"), memberID("outsider")))
	return s.revision(b)
}

// workOnCell creates three groups and sends them random writes. Two temporary groups compete for the middle one, so many are refused.
func (s *server) workOnCell(b *testing.B, cell int) error {
	const groups, users, writes = 3, 3, 200
	random := rand.New(rand.NewPCG(uint64(cell), 0))
	id := func(i int) string { return fmt.Sprintf("sip:cell-%d-%d@mcx.example.org", cell, i) }
	var failures error
	send := func(method, path, body string) {
		status, text, err := s.try(b.Context(), method, "/api/v1/groups"+path, "application/json", body)
		if err != nil || status > 299 && status != http.StatusForbidden && status != http.StatusNotFound && status != http.StatusConflict {
			failures = errors.Join(failures, fmt.Errorf("%s %s gave %d: %.200s", method, path, status, text), err)
		}
	}
	for i := range groups {
		send(http.MethodPost, "", fmt.Sprintf(`{"id": %q}`, id(i)))
	}
	for i := 0; i < writes && failures == nil; i++ {
		group, pair := "/"+id(random.IntN(groups)), random.IntN(groups-1)
		member, name := group+"/members/"+memberID(strconv.Itoa(random.IntN(users))), fmt.Sprintf(`{"name": "Name %d"}`, i)
		switch random.IntN(7) {
		case 0:
			send(http.MethodPost, "", fmt.Sprintf(`{"id": %q, "constituents": [%q, %q]}`, id(groups+pair), id(pair), id(pair+1)))
		case 1:
			send(http.MethodDelete, "/"+id(groups+pair), "")
		case 2:
			send(http.MethodPut, member, name)
		case 3:
			send(http.MethodDelete, member, "")
		default:
			send(http.MethodPatch, group, name)
		}
	}
	return failures
}

type watcher struct {
	name, user string
	// stay is the number of events after which it reconnects; 0 for never.
	stay int
}

// catchUp returns how long the watcher takes from the start of the log to the last group.
func (w watcher) catchUp(b *testing.B, s *server) time.Duration {
	token, start := s.tokenOf(b, w.user, 0), time.Now()
	for lastID, isDone := "0", false; !isDone; {
		request, err := http.NewRequestWithContext(b.Context(), http.MethodGet, "http://"+s.address+"/api/v1/watch?after="+lastID, nil)
		must(b, err)
		request.Header.Set("Authorization", "Bearer "+token)
		response, err := http.DefaultClient.Do(request)
		must(b, err)
		lines := bufio.NewScanner(response.Body)
		for heard := 0; !isDone && (w.stay == 0 || heard < w.stay); {
			if !lines.Scan() || lines.Text() == "event: reset" {
				b.Fatalf("after revision %s the stream has status %d, and gives %q, %v", lastID, response.StatusCode, lines.Text(), lines.Err())
			}
			if id, isID := strings.CutPrefix(lines.Text(), "id: "); isID {
				lastID = id
				heard++
			}
			isDone = strings.Contains(lines.Text(), lastGroup)
		}
		must(b, response.Body.Close())
	}
	return time.Since(start)
}
