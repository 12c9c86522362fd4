package xdm_test

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/groups"
	"github.com/mcx-gms/gms/internal/reslist"
	"github.com/mcx-gms/gms/internal/server"
	"github.com/mcx-gms/gms/internal/testenv/fixture"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xdm"
)

func drain(t testing.TB, s *fixture.Core, w *xdm.Watcher) (events []xdm.Event) {
	t.Helper()
	for {
		more, err := w.Next(t.Context())
		fixture.Check(t, err)
		events = append(events, more...)
		if w.Revision() == s.Documents.Stats().Revision {
			return events
		}
	}
}

// randomWrite changes the groups a and b, the temporary group t, or the owner's lists. Many such writes are refused.
func randomWrite(t *rapid.T, s *fixture.Core) {
	who := fixture.Caller(fixture.Owner)
	who.Roles = auth.Regroup
	name := rapid.SampledFrom([]string{"a", "b"}).Draw(t, "group")
	member := fixture.ID(rapid.SampledFrom([]string{"joe", "ann", "bob"}).Draw(t, "member"))
	lists := xcap.Ref{AUID: reslist.AUID, XUI: fixture.Owner, Name: "index"}
	text := fixture.GroupText(name, member, fixture.ID(rapid.SampledFrom([]string{"x", "y"}).Draw(t, "other")))
	switch rapid.IntRange(0, 7).Draw(t, "write") {
	case 0:
		_ = s.Documents.Delete(t.Context(), who, rapid.SampledFrom([]xcap.Ref{fixture.Home(name), groups.Ref(fixture.ID("t")), lists}).Draw(t, "deleted"), xcap.Preconditions{})
		return
	case 1, 2:
		_, _ = s.Documents.Write(t.Context(), who, lists, fixture.Replacing(`<resource-lists xmlns="`+string(reslist.Namespace)+`"><list name="crew"><entry uri="`+member+`"/></list></resource-lists>`))
		return
	case 3:
		_, _ = s.Groups.Create(t.Context(), who.Identity, client.NewGroup{ID: fixture.ID("t"), Constituents: []string{fixture.ID(name)}})
		return
	case 4, 5:
		text = strings.Replace(text, "</list>", `<external anchor="`+fixture.ListAddress("crew")+`"/></list>`, 1)
	case 6:
		text = fixture.WithListRight(text, "")
	}
	_, _ = s.Documents.Write(t.Context(), who, fixture.Home(name), fixture.Replacing(text))
}

func TestEventsKeepAReadersETagsAndReplayTheSame(t *testing.T) {
	s, joe, heard := fixture.Open(t, t.TempDir()), fixture.Caller(fixture.ID("joe")), 0
	views := func() map[string]string {
		etags := map[string]string{}
		for _, name := range []string{"a", "b", "t"} {
			if view, err := s.Documents.Read(t.Context(), joe, groups.Ref(fixture.ID(name))); err == nil {
				etags[fixture.ID(name)] = view.ETag
			}
		}
		return etags
	}
	rapid.Check(t, func(rt *rapid.T) {
		live, err := s.Documents.Watch(t.Context(), joe.Identity, -1)
		fixture.Check(t, err)
		start, known := live.Revision(), views()
		var events []xdm.Event
		for range 8 {
			randomWrite(rt, s)
			for _, e := range drain(t, s, live) {
				if known[e.Group] == e.ETag || strings.Contains(e.Document, "owner") {
					rt.Fatalf("%+v says nothing new, or names the owner", e)
				}
				if events, known[e.Group] = append(events, e), e.ETag; e.ETag == "" {
					delete(known, e.Group)
				}
			}
			if want := views(); !maps.Equal(known, want) {
				rt.Fatalf("the events lead to %v, and reading to %v", known, want)
			}
		}
		// A new replica remembers no past version, and must rebuild each from the log.
		fresh, err := server.NewCore(t.Context(), s.Store, s.Documents.Config(), "")
		fixture.Check(t, err)
		defer fresh.Close()
		for _, documents := range []*xdm.Server{s.Documents, fresh.Documents} {
			resumed, err := documents.Watch(t.Context(), joe.Identity, start)
			fixture.Check(t, err)
			if replayed := drain(t, s, resumed); !slices.Equal(replayed, events) {
				rt.Fatalf("the replay is %v, want %v", replayed, events)
			}
		}
		heard += len(events)
	})
	if heard == 0 {
		t.Error("there were no events")
	}
}

// randomIncident adds to randomWrite what happens around a regroup: a temporary group of two in another user's tree, edits while it lasts, and ends.
func randomIncident(t *rapid.T, s *fixture.Core, users []string, now time.Time) {
	group, user := fixture.ID(rapid.SampledFrom([]string{"a", "b"}).Draw(t, "group")), rapid.SampledFrom(users).Draw(t, "user")
	var until client.End
	if rapid.Bool().Draw(t, "ends") {
		until = client.EndAt(now.Add(time.Minute))
	}
	switch rapid.IntRange(0, 6).Draw(t, "incident") {
	case 0:
		_, _ = s.Groups.Create(t.Context(), fixture.Admin(), client.NewGroup{
			ID: fixture.ID("t"), Owner: user, Constituents: []string{fixture.ID("a"), fixture.ID("b")}, GroupChange: client.GroupChange{Until: until},
		})
	case 1:
		_ = s.Documents.Delete(t.Context(), xcap.Caller{Identity: fixture.Admin()}, groups.Ref(fixture.ID("t")), xcap.Preconditions{})
	case 2:
		_, _, _ = s.Groups.PutMember(t.Context(), fixture.Admin(), group, xcap.Preconditions{}, client.Member{ID: user, MemberDetails: client.MemberDetails{Until: until}})
	case 3:
		_, _ = s.Groups.RemoveMember(t.Context(), fixture.Admin(), group, xcap.Preconditions{}, user)
	default:
		randomWrite(t, s)
	}
}

