package xdm

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/reslist"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

func drain(t testing.TB, w *Watcher) (events []Event) {
	t.Helper()
	for {
		more, err := w.Next(t.Context())
		check(t, err)
		if events = append(events, more...); w.position == w.server.cache.at() {
			return events
		}
	}
}

func withListRight(text, conditions string) string {
	return strings.Replace(text, "</list>", `</list><ruleset xmlns="urn:ietf:params:xml:ns:common-policy"><rule id="r"><conditions>`+conditions+
		`</conditions><actions><on-network-allow-getting-member-list xmlns="urn:3gpp:ns:mcpttGroupInfo:1.0">true</on-network-allow-getting-member-list>`+
		`</actions></rule></ruleset>`, 1)
}

// randomWrite changes the groups a and b, the temporary group t, or the owner's lists. Many such writes are refused.
func randomWrite(t *rapid.T, s *Server) {
	who := caller(owner)
	who.Roles = auth.Regroup
	name := rapid.SampledFrom([]string{"a", "b"}).Draw(t, "group")
	member := groupID(rapid.SampledFrom([]string{"joe", "ann", "bob"}).Draw(t, "member"))
	lists := xcap.Ref{AUID: reslist.AUID, XUI: owner, Name: "index"}
	text := groupText(name, member, groupID(rapid.SampledFrom([]string{"x", "y"}).Draw(t, "other")))
	switch rapid.IntRange(0, 7).Draw(t, "write") {
	case 0:
		_ = s.Delete(t.Context(), who, rapid.SampledFrom([]xcap.Ref{home(name), home("t"), lists}).Draw(t, "deleted"), xcap.Preconditions{})
		return
	case 1, 2:
		_, _ = s.Write(t.Context(), who, lists, replacing(`<resource-lists xmlns="`+string(reslist.Namespace)+`"><list name="crew"><entry uri="`+member+`"/></list></resource-lists>`))
		return
	case 3:
		doc, _ := xmldoc.Parse(strings.Replace(groupText("t"), "<list></list>", `<on-network-temporary xmlns="`+string(groupdoc.InfoNamespace)+
			`"><constituent-MCPTT-group-IDs><constituent-MCPTT-group-ID>`+groupID(name)+`</constituent-MCPTT-group-ID></constituent-MCPTT-group-IDs></on-network-temporary>`, 1), xmldoc.Limits{})
		_, _ = s.Regroup(t.Context(), who.Identity, home("t"), doc, xcap.Preconditions{})
		return
	case 4, 5:
		text = strings.Replace(text, "</list>", `<external anchor="`+listAddress("crew")+`"/></list>`, 1)
	case 6:
		text = withListRight(text, "")
	}
	_, _ = s.Write(t.Context(), who, home(name), replacing(text))
}

func TestEventsKeepAReadersETagsAndReplayTheSame(t *testing.T) {
	dir, joe, heard := t.TempDir(), caller(groupID("joe")), 0
	s := replica(t, dir)
	views := func() map[string]string {
		etags := map[string]string{}
		for _, name := range []string{"a", "b", "t"} {
			if view, err := s.Read(t.Context(), joe, GroupRef(groupID(name))); err == nil {
				etags[groupID(name)] = view.ETag
			}
		}
		return etags
	}
	rapid.Check(t, func(rt *rapid.T) {
		live, err := s.Watch(t.Context(), joe.Identity, -1)
		check(t, err)
		start, known := live.Revision(), views()
		var events []Event
		for range 8 {
			randomWrite(rt, s)
			for _, e := range drain(t, live) {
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
		s.cache.past.flush()
		resumed, err := s.Watch(t.Context(), joe.Identity, start)
		check(t, err)
		if replayed := drain(t, resumed); !slices.Equal(replayed, events) {
			rt.Fatalf("the replay is %v, want %v", replayed, events)
		}
		heard += len(events)
	})
	if heard == 0 {
		t.Error("there were no events")
	}
}

func TestEndOfValidityIsAnEventEvenForOneWhoWasAway(t *testing.T) {
	s, joe := replica(t, t.TempDir()), caller(groupID("joe"))
	now := time.Date(2030, 1, 1, 0, 0, 0, 0, time.UTC)
	s.config.Now = func() time.Time { return now }
	_, err := s.Write(t.Context(), caller(owner), home("a"), replacing(withListRight(groupText("a", groupID("joe"), groupID("ann")),
		"<validity><from>2029-01-01T00:00:00Z</from><until>2031-01-01T00:00:00Z</until></validity>")))
	check(t, err)
	live, err := s.Watch(t.Context(), joe.Identity, -1)
	check(t, err)
	if events := drain(t, live); len(events) != 0 || !live.Until().Equal(now.AddDate(1, 0, 0)) {
		t.Fatalf("got %v, and the next boundary is %v", events, live.Until())
	}
	now = live.Until()
	resumed, err := s.Watch(t.Context(), joe.Identity, 1)
	check(t, err)
	view, err := s.Read(t.Context(), joe, home("a"))
	check(t, err)
	for _, w := range []*Watcher{live, resumed} {
		if events := drain(t, w); len(events) != 1 || events[0].ETag != view.ETag || strings.Contains(view.Doc.String(), "ann") {
			t.Errorf("got %v, want the ETag %s of a cut-down view", events, view.ETag)
		}
	}
}

func TestEveryVersionCanBeRebuiltFromTheLog(t *testing.T) {
	s := replica(t, t.TempDir())
	var versions []*document
	for i := range 300 {
		if i%100 == 50 {
			check(t, s.Delete(t.Context(), caller(owner), home("a"), xcap.Preconditions{}))
		}
		putGroup(t, s, "a", groupID(fmt.Sprint("m", i*i)))
		d, err := s.cache.find(t.Context(), key{path: home("a").Path()})
		check(t, err)
		versions = append(versions, d)
	}
	check(t, s.Delete(t.Context(), caller(owner), home("a"), xcap.Preconditions{}))
	for _, i := range []int{0, 1, 2, 299, 49, 50, 51, 200} {
		if got, err := s.cache.version(t.Context(), versions[i].Path, versions[i].Position); err != nil || got.text() != versions[i].text() {
			t.Errorf("version %d is %s, %v", i, got.text(), err)
		}
	}
}
