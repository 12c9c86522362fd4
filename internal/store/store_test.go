package store

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/mcx-gms/gms/internal/testenv"
)

func TestMain(m *testing.M) { testenv.Main(m) }

// opener opens one database again and again, as replicas do.
type opener func() (*Store, error)

func (open opener) must(t *testing.T) *Store {
	t.Helper()
	s, err := open()
	check(t, err)
	t.Cleanup(func() { check(t, s.Close()) })
	return s
}

// onBoth runs a test of the suite on each backend.
func onBoth(t *testing.T, test func(t *testing.T, open opener)) {
	t.Run("sqlite", func(t *testing.T) {
		dir := t.TempDir() + "/a folder?#%41"
		test(t, func() (*Store, error) { return OpenSQLite(t.Context(), dir) })
	})
	t.Run("postgres", func(t *testing.T) {
		url := testenv.Postgres(t)
		test(t, func() (*Store, error) { return OpenPostgres(t.Context(), url) })
	})
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

var noon = time.Date(2030, 1, 31, 12, 0, 0, 0, time.UTC)

// putting returns the batch that writes one document after head.
func putting(head Position, path, groupID, body string) Batch {
	p := head.Next()
	return Batch{
		Log: []Edit{{
			Change: Change{Position: p, Path: path, GroupID: groupID, Kind: Created, By: "sip:joe@example.org", At: noon, Previous: head},
			Splice: Splice{Inserted: body},
		}},
		Put: []Document{{Entry: Entry{Path: path, XUI: "joe", GroupID: groupID, Position: p, Modified: noon, Size: len(body)}, Body: body}},
	}
}

func write(t *testing.T, s *Store, prepare func(head Position) Batch) (batch Batch) {
	t.Helper()
	check(t, s.CommitBatch(t.Context(), func(head Position) (Batch, error) { batch = prepare(head); return batch, nil }))
	return batch
}

func put(t *testing.T, s *Store, path, groupID, body string) Batch {
	t.Helper()
	return write(t, s, func(head Position) Batch { return putting(head, path, groupID, body) })
}

func TestDocumentsComeBackWholeFromAnotherConnection(t *testing.T) {
	onBoth(t, func(t *testing.T, open opener) {
		s, other := open.must(t), open.must(t)
		for i, body := range []string{"Пожарная часть №1", "\x00\xff'?$1\\\r\n", strings.Repeat("large ", 1<<20)} {
			want := put(t, s, "path"+strconv.Itoa(i), "group"+strconv.Itoa(i), body)
			byPath, err := other.GetDocument(t.Context(), Key{Path: want.Put[0].Path})
			check(t, err)
			byID, err := other.GetDocument(t.Context(), Key{GroupID: want.Put[0].GroupID})
			check(t, err)
			edits, err := other.ListEdits(t.Context(), byPath.Path, 0, 1)
			check(t, err)
			if byPath != want.Put[0] || byID != want.Put[0] || !reflect.DeepEqual(edits, want.Log) {
				t.Errorf("%.20q came back as %+v, %.20q", body, byPath.Entry, byPath.Body)
			}
		}
		if _, err := s.GetDocument(t.Context(), Key{Path: "PATH0"}); !errors.Is(err, ErrNotFound) {
			t.Errorf("a missing document gives %v", err)
		}
	})
}

func TestFailedBatchWritesNothing(t *testing.T) {
	onBoth(t, func(t *testing.T, open opener) {
		s := open.must(t)
		first := put(t, s, "a", "taken", "kept")
		put(t, s, "b", "other", "kept")
		before, err := s.GetHead(t.Context())
		check(t, err)
		err = s.CommitBatch(t.Context(), func(head Position) (Batch, error) {
			batch := putting(head, "c", first.Put[0].GroupID, "twin")
			batch.Delete = []string{"b"}
			return batch, nil
		})
		if err == nil {
			t.Fatal("two documents have one group ID")
		}
		_, err = s.GetDocument(t.Context(), Key{Path: "b"})
		check(t, err)
		if after, _ := s.GetHead(t.Context()); after != before {
			t.Errorf("the head moved from %v to %v", before, after)
		}
	})
}

func TestGroupIDMovesWithinOneBatch(t *testing.T) {
	onBoth(t, func(t *testing.T, open opener) {
		s := open.must(t)
		put(t, s, "old", "id", "")
		write(t, s, func(head Position) Batch {
			batch := putting(head, "new", "id", "")
			batch.Delete = []string{"old"}
			return batch
		})
		put(t, s, "list1", "", "")
		put(t, s, "list2", "", "")
		entries, err := s.ListTree(t.Context(), "joe")
		check(t, err)
		if len(entries) != 3 || entries[0].Path != "list1" || entries[2].Path != "new" || entries[2].GroupID != "id" {
			t.Errorf("the tree is %+v", entries)
		}
	})
}

func TestConcurrentUpdatesLoseNothingAndLeaveNoHole(t *testing.T) {
	onBoth(t, func(t *testing.T, open opener) {
		const writers, each = 8, 10
		replicas := []*Store{open.must(t), open.must(t)}
		put(t, replicas[0], "tally", "", "")
		var all sync.WaitGroup
		for i := range writers {
			s := replicas[i%2]
			all.Go(func() {
				for range each {
					if err := s.CommitBatch(t.Context(), func(head Position) (Batch, error) {
						d, err := s.GetDocument(t.Context(), Key{Path: "tally"})
						return putting(head, "tally", "", d.Body+"|"), err
					}); err != nil {
						t.Error(err)
					}
				}
			})
		}
		all.Wait()
		d, err := replicas[1].GetDocument(t.Context(), Key{Path: "tally"})
		check(t, err)
		changes, err := replicas[1].ListChangesSince(t.Context(), Position{}, 1000)
		check(t, err)
		if len(d.Body) != writers*each || len(changes) != writers*each+1 || changes[len(changes)-1].Revision != int64(len(changes)) {
			t.Errorf("%d of %d updates survived, in %d log rows", len(d.Body), writers*each, len(changes))
		}
	})
}

func TestSinceKnowsWhenAPositionIsNotInTheLog(t *testing.T) {
	onBoth(t, func(t *testing.T, open opener) {
		s := open.must(t)
		var log []Change
		for _, path := range []string{"a", "b", "c"} {
			log = append(log, put(t, s, path, "", "").Log[0].Change)
		}
		for from, want := range map[Position][]Change{{}: log[:2], log[0].Position: log[1:], log[2].Position: nil} {
			if got, err := s.ListChangesSince(t.Context(), from, 2); err != nil || !slices.Equal(got, want) {
				t.Errorf("since %v: got %v, %v; want %v", from, got, err, want)
			}
		}
		for _, from := range []Position{{2, "another"}, {4, log[2].Nonce}} {
			if _, err := s.ListChangesSince(t.Context(), from, 2); !errors.Is(err, ErrDiverged) {
				t.Errorf("since %v: got %v", from, err)
			}
		}
	})
}

func TestHoldersFollowChainsAndCycles(t *testing.T) {
	onBoth(t, func(t *testing.T, open opener) {
		s := open.must(t)
		write(t, s, func(head Position) Batch {
			batch := putting(head, "a", "", "")
			batch.Joined = []Membership{{"joe", "list"}, {"list", "loop"}, {"loop", "list"}, {"loop", "group"}, {"joe", "gone"}}
			for i := range 77 {
				batch.Joined = append(batch.Joined, Membership{"ann", fmt.Sprint("crowd", i)})
			}
			return batch
		})
		write(t, s, func(head Position) Batch {
			batch := putting(head, "a", "", "")
			batch.Left = []Membership{{"joe", "gone"}, {"ann", "crowd0"}}
			return batch
		})
		if got, err := s.ListHolders(t.Context(), []string{"nobody", "joe"}); err != nil || !slices.Equal(got, []string{"group", "list", "loop"}) {
			t.Errorf("got %v, %v", got, err)
		}
		if got, err := s.ListHolders(t.Context(), []string{"ann"}); err != nil || len(got) != 76 {
			t.Errorf("got %d holders, %v", len(got), err)
		}
	})
}

func TestHoldersComeWithThePositionAtWhichTheyHold(t *testing.T) {
	onBoth(t, func(t *testing.T, open opener) {
		s := open.must(t)
		var want Position
		// More rows than one statement takes.
		const crowd = 5000
		write(t, s, func(head Position) Batch {
			batch := putting(head, "a", "", "")
			for i := range crowd {
				batch.Joined = append(batch.Joined, Membership{"ann", fmt.Sprint(`"{crowd,\`, i)})
			}
			want = batch.Log[0].Position
			return batch
		})
		for member, count := range map[string]int{"ann": crowd, "nobody": 0} {
			holders, at, err := s.ListHoldersAt(t.Context(), []string{member})
			if err != nil || len(holders) != count || at != want || count > 0 && holders[0] != `"{crowd,\0` {
				t.Errorf("%s has %d holders at %v, %v; want %d at %v", member, len(holders), at, err, count, want)
			}
		}
	})
}

func TestReplicasMigrateTogether(t *testing.T) {
	onBoth(t, func(t *testing.T, open opener) {
		var all sync.WaitGroup
		for range 4 {
			all.Go(func() {
				s, err := open()
				if err == nil {
					err = s.Close()
				}
				if err != nil {
					t.Error(err)
				}
			})
		}
		all.Wait()
	})
}

func TestNewerDatabaseIsRefused(t *testing.T) {
	onBoth(t, func(t *testing.T, open opener) {
		_, err := open.must(t).writers.ExecContext(t.Context(), "INSERT INTO goose_db_version (version_id, is_applied) VALUES (9999, true)")
		check(t, err)
		if _, err := open(); err == nil || !strings.Contains(err.Error(), "run a newer gms") {
			t.Errorf("got %v", err)
		}
	})
}

func TestCommitsWaitForTheDisk(t *testing.T) {
	t.Run("sqlite", func(t *testing.T) {
		s := opener(func() (*Store, error) { return OpenSQLite(t.Context(), t.TempDir()) }).must(t)
		const full = 2
		var level int
		if err := s.writers.QueryRowContext(t.Context(), "PRAGMA synchronous").Scan(&level); err != nil || level != full {
			t.Errorf("synchronous is %d, %v", level, err)
		}
	})
	t.Run("postgres", func(t *testing.T) {
		url := testenv.Postgres(t)
		t.Setenv("PGOPTIONS", "-c synchronous_commit=off")
		s := opener(func() (*Store, error) { return OpenPostgres(t.Context(), url) }).must(t)
		tx, err := s.writers.BeginTx(t.Context(), nil)
		check(t, err)
		defer func() { check(t, tx.Rollback()) }()
		var before, after string
		check(t, tx.QueryRowContext(t.Context(), "SHOW synchronous_commit").Scan(&before))
		check(t, tx.QueryRowContext(t.Context(), s.lockHead).Scan(new(Position).fields()...))
		check(t, tx.QueryRowContext(t.Context(), "SHOW synchronous_commit").Scan(&after))
		if before != "off" || after != "on" {
			t.Errorf("synchronous_commit went from %s to %s", before, after)
		}
	})
}

func TestDifferenceIsSmallAndUndoes(t *testing.T) {
	text := rapid.StringOfN(rapid.RuneFrom([]rune("abé")), 0, 40, -1)
	rapid.Check(t, func(t *rapid.T) {
		start := strings.Repeat(text.Draw(t, "start"), rapid.IntRange(0, 200).Draw(t, "times"))
		removed, inserted := text.Draw(t, "removed"), text.Draw(t, "inserted")
		before, after := start+removed+start, start+inserted+start
		if s := Difference(before, after); (Splice{s.Start, s.Inserted, s.Removed}).Redo(after) != before || s.Redo(before) != after || len(s.Removed) > len(removed) || len(s.Inserted) > len(inserted) {
			t.Fatalf("got %+v", s)
		}
	})
}

func TestAPatchGivesTheSameBytesAsAPut(t *testing.T) {
	// A splice may start or end inside a character.
	text := rapid.StringOfN(rapid.RuneFrom([]rune("aéè€₭")), 0, 6, -1)
	onBoth(t, func(t *testing.T, open opener) {
		s, before := open.must(t), "<>"
		put(t, s, "a", "id", before)
		rapid.Check(t, func(rt *rapid.T) {
			after := "<" + text.Draw(rt, "text") + ">"
			want := write(t, s, func(head Position) Batch {
				batch := putting(head, "a", "id", after)
				batch.Put, batch.Patch = nil, []Patch{{batch.Put[0], Difference(before, after)}}
				return batch
			}).Patch[0].Document
			before = after
			if s.CommitBatch(t.Context(), func(head Position) (Batch, error) {
				batch := putting(head, "a", "id", after+"longer")
				batch.Put, batch.Patch = nil, []Patch{{Document: batch.Put[0]}}
				return batch, nil
			}) == nil {
				rt.Fatal("a patch for another body was applied")
			}
			if got, err := s.GetDocument(t.Context(), Key{Path: "a"}); err != nil || got != want {
				rt.Fatalf("got %+v, %v; want %+v", got, err, want)
			}
		})
	})
}

func TestTheLogIsMeasuredPagedAndPrunedToTombstones(t *testing.T) {
	onBoth(t, func(t *testing.T, open opener) {
		s, ctx := open.must(t), t.Context()
		var rows []Described
		for _, kind := range []Kind{Created, Changed, Deleted} {
			write(t, s, func(head Position) Batch {
				change := Change{Position: head.Next(), Path: "p", GroupID: "g", Kind: kind, By: "ann"}
				rows = append(rows, Described{Change: change, Description: Description{Users: []string{"joe"}, Outline: Outline{"said", true}}})
				return Batch{Log: []Edit{{Change: change, Splice: Splice{Removed: strings.Repeat("x", 3000), Inserted: "y"}}}}
			})
		}
		if edits, err := s.ListEdits(ctx, "p", 0, 3002); err != nil || len(edits) != 2 {
			t.Errorf("a page of 3,002 bytes has %d edits, %v", len(edits), err)
		}
		if extents, err := s.ListExtents(ctx, "p", 2, 9); err != nil || len(extents) != 1 || extents[0].RemovedBytes != 3000 || len(extents[0].Removed) != 0 {
			t.Errorf("the extents are %v, %v", extents, err)
		}
		if logged, err := s.MeasureLog(ctx, "ann", 1, 9); err != nil || logged != (Logged{2, 2 * (3001 + rowBytes), 3}) {
			t.Errorf("the log measures %v, %v", logged, err)
		}
		check(t, s.DescribeChanges(ctx, rows))
		if history, err := s.ListHistory(ctx, Key{GroupID: "g"}, 2, 9); err != nil || len(history) != 1 || history[0].Outline != (Outline{"said", true}) {
			t.Errorf("the history is %v, %v", history, err)
		}
		if names, err := s.ListPossibleLeavings(ctx, []string{"joe"}, 0); err != nil || len(names) != 1 || names[0].Name != "g" {
			t.Errorf("Joe may have left %v, %v", names, err)
		}
		put(t, s, "other", "other", "text")
		check(t, s.PruneLog(ctx, time.Now().Add(time.Hour)))
		if _, err := s.GetChange(ctx, 3); !errors.Is(err, ErrNotFound) {
			t.Errorf("the pruned deletion gives %v", err)
		}
		for id, want := range map[string]bool{"g": true, "other": true, "never": false} {
			if got, err := s.HasTrace(ctx, Key{GroupID: id}); err != nil || got != want {
				t.Errorf("a trace of %s: %v, %v", id, got, err)
			}
		}
	})
}

func TestANewDatabaseDoesNotCompileTheSearchForHolders(t *testing.T) {
	s := opener(func() (*Store, error) { return OpenPostgres(t.Context(), testenv.Postgres(t)) }).must(t)
	var members []string
	for i := range 32 {
		members = append(members, strconv.Itoa(i))
	}
	q := directHolders(members)[0]
	plan, err := one(t.Context(), s, ask("EXPLAIN "+q.text, q.args...), text)
	check(t, err)
	_, costs, _ := strings.Cut(plan, "(cost=")
	var toFirstRow, toLastRow float64
	_, err = fmt.Sscanf(strings.Replace(costs, "..", " ", 1), "%f %f", &toFirstRow, &toLastRow)
	check(t, err)
	const jitAboveCost = 100_000 // PostgreSQL's default
	if toLastRow > jitAboveCost {
		t.Errorf("the plan is %s", plan)
	}
}