// A live watcher compares the versions around every change. One that is behind leaves out what its circle rules out.
func TestAWatcherThatIsBehindHearsWhatALiveOneHeard(t *testing.T) {
	now, heardOfRegroups := time.Date(2030, 1, 1, 0, 0, 0, 0, time.UTC), map[string]bool{}
	s := fixture.OpenWith(t, t.TempDir(), xdm.Config{Now: func() time.Time { return now }})
	users := []string{fixture.Owner, fixture.ID("joe"), fixture.ID("ann")}
	passAMinute := func() {
		now = now.Add(time.Minute)
		s.PutGroup(t, "clock", fixture.ID(fmt.Sprint(now.Unix()))) // a replay knows only the times that are in the log
	}
	rapid.Check(t, func(rt *rapid.T) {
		user := rapid.SampledFrom(users).Draw(rt, "watcher")
		live, err := s.Documents.Watch(t.Context(), fixture.Caller(user).Identity, -1)
		fixture.Check(t, err)
		var events []xdm.Event
		// heardAt holds how many events the live watcher had when it reached a revision.
		heardAt := map[int64]int{live.Revision(): 0}
		for range 20 {
			if rapid.IntRange(0, 4).Draw(rt, "step") == 0 {
				passAMinute()
			} else {
				randomIncident(rt, s, users, now)
			}
			events = append(events, drain(t, s, live)...)
			heardAt[live.Revision()] = len(events)
		}
		fresh, err := server.NewCore(t.Context(), s.Store, s.Documents.Config(), "")
		fixture.Check(t, err)
		defer fresh.Close()
		// A later start finds the circle that an earlier one has left, and an earlier start must not use a later one's.
		for _, after := range rapid.Permutation(slices.Sorted(maps.Keys(heardAt))).Draw(rt, "starts")[:min(4, len(heardAt))] {
			resumed, err := fresh.Documents.Watch(t.Context(), fixture.Caller(user).Identity, after)
			fixture.Check(t, err)
			if replayed, want := drain(t, s, resumed), events[heardAt[after]:]; !slices.Equal(replayed, want) {
				rt.Fatalf("after %d, the replay is %v, want %v", after, replayed, want)
			}
		}
		if slices.ContainsFunc(events, func(e xdm.Event) bool { return e.Group == fixture.ID("t") }) {
			heardOfRegroups[user] = true
		}
	})
	if len(heardOfRegroups) != len(users) {
		t.Errorf("only %v heard of a temporary group", heardOfRegroups)
	}
}

func TestEndOfValidityIsAnEventEvenForOneWhoWasAway(t *testing.T) {
	now := time.Date(2030, 1, 1, 0, 0, 0, 0, time.UTC)
	s := fixture.OpenWith(t, t.TempDir(), xdm.Config{Now: func() time.Time { return now }})
	joe := fixture.Caller(fixture.ID("joe"))
	_, err := s.Documents.Write(t.Context(), fixture.Caller(fixture.Owner), fixture.Home("a"), fixture.Replacing(fixture.WithListRight(fixture.GroupText("a", fixture.ID("joe"), fixture.ID("ann")),
		"<validity><from>2029-01-01T00:00:00Z</from><until>2031-01-01T00:00:00Z</until></validity>")))
	fixture.Check(t, err)
	live, err := s.Documents.Watch(t.Context(), joe.Identity, -1)
	fixture.Check(t, err)
	if events := drain(t, s, live); len(events) != 0 || !live.Until().Equal(now.AddDate(1, 0, 0)) {
		t.Fatalf("got %v, and the next boundary is %v", events, live.Until())
	}
	now = live.Until()
	resumed, err := s.Documents.Watch(t.Context(), joe.Identity, 1)
	fixture.Check(t, err)
	view, err := s.Documents.Read(t.Context(), joe, fixture.Home("a"))
	fixture.Check(t, err)
	for _, w := range []*xdm.Watcher{live, resumed} {
		if events := drain(t, s, w); len(events) != 1 || events[0].ETag != view.ETag || strings.Contains(view.Doc.String(), "ann") {
			t.Errorf("got %v, want the ETag %s of a cut-down view", events, view.ETag)
		}
	}
}

func TestAWatcherThatWasAwayHearsOfAnEndWhoseEntryIsGone(t *testing.T) {
	now := time.Date(2030, 1, 1, 0, 0, 0, 0, time.UTC)
	s, joe := fixture.OpenWith(t, t.TempDir(), xdm.Config{Now: func() time.Time { return now }}), fixture.ID("joe")
	s.PutGroup(t, "a")
	guest := client.Member{ID: joe, MemberDetails: client.MemberDetails{Until: client.EndAt(now.Add(time.Hour))}}
	_, _, err := s.Groups.PutMember(t.Context(), fixture.Admin(), fixture.ID("a"), xcap.Preconditions{}, guest)
	fixture.Check(t, err)
	now = now.Add(2 * time.Hour)
	s.PutGroup(t, "a")
	if events := replay(t, s, joe, 2); len(events) != 1 || events[0].Group != fixture.ID("a") || events[0].ETag != "" {
		t.Errorf("got %v, want the removal of the group", events)
	}
}
