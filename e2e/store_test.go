package e2e

import (
	"fmt"
	"slices"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/mcx-gms/gms/internal/testenv"
)

// writers returns the owner's client of two servers: two processes on
// PostgreSQL, and the same one twice on SQLite.
func (s *server) writers(t *testing.T) [2]client {
	t.Helper()
	other := s
	if s.databaseURL != "" {
		other = s.start(t)
	}
	return [2]client{s.as(owner), other.as(owner)}
}

// oneWins expects one answer with the first status and all others with the
// second, and returns the winner's index.
func oneWins(t *testing.T, answers []answer, won, lost int) int {
	t.Helper()
	winner := slices.IndexFunc(answers, func(a answer) bool { return a.status == won })
	if winner < 0 {
		t.Fatalf("no request got %d; the first got %+v", won, answers[0])
	}
	for i, a := range answers {
		if i != winner {
			a.is(t, lost)
		}
	}
	return winner
}

func TestConcurrentElementPUTsAllSurvive(t *testing.T) {
	withServer(t, func(t *testing.T, s *server) {
		address, writers := s.create(t, group{id: fire}), s.writers(t)
		var want []string
		etags := map[string]bool{}
		for i, a := range together(200, func(i int) answer {
			return writers[i%2].put(address+entryOf(numbered(i)), entries(numbered(i)))
		}) {
			etags[a.is(t, 201).etag()] = true
			want = append(want, numbered(i))
		}
		if len(etags) != 200 {
			t.Errorf("200 versions had %d ETags", len(etags))
		}
		slices.Sort(want)
		for _, reader := range writers {
			got := reader.get(address).members(t)
			if slices.Sort(got); !slices.Equal(got, want) {
				t.Errorf("the group has %d members, want the 200 that were put: %v", len(got), got)
			}
		}
	})
}

func TestOneOfManyRivalWritersWins(t *testing.T) {
	withServer(t, func(t *testing.T, s *server) {
		writers := s.writers(t)
		t.Run("the same If-Match", func(t *testing.T) {
			address := s.create(t, group{id: fire})
			etag := writers[0].get(address).is(t, 200).etag()
			winner := oneWins(t, together(32, func(i int) answer {
				return writers[i%2].with("If-Match", etag).put(address+entryOf(numbered(i)), entries(numbered(i)))
			}), 201, 412)
			writers[1].get(address).hasMembers(t, numbered(winner))
		})
		t.Run("the same new address", func(t *testing.T) {
			address := inTree(owner, "new.xml")
			winner := oneWins(t, together(32, func(i int) answer {
				return writers[i%2].with("If-None-Match", "*").put(address, group{id: numbered(i)}.String())
			}), 201, 412)
			writers[1].get(address).equals(t, group{id: numbered(winner)}.String())
		})
		t.Run("the same group ID", func(t *testing.T) {
			winner := oneWins(t, together(32, func(i int) answer {
				return writers[i%2].put(inTree(owner, fmt.Sprint(i)), group{id: police, list: entries(numbered(i))}.String())
			}), 201, 409)
			writers[1].get(byID(police)).hasMembers(t, numbered(winner))
		})
	})
}

func TestARemovedMemberIsRefusedByTheOtherReplicaAtOnce(t *testing.T) {
	t.Parallel()
	d := onPostgres(t)
	writer, reader := d.start(t), d.start(t)
	address := writer.create(t, group{id: fire, list: entries(userB) + external(writer.crewOf(owner))})
	writer.as(owner).put(listsOf(owner), resourceLists("")).is(t, 201)

	for _, entry := range []string{address + entryOf(userA), listsOf(owner) + `/~~/resource-lists/list/entry[@uri="` + userA + `"]`} {
		for range 20 {
			writer.as(owner).put(entry, entries(userA)).is(t, 201)
			etag := reader.as(userA).get(byID(fire)).is(t, 200).etag()
			writer.as(owner).delete(entry).is(t, 200)
			reader.as(userA).with("If-None-Match", etag).get(byID(fire)).is(t, 403)
		}
	}
	writer.as(owner).delete(address).is(t, 200)
	reader.as(owner).get(byID(fire)).is(t, 404)
}

func TestReplicasMayStartTogetherOnAnEmptyDatabase(t *testing.T) {
	t.Parallel()
	d := onPostgres(t)
	replicas := []*server{d.launch(t, "--demo"), d.launch(t, "--demo"), d.launch(t, "--demo"), d.launch(t, "--demo")}
	for _, s := range replicas {
		s.serving(t)
	}
	// They also made the signing key together: one token must suit them all.
	want := demoETags(t, replicas[0])
	for _, s := range replicas[1:] {
		if got := demoETags(t, s); got != want {
			t.Errorf("one replica has the ETags %s and another %s", want, got)
		}
	}
}

func TestEveryAcknowledgedWriteSurvivesAKillUnderLoad(t *testing.T) {
	withServer(t, func(t *testing.T, s *server) {
		address, writer := s.create(t, group{id: fire}), s.as(owner)
		var (
			next         atomic.Int64
			acknowledged [4][]string
			running      sync.WaitGroup
		)
		for w := range acknowledged {
			running.Go(func() {
				for {
					user := numbered(int(next.Add(1)))
					if writer.put(address+entryOf(user), entries(user)).status != 201 {
						return
					}
					acknowledged[w] = append(acknowledged[w], user)
				}
			})
		}
		eventually(t, "writes are flowing", func() bool { return next.Load() > 40 })
		s.kill(t)
		running.Wait()

		kept := s.start(t).as(owner).get(address).members(t)
		for _, user := range slices.Concat(acknowledged[:]...) {
			if !slices.Contains(kept, user) {
				t.Errorf("%s was acknowledged and is lost", user)
			}
		}
	})
}

func TestADatabaseThatIsDownGives503UntilItIsBack(t *testing.T) {
	t.Parallel()
	database := testenv.PrivateCluster(t)
	s := deploy(t, database.URL()).start(t)
	address, c := s.create(t, group{id: fire, list: entries(userA)}), s.as(owner)
	unchanged := c.unchanged(t, address)

	database.Stop(t)
	// Even a cached document is refused: another replica may have changed it.
	for _, a := range []answer{
		c.get(address),
		c.get(byID(police)),
		c.put(address+entryOf(userB), entries(userB)),
		c.delete(address),
		c.get(permissionsOf(fire, userA)),
	} {
		a.is(t, 503).hasHeader(t, "Retry-After", "").lacks(t, "127.0.0.1", "SQLSTATE")
	}
	s.anonymous().get("/readyz").is(t, 503)
	s.anonymous().get("/healthz").is(t, 200)

	database.Start(t)
	eventually(t, "the server is ready again", func() bool { return s.anonymous().get("/readyz").status == 200 })
	unchanged(t)
	c.put(address+entryOf(userB), entries(userB)).is(t, 201)
}
