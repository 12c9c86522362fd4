//go:build unix

package e2e

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math/rand/v2"
	"net/http"
	"os"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"
)

// By default each brief kind of fault strikes once. make soak asks for more, and so for long ones too.
func TestClientsSeeOneHistoryThroughFaults(t *testing.T) {
	t.Parallel()
	setting := func(name, otherwise string) int {
		n, err := strconv.Atoi(cmp.Or(os.Getenv(name), otherwise))
		must(t, err)
		return n
	}
	faults, seed := setting("GMS_TEST_SOAK_FAULTS", "0"), uint64(setting("GMS_TEST_SOAK_SEED", "24481"))
	flags := []string{"--kms-embedded", "--notify-interval", "100ms"}
	t.Run("sqlite", func(t *testing.T) { t.Parallel(); soak(t, soakSiteOnSQLite(t, flags...), 6, faults, seed) })
	t.Run("postgres", func(t *testing.T) {
		t.Parallel()
		// The race detector makes the work on keys many times slower, so one replica has it.
		site := soakSiteOnPostgres(t, []string{binary, plainBinary, plainBinary}, flags...)
		site.addStandby(t)
		soak(t, site, 9, faults, seed)
	})
}

// soakRun is a site under load. It goes in rounds, each with one fault and new
// cells, so that no cell's history is long or holds many writes in doubt.
type soakRun struct {
	*soakSite
	history soakHistory
	round   atomic.Int64
	exports atomic.Int64
}

const cellsPerRound = 2

func cellsOfRound(round int) [cellsPerRound]soakCell {
	return [...]soakCell{soakCell(2 * round), soakCell(2*round + 1)}
}

func soak(t *testing.T, site *soakSite, clients, faults int, seed uint64) {
	s, began := &soakRun{soakSite: site}, time.Now()
	site.tokenFlags = []string{"--ttl", "24h"} // a long soak outlasts the usual hour
	random := rand.New(rand.NewPCG(seed, 0))
	brief, long := s.faults(t)
	schedule := scheduleFaults(random, faults, brief, long)
	t.Logf("%d faults from the seed %d", len(schedule), seed)

	watchers := site.watchers(t)
	var watching []func(context.Context)
	for _, w := range watchers {
		watching = append(watching, w.follow)
	}
	stopWatchers := inBackground(t, watching...)

	founder := site.client(t, clients, site.replicas[0], &s.history)
	s.beginRound(t, founder, 0)
	leavers, subscribers := site.leavers(t), site.subscribers(t)
	stopLoad := inBackground(t, append(s.load(t, clients, seed),
		func(ctx context.Context) { s.auditExports(ctx, t) }, func(ctx context.Context) { leavers.work(ctx, t) })...)

	for i, fault := range schedule {
		victim := random.IntN(len(site.replicas))
		subscribers.followRound(t, site.replicas[victim], i)
		s.awaitService(t, site.replicas)
		t.Logf("fault %d, at %v, in cells %v, on replica %d: %s", i+1, time.Since(began).Round(time.Second), cellsOfRound(i), victim, fault.name)
		fault.inject(site.replicas[victim])
		s.awaitService(t, site.replicas)
		// These read every cell so far. A cell is left alone after its round, so a later look finds the same damage.
		if i < 50 || i%20 == 0 {
			s.awaitExport(t)
			site.indexEqualsDocuments(t)
		}
		if t.Failed() {
			t.FailNow()
		}
		s.beginRound(t, founder, i+1)
	}
	s.awaitEveryOutcome(t)
	leavers.awaitEveryWay(t)
	stopLoad()
	checked := s.checkHistory(t, clients)

	final := s.finalSnapshot(t)
	revisions := site.revisionsOfCells(t)
	events := watchers[0].heardExactly(t, revisions)
	for _, w := range watchers[1:] {
		if !slices.Equal(w.heardExactly(t, revisions), events) {
			t.Errorf("%s and %s heard different events", w.name, watchers[0].name)
		}
	}
	stopWatchers()
	eventsMatchHistory(t, events, &s.history)
	subscribers.haveThePresentState(t)

	counts := s.counts(schedule, watchers)
	counts["SIP subscriptions checked"], counts["NOTIFYs"] = len(subscribers.followed), int(subscribers.notified.Load())
	for i, way := range waysToRetireAKey {
		counts["keys retired by "+string(way)] = int(leavers.retired[i].Load())
	}
	t.Logf("%d faults in %v, of which porcupine took %v; %d revisions\n%s",
		len(schedule), time.Since(began).Round(time.Second), checked.Round(time.Millisecond), final.revision, tableOf(counts))
}

// load returns the loops of some clients, spread over the replicas.
func (s *soakRun) load(t *testing.T, clients int, seed uint64) (loops []func(context.Context)) {
	for i := range clients {
		c, choices := s.client(t, i, s.replicas[i%len(s.replicas)], &s.history), rand.New(rand.NewPCG(seed, uint64(i+1)))
		loops = append(loops, func(ctx context.Context) { c.work(ctx, choices, func() int { return int(s.round.Load()) }) })
	}
	return loops
}

// checkHistory follows the end of the load. It returns how long porcupine took.
func (s *soakRun) checkHistory(t *testing.T, clients int) time.Duration {
	t.Helper()
	s.readEverything(t, clients)
	began := time.Now()
	for _, operations := range s.history.byCell() {
		must(t, checkLinearizable(operations, os.TempDir()))
	}
	return time.Since(began)
}

