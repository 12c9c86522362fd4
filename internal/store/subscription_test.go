package store

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/mcx-gms/gms/internal/testenv"
)

func subscriptionOf(id string) Subscription {
	return Subscription{ID: id, Subscriber: "joe", Expires: noon, Request: 1, Ceiling: Reserve, Terms: []byte("é"), Progress: []byte("none")}
}

func withReplicas(t *testing.T, s *Store, replicas ...string) *Store {
	for _, replica := range replicas {
		check(t, s.RegisterReplica(t.Context(), replica, "address of "+replica, time.Hour))
	}
	return s
}

func claimed(t *testing.T, s *Store, replica string) []Subscription {
	t.Helper()
	found, err := s.ClaimSubscriptions(t.Context(), replica, 100)
	check(t, err)
	return found
}

func TestSubscriptionsOfADeadReplicaAreClaimedOnceAboveItsCeiling(t *testing.T) {
	onBoth(t, func(t *testing.T, open opener) {
		s := withReplicas(t, open.must(t), "live")
		for name, die := range map[string]func(){
			"lease ends": func() { check(t, s.RenewLease(t.Context(), "dying", -time.Second)) },
			"retires":    func() { check(t, s.RemoveReplica(t.Context(), "dying")) },
			"restarts":   func() { check(t, s.RegisterReplica(t.Context(), "reborn", "address of dying", time.Hour)) },
		} {
			check(t, withReplicas(t, s, "dying").CreateSubscription(t.Context(), "dying", subscriptionOf(name), 0))
			check(t, s.SaveProgress(t.Context(), "dying", []Subscription{{ID: name, Ceiling: 1007, Progress: []byte("saved")}}, nil))
			if check(t, s.RenewLease(t.Context(), "live", time.Hour)); len(claimed(t, s, "live")) != 0 {
				t.Fatal("a live replica's subscription was claimed")
			}
			die()
			got := claimed(t, s, "live")
			if len(got) != 1 || got[0].Ceiling != 1007+Reserve || string(got[0].Progress) != "saved" || string(got[0].Terms) != "é" || !got[0].Expires.Equal(noon) {
				t.Errorf("%s: claimed %+v", name, got)
			}
			if err := s.RenewLease(t.Context(), "dying", time.Hour); !errors.Is(err, ErrNotFound) {
				t.Errorf("%s: renewing gives %v", name, err)
			}
		}
	})
}

func TestRefreshMovesASubscriptionAndFencesItsLastReplica(t *testing.T) {
	onBoth(t, func(t *testing.T, open opener) {
		s, next := withReplicas(t, open.must(t), "a", "b"), subscriptionOf("id")
		check(t, s.CreateSubscription(t.Context(), "a", next, 0))
		next.Request = 2
		if _, moved, err := s.RefreshSubscription(t.Context(), "b", next, 1); err != nil || !moved {
			t.Fatalf("moved is %v, %v", moved, err)
		}
		if _, _, err := s.RefreshSubscription(t.Context(), "a", next, 1); !errors.Is(err, ErrNotFound) {
			t.Errorf("the same refresh again gives %v", err)
		}
		for _, want := range [][]Handover{{{"id", 2}}, nil} {
			if got, err := s.TakeHandovers(t.Context(), "a"); err != nil || !slices.Equal(got, want) {
				t.Errorf("the handovers are %v, %v; want %v", got, err, want)
			}
		}
		check(t, s.SaveProgress(t.Context(), "a", []Subscription{{ID: "id", Progress: []byte("late")}}, []Subscription{next}))
		check(t, s.SaveProgress(t.Context(), "b", nil, []Subscription{subscriptionOf("id")}))
		if got, err := s.GetSubscription(t.Context(), "id"); err != nil || string(got.Progress) != "none" {
			t.Errorf("got %+v, %v", got, err)
		}
		check(t, s.SaveProgress(t.Context(), "b", nil, []Subscription{next}))
		if _, err := s.GetSubscription(t.Context(), "id"); !errors.Is(err, ErrNotFound) {
			t.Errorf("after its end it gives %v", err)
		}
	})
}

func TestConcurrentSubscriptionsKeepToTheLimit(t *testing.T) {
	onBoth(t, func(t *testing.T, open opener) {
		s := withReplicas(t, open.must(t), "a")
		var all sync.WaitGroup
		var stored atomic.Int32
		for i := range 20 {
			all.Go(func() {
				if err := s.CreateSubscription(t.Context(), "a", subscriptionOf(fmt.Sprint(i)), 5); err == nil {
					stored.Add(1)
				} else if !errors.Is(err, ErrTooMany) {
					t.Error(err)
				}
			})
		}
		if all.Wait(); stored.Load() != 5 {
			t.Errorf("%d were stored", stored.Load())
		}
	})
}

func TestACommitWakesOtherReplicas(t *testing.T) {
	url := testenv.Postgres(t)
	open := opener(func() (*Store, error) { return OpenPostgres(t.Context(), url) })
	writer, listener, woken := open.must(t), open.must(t), make(chan struct{}, 2)
	ctx, stop := context.WithTimeout(t.Context(), time.Minute)
	defer stop()
	go func() {
		defer close(woken)
		listener.ListenForCommits(ctx, func() { woken <- struct{}{} })
	}()
	<-woken // it listens
	put(t, writer, "a", "", "")
	if _, ok := <-woken; !ok {
		t.Error("the listener was not woken")
	}
	stop()
	<-woken
}
