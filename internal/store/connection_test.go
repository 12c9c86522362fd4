package store

import (
	"context"
	"database/sql"
	"errors"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/mcx-gms/gms/internal/testenv"
	"github.com/mcx-gms/gms/migrations"
)

// patient returns a context that only a failing test outlasts.
func patient(t *testing.T) context.Context {
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	t.Cleanup(cancel)
	return ctx
}

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for ctx := patient(t); !holds(); time.Sleep(10 * time.Millisecond) {
		if ctx.Err() != nil {
			t.Fatalf("waited in vain until %s", what)
		}
	}
}

func writing(path, body string) func(Position) (Batch, error) {
	return func(head Position) (Batch, error) { return putting(head, path, "", body), nil }
}

func exportAll(ctx context.Context, s *Store) error {
	return s.ExportDocuments(ctx, func(Position) error { return nil }, func(string, string) error { return nil })
}

// fillPools leaves every pool with all the connections that it may have, each just used.
func fillPools(t *testing.T, s *Store) {
	t.Helper()
	for range 2 { // pgx checks a connection at its first reuse
		var taken []*sql.Conn
		for _, pool := range s.ListPools() {
			for range pool.Stats().MaxOpenConnections {
				conn, err := pool.Conn(t.Context())
				check(t, err)
				taken = append(taken, conn)
			}
		}
		for _, conn := range taken {
			check(t, conn.Close())
		}
	}
}

func usesEveryPool(t *testing.T, s *Store) {
	t.Helper()
	_, err := s.GetHead(t.Context())
	check(t, err)
	put(t, s, "after", "", "")
	check(t, s.RegisterReplica(t.Context(), "replica", "address", time.Minute))
}

func TestNoStepWaitsForEverOnASilentConnection(t *testing.T) {
	t.Parallel()
	update := func(ctx context.Context, s *Store) error { return s.CommitBatch(ctx, writing("a", "")) }
	failing := func(Position) (Batch, error) { return Batch{}, errors.New("no batch") }
	var together sync.WaitGroup // they only wait, so need no core each
	defer together.Wait()
	for name, c := range map[string]struct {
		after string
		use   func(context.Context, *Store) error
	}{
		"a read":       {"FROM head", func(ctx context.Context, s *Store) error { _, err := s.GetHead(ctx); return err }},
		"the lock":     {"FOR UPDATE", update},
		"a statement":  {"INSERT INTO changes", update},
		"a commit":     {"commit\x00", update},
		"a rollback":   {"rollback", func(ctx context.Context, s *Store) error { return s.CommitBatch(ctx, failing) }},
		"a lease":      {"DELETE FROM replicas", func(ctx context.Context, s *Store) error { return s.RemoveReplica(ctx, "replica") }},
		"an export":    {"ORDER BY path", exportAll},
		"the upgrades": {versionTable, func(ctx context.Context, s *Store) error { return s.migrate(ctx, migrations.Files) }},
	} {
		together.Go(func() {
			t.Run(name, func(t *testing.T) {
				r := newRelay(t, testenv.Postgres(t))
				s, ctx := r.open(t), patient(t)
				s.limits.query, s.limits.step, s.limits.migration = 4*time.Second, 4*time.Second, 4*time.Second
				r.spoilAfter(c.after, vanish)
				if err := c.use(ctx, s); err == nil || ctx.Err() != nil || !r.hasSpoiled() {
					t.Fatalf("got %v; the caller's own time: %v", err, ctx.Err())
				}
				s.limits = defaultLimits()
				usesEveryPool(t, s)
			})
		})
	}
}

func TestConnectionsThatWereCutCostNoRequest(t *testing.T) {
	t.Parallel()
	r := newRelay(t, testenv.Postgres(t))
	s := r.open(t)
	fillPools(t, s)
	r.spoilAll(cut)
	usesEveryPool(t, s)
}

func TestIdleConnectionsThatAFailoverLeftOpenCostNoRequest(t *testing.T) {
	t.Parallel()
	r := newRelay(t, testenv.Postgres(t))
	s := r.open(t)
	fillPools(t, s)
	r.spoilAll(vanish)
	time.Sleep(longIdle)
	usesEveryPool(t, s)
}

func TestACommitWhoseAnswerIsLostIsUnconfirmedAndNotRepeated(t *testing.T) {
	t.Parallel()
	r := newRelay(t, testenv.Postgres(t))
	s := r.open(t)
	r.spoilAfter("commit\x00", cut)
	if err := s.CommitBatch(t.Context(), writing("a", "")); !errors.Is(err, ErrUnconfirmed) {
		t.Errorf("got %v", err)
	}
	if next := put(t, s, "b", "", "").Log[0].Revision; next != 2 {
		t.Errorf("the next write has revision %d, want 2", next)
	}
}

func TestARefusalCountsOnlyIfTheLockHasLasted(t *testing.T) {
	t.Parallel()
	r := newRelay(t, testenv.Postgres(t))
	err := r.open(t).CommitBatch(t.Context(), func(Position) (Batch, error) { r.spoilAll(cut); return Batch{}, nil })
	if err == nil || errors.Is(err, ErrUnconfirmed) {
		t.Errorf("got %v", err)
	}
}

func TestAReplicaThatStallsWhileItSendsLosesTheLock(t *testing.T) {
	t.Parallel()
	databaseURL := testenv.Postgres(t)
	r := newRelay(t, databaseURL)
	stalled, other := r.open(t), openPostgres(t, databaseURL)
	other.limits.stall = time.Second

	r.spoilAfter("<large>", stall)
	outcome := make(chan error)
	go func() { outcome <- stalled.CommitBatch(t.Context(), writing("a", strings.Repeat("<large>", 1<<16))) }()
	eventually(t, "the replica stalls", r.hasSpoiled)
	if err := other.CommitBatch(t.Context(), writing("b", "")); err != nil {
		t.Errorf("another replica cannot write: %v", err)
	}
	r.spoilAll(cut)
	if err := <-outcome; err == nil || errors.Is(err, ErrUnconfirmed) {
		t.Errorf("the stalled write gives %v", err)
	}
}

func TestAListenerReplacesASilentConnection(t *testing.T) {
	t.Parallel()
	databaseURL := testenv.Postgres(t)
	r := newRelay(t, databaseURL)
	s := r.open(t)
	s.limits.query = 500 * time.Millisecond

	ctx, stop := context.WithCancel(patient(t))
	defer stop()
	wakes := 0
	s.ListenForCommits(ctx, func() {
		if wakes++; wakes == 1 {
			r.spoilAll(vanish)
		} else {
			stop()
		}
	})
	if wakes < 2 {
		t.Error("the listener never heard from the database again")
	}
}

func TestAStandbyIsNeverRead(t *testing.T) {
	t.Parallel()
	database := testenv.PrivateCluster(t)
	s := openPostgres(t, database.URL())
	database.Stop(t)
	database.StartAsStandby(t)
	if head, err := s.GetHead(t.Context()); err == nil || !strings.Contains(err.Error(), "standby") {
		t.Errorf("got %v, %v", head, err)
	}
}
