package xdm

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"testing"

	"pgregory.net/rapid"

	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/store"
	"github.com/mcx-gms/gms/internal/xcap"
)

func TestFailedWriteLeavesNothingInItsBatch(t *testing.T) {
	s := replica(t, t.TempDir())
	var all sync.WaitGroup
	for i := range 30 {
		name := fmt.Sprint("g", i)
		all.Go(func() {
			_, err := s.transact(t.Context(), caller(owner).Identity, func(tx *transaction) error {
				err := tx.write(target{groupsUsage, home(name)}, replacing(groupText(name)))
				switch i % 3 {
				case 1:
					return errors.New("changed its mind")
				case 2:
					panic("a fault")
				}
				return err
			})
			if (err == nil) != (i%3 == 0) {
				t.Errorf("write %d gave %v", i, err)
			}
		})
	}
	all.Wait()
	for i := range 30 {
		if _, err := s.Read(t.Context(), caller(owner), home(fmt.Sprint("g", i))); errors.Is(err, refusal.NotFound) == (i%3 == 0) {
			t.Errorf("reading group %d gives %v", i, err)
		}
	}
	if head, err := s.store.GetHead(t.Context()); err != nil || head.Revision != 10 {
		t.Errorf("the head is %v, %v; want revision 10", head, err)
	}
}

func TestLogRecordsWhoWhenAndWhat(t *testing.T) {
	s := replica(t, t.TempDir())
	started := s.config.Now()
	versions := []string{"", groupText("a"), groupText("a", groupID("joe")), ""}
	putGroup(t, s, "a")
	if first, again := putGroup(t, s, "a", groupID("joe")), putGroup(t, s, "a", groupID("joe")); first != again {
		t.Errorf("the same bytes changed the ETag from %s to %s", first, again)
	}
	check(t, s.Delete(t.Context(), caller(owner), GroupRef(groupID("a")), xcap.Preconditions{}))

	edits, err := s.store.ListEdits(t.Context(), home("a").Path(), 0, 100, 100)
	check(t, err)
	slices.Reverse(edits)
	if len(edits) != 3 {
		t.Fatalf("the log is %+v", edits)
	}
	for i, kind := range []store.Kind{store.Created, store.Changed, store.Deleted} {
		e := edits[i]
		if e.Kind != kind || e.By != owner || e.GroupID != groupID("a") || e.At.UnixMilli() < started.UnixMilli() || e.Redo(versions[i]) != versions[i+1] {
			t.Errorf("row %d is %+v", i, e)
		}
	}
	if e := edits[1]; e.Removed != "" || len(e.Inserted) != len(versions[2])-len(versions[1]) || !strings.Contains(e.Inserted, "joe") {
		t.Errorf("adding a member logged %+v", e.Splice)
	}
}

func TestIndexFollowsTheDocuments(t *testing.T) {
	s := replica(t, t.TempDir())
	putGroup(t, s, "a", "SIP:joe@EXAMPLE.org", groupID("ann"))
	putGroup(t, s, "b", groupID("joe"))
	putGroup(t, s, "c", groupID("joe"), groupID("ann"))
	putGroup(t, s, "b", groupID("ann"))
	check(t, s.Delete(t.Context(), caller(owner), home("c"), xcap.Preconditions{}))
	for user, want := range map[string][]string{"joe": {groupID("a")}, "ann": {groupID("a"), groupID("b")}} {
		if got, err := s.store.ListHolders(t.Context(), []string{groupID(user)}); err != nil || !slices.Equal(got, want) {
			t.Errorf("%s is in %v, %v; want %v", user, got, err, want)
		}
	}
}

func TestExcessWritesAreRefusedAtOnceAndReadsGoOn(t *testing.T) {
	s := replica(t, t.TempDir())
	putGroup(t, s, "a")
	const excess = 10
	release, outcomes := make(chan struct{}), make(chan error)
	for range maxQueuedWrites + excess {
		go func() {
			_, err := s.transact(t.Context(), caller(owner).Identity, func(*transaction) error { <-release; return nil })
			outcomes <- err
		}()
	}
	for range excess {
		if err := <-outcomes; !errors.Is(err, refusal.Unavailable) {
			t.Errorf("a write over the limit gives %v", err)
		}
	}
	readGroup(t, s, "a")
	close(release)
	for range maxQueuedWrites {
		check(t, <-outcomes)
	}
}

func TestIndexAfterAnyEditsIsThatOfTheLastVersion(t *testing.T) {
	s, users := replica(t, t.TempDir()), []string{groupID("1"), groupID("2"), groupID("3"), groupID("4"), groupID("5")}
	rapid.Check(t, func(rt *rapid.T) {
		members := rapid.SliceOfDistinct(rapid.SampledFrom(users), rapid.ID).Draw(rt, "members")
		putGroup(t, s, "a", members...)
		for _, user := range users {
			if held, err := s.store.ListHolders(t.Context(), []string{user}); err != nil || len(held) == 1 != slices.Contains(members, user) {
				rt.Fatalf("%s is in %v, %v", user, held, err)
			}
		}
		if stored, err := s.store.GetGroup(t.Context(), groupID("a")); err != nil || stored.Body != groupText("a", members...) {
			rt.Fatalf("the store has %s, %v", stored.Body, err)
		}
	})
}
