package groups_test

import (
	"errors"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/groups"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/rules"
	"github.com/mcx-gms/gms/internal/testenv/fixture"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xdm"
)

// clockedCore is a server whose clock the test moves, with Ann in fire and Bob in police.
type clockedCore struct {
	*fixture.Core
	t       *testing.T
	dir     string
	elapsed atomic.Int64
}

var morning, evening = time.Date(2030, 1, 31, 8, 0, 0, 0, time.UTC), time.Date(2030, 1, 31, 20, 0, 0, 0, time.UTC)

func newClockedCore(t *testing.T) *clockedCore {
	t.Parallel()
	c := &clockedCore{t: t, dir: t.TempDir()}
	c.Core = c.anotherReplica()
	for group, member := range map[string]string{"fire": "ann", "police": "bob"} {
		_, err := c.Groups.Create(t.Context(), fixture.Admin(), client.NewGroup{ID: fixture.ID(group), GroupChange: client.GroupChange{Members: []client.Member{{ID: fixture.ID(member)}}}})
		fixture.Check(t, err)
	}
	return c
}

func (c *clockedCore) anotherReplica() *fixture.Core {
	return fixture.OpenWith(c.t, c.dir, xdm.Config{Now: func() time.Time { return morning.Add(time.Duration(c.elapsed.Load())) }})
}

func (c *clockedCore) setClock(to time.Time) { c.elapsed.Store(int64(to.Sub(morning))) }

func (c *clockedCore) putInFire(user string, details client.MemberDetails) (groups.Changed, error) {
	changed, _, err := c.Groups.PutMember(c.t.Context(), fixture.Admin(), fixture.ID("fire"), xcap.Preconditions{}, client.Member{ID: fixture.ID(user), MemberDetails: details})
	return changed, err
}

func (c *clockedCore) decides(group, user string, want rules.Reason) {
	c.t.Helper()
	p, err := c.Groups.Permissions(c.t.Context(), fixture.Admin(), fixture.ID(group), fixture.ID(user))
	fixture.Check(c.t, err)
	call := slices.IndexFunc(groupdoc.Actions, func(a rules.Action) bool { return a.Name == "allow-MCPTT-emergency-call" })
	if got := p.Decisions[call].Reason; got != want {
		c.t.Errorf("%s in %s: %s, want %s", user, group, got, want)
	}
}

func TestWhatHasEndedIsDeniedAtOnceAndRemovedOnce(t *testing.T) {
	c := newClockedCore(t)
	_, err := c.putInFire("eve", client.MemberDetails{Until: client.EndAt(evening)})
	fixture.Check(t, err)
	_, err = c.Groups.Create(t.Context(), fixture.Admin(), client.NewGroup{
		ID: fixture.ID("flood"), Constituents: []string{fixture.ID("fire"), fixture.ID("police")}, GroupChange: client.GroupChange{Until: client.EndAt(evening)},
	})
	fixture.Check(t, err)

	c.setClock(evening.Add(-time.Nanosecond))
	c.decides("flood", "eve", rules.Granted)
	c.decides("police", "bob", rules.Regrouped)
	if next, err := c.Groups.Expire(t.Context()); err != nil || !next.Equal(evening) {
		t.Errorf("the next end is %v, %v", next, err)
	}

	c.setClock(evening)
	c.decides("fire", "eve", rules.NotAMember)
	c.decides("flood", "ann", rules.NotAMember)
	c.decides("police", "bob", rules.Granted)
	if _, err := c.Groups.Get(t.Context(), fixture.Caller(fixture.ID("eve")).Identity, fixture.ID("fire")); !errors.Is(err, refusal.Forbidden) {
		t.Errorf("a former member's read gives %v", err)
	}

	var replicas sync.WaitGroup
	for _, replica := range []*fixture.Core{c.Core, c.anotherReplica(), c.anotherReplica()} {
		replicas.Go(func() {
			if _, err := replica.Groups.Expire(t.Context()); err != nil {
				t.Error(err)
			}
		})
	}
	replicas.Wait()
	page, err := c.Activity.Log(t.Context(), fixture.Admin(), client.ChangeQuery{By: groups.ServerAuthor, Limit: 10})
	if err != nil || len(page.Changes) != 1 {
		t.Errorf("the log has %+v, %v", page, err)
	}
	for _, d := range c.Export(t) {
		if strings.Contains(d.Body, "sip:eve@") || strings.Contains(d.Body, "flood") {
			t.Errorf("left over: %s", d.Body)
		}
	}
}

