package xdm_test

import (
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
	"testing"

	"pgregory.net/rapid"

	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/store"
	"github.com/mcx-gms/gms/internal/testenv/fixture"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xdm"
)

func TestWritesInOneCommitShareTheQuota(t *testing.T) {
	s := fixture.OpenWith(t, t.TempDir(), xdm.Config{Quota: store.Size{Documents: 5}})
	var (
		writers sync.WaitGroup
		stored  atomic.Int32
	)
	for i := range 40 {
		writers.Go(func() {
			name := fmt.Sprint("g", i)
			if _, err := s.Documents.Write(t.Context(), fixture.Caller(fixture.Owner), fixture.Home(name), fixture.Replacing(fixture.GroupText(name))); err == nil {
				stored.Add(1)
			} else if !errors.Is(err, refusal.Conflict) {
				t.Error(err)
			}
		})
	}
	if writers.Wait(); stored.Load() != 5 {
		t.Errorf("%d documents were stored, want 5", stored.Load())
	}
}

func TestTheQuotaFollowsAnyWritesAtTwoReplicas(t *testing.T) {
	dir, config := t.TempDir(), xdm.Config{Quota: store.Size{Documents: 3, Bytes: 500}}
	replicas := []*fixture.Core{fixture.OpenWith(t, dir, config), fixture.OpenWith(t, dir, config)}
	sizes := map[string]int{}
	rapid.Check(t, func(r *rapid.T) {
		for range 3 {
			s, name := rapid.SampledFrom(replicas).Draw(r, "replica"), fmt.Sprint("g", rapid.IntRange(0, 4).Draw(r, "group"))
			members := make([]string, rapid.IntRange(0, 5).Draw(r, "members"))
			if len(members) == 0 && sizes[name] > 0 {
				fixture.Check(t, s.Documents.Delete(t.Context(), fixture.Caller(fixture.Owner), fixture.Home(name), xcap.Preconditions{}))
				delete(sizes, name)
				continue
			}
			for i := range members {
				members[i] = fixture.ID(fmt.Sprint("u", i))
			}
			text := fixture.GroupText(name, members...)
			documents, bytes := 1, len(text)
			for other, size := range sizes {
				if other != name {
					documents, bytes = documents+1, bytes+size
				}
			}
			_, err := s.Documents.Write(t.Context(), fixture.Caller(fixture.Owner), fixture.Home(name), fixture.Replacing(text))
			if fits := documents <= 3 && bytes <= 500; fits != (err == nil) {
				t.Fatalf("a write that makes %d documents of %d bytes gives %v", documents, bytes, err)
			} else if fits {
				sizes[name] = len(text)
			}
		}
	})
}