// inBackground runs some loops until they are stopped or the test ends.
func inBackground(t *testing.T, loops ...func(context.Context)) (stop func()) {
	ctx, cancel := context.WithCancel(t.Context())
	var running sync.WaitGroup
	for _, loop := range loops {
		running.Go(func() { loop(ctx) })
	}
	stop = func() { cancel(); running.Wait() }
	t.Cleanup(stop)
	return stop
}

func (s *soakRun) beginRound(t *testing.T, founder *soakClient, round int) {
	t.Helper()
	for _, cell := range cellsOfRound(round) {
		founder.create(t, cell)
	}
	s.round.Store(int64(round))
}

// awaitService waits until each of some replicas has served reads and writes that were sent after this call.
func (s *soakRun) awaitService(t *testing.T, replicas []*soakReplica) {
	t.Helper()
	const enough = 5
	start, recent := time.Now(), s.history.fromNow()
	for _, r := range replicas {
		eventually(t, fmt.Sprintf("replica %d serves reads and writes", slices.Index(s.replicas, r)), func() bool {
			reads, writes := 0, 0
			for _, o := range recent() {
				switch {
				case o.replica != r || !o.succeeded() || o.sent.Before(start):
				case o.verb == soakRead:
					reads++
				default:
					writes++
				}
			}
			return min(reads, writes) >= enough
		})
	}
}

// auditExports looks for a half-done regroup in one snapshot after another, faults or no faults.
func (s *soakRun) auditExports(ctx context.Context, t *testing.T) {
	var ways []client
	for _, r := range s.replicas {
		ways = append(ways, s.entrance(r, 5*time.Second).asAdmin())
	}
	for turn := 0; ctx.Err() == nil; turn++ {
		pause := 100 * time.Millisecond
		if a := ways[turn%len(ways)].get("/api/v1/export"); a.err == nil && a.status == http.StatusOK {
			snapshot, err := parseSoakExport(a.body)
			if s.exports.Add(1); err != nil {
				t.Error(err)
			}
			pause = max(pause, time.Duration(len(snapshot.groups))*time.Millisecond/2)
		}
		time.Sleep(pause) // to leave the processor to the clients
	}
}

func (s *soakRun) awaitExport(t *testing.T) {
	t.Helper()
	before := s.exports.Load()
	if eventually(t, "an export is checked", func() bool { return s.exports.Load() > before }); t.Failed() {
		t.FailNow()
	}
}

// awaitEveryOutcome keeps the check from passing for want of anything to check.
func (s *soakRun) awaitEveryOutcome(t *testing.T) {
	t.Helper()
	for verb, statuses := range map[soakVerb][]int{
		soakRead: {200, 404}, soakRename: {200}, soakRenameIf: {200, 412}, soakPutEntry: {200, 201},
		soakRemove: {200, 404}, soakForm: {200, 403, 409}, soakTearDown: {200, 404},
	} {
		for _, status := range statuses {
			eventually(t, fmt.Sprintf("%q is answered with %d", verb, status), func() bool {
				return slices.ContainsFunc(s.history.all(), func(o soakOperation) bool { return o.verb == verb && o.status == status })
			})
		}
	}
}

// readEverything ends each cell's history with reads on every replica, to show what a later fault has lost.
func (s *soakRun) readEverything(t *testing.T, number int) {
	t.Helper()
	cells := s.history.byCell()
	for _, r := range s.replicas {
		c := s.client(t, number, r, &s.history)
		for cell := range cells {
			for document := range cellDocuments {
				eventually(t, "a last read is answered", func() bool {
					return c.perform(c.patient, soakRequest{verb: soakRead, cell: cell, document: document}).status != 0
				})
			}
		}
	}
}

// finalSnapshot holds the index against the documents, once no write is under way.
func (s *soakRun) finalSnapshot(t *testing.T) soakSnapshot {
	t.Helper()
	// A write whose client gave up may still be queued. One that changes nothing waits behind it.
	for _, r := range s.replicas {
		s.entrance(r, patience).asAdmin().delete(byID(fire)).is(t, http.StatusNotFound)
	}
	c := s.entrance(s.replicas[0], patience).asAdmin()
	final, err := parseSoakExport(insist(t, func() answer { return c.get("/api/v1/export") }).body)
	must(t, err)
	s.indexEqualsDocuments(t)
	for _, r := range s.replicas {
		for user := range cellUsers {
			final.searchEqualsDocuments(t, s.entrance(r, patience).asAdmin(), numbered(user))
		}
	}
	return final
}

func (s *soakRun) counts(schedule []soakFault, watchers []*soakWatcher) map[string]int {
	counts := map[string]int{
		"operations checked": len(s.history.all()), "operations that failed with no effect": s.history.leftOut,
		"snapshots exported and checked": int(s.exports.Load()),
	}
	for _, fault := range schedule {
		counts["fault: "+fault.name]++
	}
	for _, o := range s.history.all() {
		if o.doubt != "" {
			counts["writes in doubt: "+string(o.doubt)]++
		} else {
			counts[fmt.Sprintf("operation: %s, %d", o.verb, o.status)]++
		}
	}
	for _, w := range watchers {
		counts["watch streams"] += w.streams
	}
	return counts
}

func tableOf(counts map[string]int) string {
	var table strings.Builder
	for _, name := range slices.Sorted(maps.Keys(counts)) {
		fmt.Fprintf(&table, "%7d  %s\n", counts[name], name)
	}
	return table.String()
}