func TestAnEndStaysUntilItIsMovedOrCleared(t *testing.T) {
	c := newClockedCore(t)
	later := evening.Add(time.Hour)
	for _, step := range []struct {
		details client.MemberDetails
		want    time.Time
		warning string
	}{
		{client.MemberDetails{Until: client.EndAt(evening)}, evening, "was a permanent member"},
		{client.MemberDetails{Priority: new(7)}, evening, ""},
		{client.MemberDetails{Until: client.EndAt(later)}, later, ""},
		{client.MemberDetails{Until: client.NoEnd()}, time.Time{}, ""},
	} {
		changed, err := c.putInFire("ann", step.details)
		fixture.Check(t, err)
		warnings := strings.Join(changed.Warnings, "\n")
		if got := changed.Group.Members[0].Until(); !got.Equal(step.want) || !strings.Contains(warnings, step.warning) || step.warning == "" && warnings != "" {
			t.Errorf("after %+v the end is %v, with the warnings %q", step.details, got, warnings)
		}
	}
	if _, err := c.putInFire("ann", client.MemberDetails{Until: client.EndAt(morning)}); err == nil || !strings.Contains(err.Error(), "in the past") {
		t.Errorf("an end in the past gives %v", err)
	}
	if _, err := c.Groups.Change(t.Context(), fixture.Admin(), fixture.ID("fire"), xcap.Preconditions{}, client.GroupChange{Until: client.EndAt(evening)}); err == nil {
		t.Error("an ordinary group was given an end")
	}
}

func TestAMemberWhoIsAddedJustAfterItsEndStays(t *testing.T) {
	c := newClockedCore(t)
	_, err := c.putInFire("eve", client.MemberDetails{Until: client.EndAt(evening)})
	fixture.Check(t, err)
	c.setClock(evening)
	_, err = c.putInFire("eve", client.MemberDetails{})
	fixture.Check(t, err)
	_, err = c.Groups.Expire(t.Context())
	fixture.Check(t, err)
	c.decides("fire", "eve", rules.Granted)
}

func TestARestoreLeavesOutWhatHasEnded(t *testing.T) {
	c := newClockedCore(t)
	withEve, err := c.putInFire("eve", client.MemberDetails{Until: client.EndAt(evening)})
	fixture.Check(t, err)
	fixture.Check(t, c.Groups.Delete(t.Context(), fixture.Admin(), fixture.ID("fire"), xcap.Preconditions{}))
	c.setClock(evening)
	written, err := c.Documents.Restore(t.Context(), fixture.Admin(), groups.Ref(fixture.ID("fire")), withEve.Revision, xcap.Preconditions{})
	if err != nil || len(written.Warnings) != 1 || !strings.Contains(written.Warnings[0], "eve@example.org") {
		t.Fatalf("got %+v, %v", written, err)
	}
	c.decides("fire", "ann", rules.Granted)
	c.decides("fire", "eve", rules.NotAMember)
}

func TestACallServerHearsWhenTimeAloneChangesADecision(t *testing.T) {
	c := newClockedCore(t)
	shift := client.Conditions{Validity: []client.Period{{From: "2030-01-01T00:00:00Z", Until: evening.Format(time.RFC3339)}}}
	_, _, err := c.Groups.PutRule(t.Context(), fixture.Admin(), fixture.ID("fire"), xcap.Preconditions{}, client.Rule{ID: "shift", Conditions: shift})
	fixture.Check(t, err)
	c.FormTemporary(t, "flood", fixture.ID("fire"), fixture.ID("police"))
	watcher, err := c.Documents.Watch(t.Context(), auth.Identity{IDs: []string{fixture.ID("calls")}, Roles: auth.Server, Scopes: auth.GroupManagement}, -1)
	fixture.Check(t, err)
	if events, err := watcher.Next(t.Context()); err != nil || len(events) > 0 || !watcher.Until().Equal(evening) {
		t.Fatalf("at first: %+v, %v, until %v", events, err, watcher.Until())
	}
	c.setClock(evening)
	events, err := watcher.Next(t.Context())
	if err != nil || len(events) != 2 || events[0].Group != fixture.ID("fire") || events[1].Group != fixture.ID("flood") || !events[1].Decisions {
		t.Errorf("at the shift's end: %+v, %v", events, err)
	}
}
