package keys_test

import (
	"encoding/json"
	"errors"
	"math/rand/v2"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/keys"
	"github.com/mcx-gms/gms/internal/keys/kms"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/testenv/fixture"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xdm"
)

const lifetime = 24 * time.Hour

// site is two replicas on one database and one data directory, with a clock that the test moves.
type site struct {
	t        *testing.T
	dir      string
	elapsed  atomic.Int64
	cores    []*fixture.Core
	services []*keys.Service
}

func newSite(t *testing.T) *site {
	t.Parallel()
	s := &site{t: t, dir: t.TempDir()}
	for range 2 {
		core := fixture.OpenWith(t, s.dir, xdm.Config{Now: s.now})
		s.cores, s.services = append(s.cores, core), append(s.services, s.serviceOn(core, s.dir))
	}
	return s
}

func (s *site) now() time.Time {
	return time.Date(2030, 1, 31, 8, 0, 0, 0, time.UTC).Add(time.Duration(s.elapsed.Load()))
}

// serviceOn returns a service that remembers nothing, as after a restart.
func (s *site) serviceOn(core *fixture.Core, dataDir string) *keys.Service {
	secret := keys.NewSecret(dataDir, core.Store)
	embedded := kms.NewEmbedded(kms.EmbeddedConfig{URI: "kms.example.org", Signer: fixture.ID("gms"), Seed: secret.KMSSeed, Now: s.now})
	return keys.NewService(core.Documents, core.Groups, core.Store, keys.Config{KMS: embedded, Secret: secret, Lifetime: lifetime})
}

func (s *site) newest(service *keys.Service, group string) client.Key {
	s.t.Helper()
	list, err := service.List(s.t.Context(), fixture.Admin(), fixture.ID(group))
	if err != nil || len(list.Keys) == 0 || list.Problem != "" {
		s.t.Fatalf("the keys are %+v, %v", list, err)
	}
	return list.Keys[0]
}

func (s *site) rotate(group string) client.Key {
	s.t.Helper()
	list, err := s.services[0].Rotate(s.t.Context(), fixture.Admin(), fixture.ID(group))
	fixture.Check(s.t, err)
	return list.Keys[0]
}

func (s *site) members(group string) (ids []string) {
	members, err := s.cores[0].Groups.EffectiveMembers(s.t.Context(), fixture.Admin(), fixture.ID(group))
	fixture.Check(s.t, err)
	for _, m := range members {
		ids = append(ids, m.ID)
	}
	return ids
}

// The model looks at the members after every step. A replica looks only now and then, and must still miss no leaver.
func TestAKeyIsReplacedJustWhenSomeoneHasLeft(t *testing.T) {
	s := newSite(t)
	core, ctx, admin, none := s.cores[0], t.Context(), fixture.Admin(), xcap.Preconditions{}
	core.PutLists(t, `<list name="crew"/>`)
	core.PutGroupOfList(t, "fire", "crew")
	core.PutGroup(t, "police")
	core.FormTemporary(t, "flood", fixture.ID("fire"), fixture.ID("police"))
	watched := []string{"fire", "flood"}
	last, left := map[string]string{}, map[string]bool{}
	for _, group := range watched {
		last[group] = s.rotate(group).ID
	}
	const steps = 300
	draw := rand.New(rand.NewPCG(24481, 19)).IntN
	replaced, kept := 0, 0
	for step := range steps {
		id, groupID := fixture.ID([]string{"ann", "bob", "cy"}[draw(3)]), fixture.ID([]string{"fire", "police"}[draw(2)])
		before := map[string][]string{"fire": s.members("fire"), "flood": s.members("flood")}
		s.elapsed.Add(int64(time.Second))
		var err error
		switch draw(10) {
		case 0, 1:
			_, _, err = core.Groups.PutMember(ctx, admin, groupID, none, client.Member{ID: id})
		case 2:
			_, _, err = core.Groups.PutMember(ctx, admin, groupID, none, client.Member{ID: id, MemberDetails: client.MemberDetails{Until: client.EndAt(s.now().Add(time.Minute))}})
		case 3:
			_, err = core.Groups.RemoveMember(ctx, admin, groupID, none, id)
		case 4:
			core.PutLists(t, `<list name="crew"><entry uri="`+id+`"/></list>`)
		case 5:
			_, err = core.Groups.Change(ctx, admin, groupID, none, client.GroupChange{Lists: []string{fixture.ListAddress("crew")}[:draw(2)]})
		case 6:
			_, err = core.Groups.Change(ctx, admin, groupID, none, client.GroupChange{Settings: client.Settings{"on-network-disabled": json.RawMessage([]string{"true", "null", "null"}[draw(3)])}})
		case 7:
			s.elapsed.Add(int64(40 * time.Second))
		case 8:
			_, err = core.Groups.Expire(ctx)
		case 9:
			if _, _, err := core.Activity.Undo(ctx, admin, core.Documents.Stats().Revision, false); err != nil && refusal.Of(err).IsOurFault() {
				t.Fatal(err)
			}
		}
		if !errors.Is(err, refusal.NotFound) {
			fixture.Check(t, err)
		}
		for _, name := range watched {
			now := s.members(name)
			left[name] = left[name] || slices.ContainsFunc(before[name], func(id string) bool { return !slices.Contains(now, id) })
			if draw(4) > 0 {
				continue
			}
			asked := append(slices.Clone(s.services), s.serviceOn(core, s.dir))
			key := s.newest(asked[draw(3)], name)
			if (key.ID != last[name]) != left[name] || left[name] && key.Cause != client.KeyMemberLeft {
				t.Fatalf("step %d: %s had the key %s, and now has %+v; someone has left: %t", step, name, last[name], key, left[name])
			}
			if other := s.newest(asked[draw(3)], name); other != key {
				t.Fatalf("step %d: one replica has %+v, and another %+v", step, key, other)
			}
			if left[name] {
				replaced++
			} else {
				kept++
			}
			last[name], left[name] = key.ID, false
		}
	}
	if replaced < 10 || kept < 10 {
		t.Errorf("the steps replaced %d keys and kept %d, which shows too little", replaced, kept)
	}
}

func TestEachCauseReplacesTheKeyOnEveryReplica(t *testing.T) {
	s := newSite(t)
	core, ctx, admin := s.cores[0], t.Context(), fixture.Admin()
	core.PutGroup(t, "fire", fixture.ID("ann"), fixture.ID("bob"))
	core.PutGroup(t, "police", fixture.ID("cy"))
	last := s.rotate("fire")
	suspend := func(user string) func() {
		return func() {
			_, err := core.Users.Suspend(ctx, admin, fixture.ID(user), "")
			fixture.Check(t, err)
		}
	}
	for i, step := range []struct {
		do   func()
		want client.KeyCause
	}{
		{suspend("cy"), ""},
		{func() { core.PutGroup(t, "fire", fixture.ID("ann"), fixture.ID("bob"), fixture.ID("cy")) }, ""},
		{suspend("bob"), client.KeyMemberSuspended},
		{func() { s.rotate("police") }, ""},
		{func() { fixture.Check(t, s.services[0].RotateAll(ctx, admin, client.Rotation{})) }, client.KeyRotated},
		{func() { s.elapsed.Add(int64(lifetime - time.Hour)) }, ""},
		{func() { s.elapsed.Add(int64(time.Hour)) }, client.KeyLifetime},
		{func() {
			fixture.Check(t, core.Groups.Delete(ctx, admin, fixture.ID("fire"), xcap.Preconditions{}))
			core.PutGroup(t, "fire", fixture.ID("ann"), fixture.ID("bob"), fixture.ID("cy"))
		}, client.KeyFirst},
	} {
		s.elapsed.Add(int64(time.Second))
		step.do()
		key := s.newest(s.services[1], "fire")
		if step.want == "" && key != last || step.want != "" && (key.Cause != step.want || key.ID == last.ID || !key.Activation.After(last.Activation)) {
			t.Errorf("step %d: after %+v came %+v, want the cause %q", i, last, key, step.want)
		}
		if other := s.newest(s.serviceOn(core, s.dir), "fire"); other != key {
			t.Errorf("step %d: one replica has %+v, and another %+v", i, key, other)
		}
		last = key
	}
}

func TestAKeyWhoseHistoryIsPrunedIsReplacedEverywhere(t *testing.T) {
	s := newSite(t)
	core := s.cores[0]
	core.PutGroup(t, "fire", fixture.ID("ann"))
	first := s.rotate("fire")
	core.PutGroup(t, "police")
	core.PutGroup(t, "ambulance")
	s.newest(s.services[0], "fire")
	fixture.Check(t, core.Store.PruneLog(t.Context(), s.now().Add(time.Hour)))
	key := s.newest(s.serviceOn(core, s.dir), "fire")
	if key.ID == first.ID || key.Cause != client.KeyUnverifiable || s.newest(s.services[0], "fire") != key {
		t.Errorf("after %+v came %+v", first, key)
	}
}

func TestAReplicaWithAnotherSecretMakesNoKeyUntilThatIsAdopted(t *testing.T) {
	s := newSite(t)
	s.cores[0].PutGroup(t, "fire", fixture.ID("ann"))
	first, stranger := s.rotate("fire"), s.serviceOn(s.cores[1], t.TempDir())
	list, err := stranger.List(t.Context(), fixture.Admin(), fixture.ID("fire"))
	if err != nil || !strings.Contains(list.Problem, keys.SecretFile) || len(list.Keys) != 1 {
		t.Fatalf("got %+v, %v", list, err)
	}
	fixture.Check(t, stranger.RotateAll(t.Context(), fixture.Admin(), client.Rotation{NewSecret: true}))
	if key := s.newest(stranger, "fire"); key.ID == first.ID {
		t.Error("the key of the lost secret is still current")
	}
	if list, err := s.services[0].List(t.Context(), fixture.Admin(), fixture.ID("fire")); err == nil && list.Problem == "" {
		t.Errorf("a replica with the old secret lists %+v", list)
	}
}

func TestActivationTimesAdvanceButStayNearTheClock(t *testing.T) {
	t.Parallel()
	s := &site{t: t, dir: t.TempDir()}
	core := fixture.Open(t, s.dir)
	s.services = []*keys.Service{s.serviceOn(core, s.dir)}
	core.PutGroup(t, "fire", fixture.ID("ann"))
	var last client.Key
	for range 5 {
		key := s.rotate("fire")
		if !key.Activation.After(last.Activation) || time.Until(key.Activation) > 2*time.Second {
			t.Errorf("after %v, the activation is %v at %v", last.Activation, key.Activation, time.Now())
		}
		last = key
	}
}
