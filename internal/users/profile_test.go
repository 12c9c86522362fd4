package users_test

import (
	"maps"
	"slices"
	"strconv"
	"testing"

	"pgregory.net/rapid"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/configdoc"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/testenv/fixture"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xdm"
	"github.com/mcx-gms/gms/internal/xdm/configuration"
)

var (
	people = []string{fixture.ID("ann"), fixture.ID("bob"), fixture.ID("cy")}
	crews  = []string{fixture.ID("red"), fixture.ID("blue"), fixture.ID("listed")}
)

// profileETags returns the ETag of each profile that a call server reads at index 0, by path.
func profileETags(t *testing.T, s *fixture.Core) map[string]string {
	etags := map[string]string{}
	for _, user := range people {
		for _, kind := range configdoc.KindsOf(configdoc.ProfileClass) {
			ref := configuration.ProfileRef(kind, user)
			version, err := s.Documents.Read(t.Context(), xcap.Caller{Identity: callServer()}, ref)
			if !xdm.IsHidden(err) {
				fixture.Check(t, err)
			}
			etags[ref.Path()] = version.ETag
		}
	}
	return etags
}

func callServer() auth.Identity {
	return auth.Identity{IDs: []string{fixture.ID("calls")}, Roles: auth.Server, Scopes: auth.AllScopes}
}

// someChange makes one change of a kind that may alter a profile. Many are refused, which alters nothing.
func someChange(t *testing.T, draw *rapid.T, s *fixture.Core) error {
	ctx, admin, always := t.Context(), fixture.Admin(), xcap.Preconditions{}
	user, crew := rapid.SampledFrom(people).Draw(draw, "user"), rapid.SampledFrom(crews).Draw(draw, "crew")
	name := rapid.SampledFrom([]string{"", "One", "Two"}).Draw(draw, "name")
	var err error
	switch rapid.IntRange(0, 11).Draw(draw, "change") {
	case 0, 1:
		_, _, err = s.Groups.PutMember(ctx, admin, crew, always, client.Member{ID: user, MemberDetails: client.MemberDetails{Name: &name}})
	case 2:
		_, err = s.Groups.RemoveMember(ctx, admin, crew, always, user)
	case 3:
		services := rapid.SliceOfN(rapid.SampledFrom([]string{"mcptt", "mcvideo", "mcdata"}), 1, 3).Draw(draw, "services")
		_, err = s.Groups.Change(ctx, admin, crew, always, client.GroupChange{Name: &name, Services: services})
	case 4:
		disabled := []byte(rapid.SampledFrom([]string{"true", "null"}).Draw(draw, "disabled"))
		_, err = s.Groups.Change(ctx, admin, crew, always, client.GroupChange{Settings: client.Settings{"on-network-disabled": disabled}})
	case 5:
		s.PutLists(t, `<list name="crew"><entry uri="`+user+`"/></list><list name="unused"><entry uri="`+people[0]+`"/></list>`)
	case 6:
		_, err = s.Groups.Create(ctx, admin, client.NewGroup{ID: fixture.ID("patch"), Constituents: crews[1:]})
	case 7:
		err = s.Groups.Delete(ctx, admin, fixture.ID("patch"), always)
	case 8:
		template := rapid.SampledFrom([]string{"", "dispatcher"}).Draw(draw, "template")
		_, err = s.Users.Put(ctx, admin, user, always, client.UserChange{Name: &name, Template: &template, AddGroups: []string{crew}})
	case 9:
		_, err = s.Users.Remove(ctx, admin, user, always)
	case 10:
		rights := rapid.SliceOf(rapid.SampledFrom([]string{"send-data", "emergency-call", "create-groups"})).Draw(draw, "rights")
		_, err = s.Users.PutTemplate(ctx, admin, rapid.SampledFrom([]string{"responder", "dispatcher"}).Draw(draw, "template"), always, rights)
	case 11:
		_, _, err = s.Users.ChangeSite(ctx, admin, always, client.Addresses{KMSURL: "https://kms.example.org/" + name})
	}
	return err
}

func heard(t *testing.T, w *xdm.Watcher, paths map[string]string) map[string]string {
	events, err := w.Next(t.Context())
	fixture.Check(t, err)
	etags := map[string]string{}
	for _, e := range events {
		if _, isProfile := paths[e.Document]; isProfile {
			etags[e.Document] = e.ETag
		}
	}
	return etags
}

// The reader keeps its caches throughout, the writer's are as another replica's, and a third replica starts afresh at the end.
func TestWatchersAndSubscribersHearJustWhenAProfileChanges(t *testing.T) {
	dir := t.TempDir()
	writer, reader := fixture.Open(t, dir), fixture.Open(t, dir)
	writer.PutGroupOfList(t, "listed", "crew")
	_, err := writer.Users.Init(t.Context(), fixture.Admin(), "https://gms.example.org", client.Init{Domain: "example.org"})
	fixture.Check(t, err)
	for _, id := range crews[:2] {
		_, err = writer.Groups.Create(t.Context(), fixture.Admin(), client.NewGroup{ID: id})
		fixture.Check(t, err)
	}
	everyones, err := reader.Documents.Watch(t.Context(), callServer(), -1)
	fixture.Check(t, err)
	anns, err := reader.Documents.Watch(t.Context(), fixture.Caller(people[0]).Identity, -1)
	fixture.Check(t, err)
	feed, before, changes := reader.Documents.Follow(), profileETags(t, reader), 0

	rapid.Check(t, func(draw *rapid.T) {
		for step := range 5 {
			rests := dependenciesOf(t, reader, before)
			if err := someChange(t, draw, writer); err != nil && refusal.Of(err).IsOurFault() {
				t.Fatal(err)
			}
			after, changed, annsChanged := profileETags(t, reader), map[string]string{}, map[string]string{}
			for path, etag := range after {
				if etag != before[path] {
					changed[path] = etag
				}
				if etag != before[path] && xdm.RefOf(path).XUI == people[0] {
					annsChanged[path] = etag
				}
			}
			if want := profileETags(t, writer); !maps.Equal(after, want) {
				t.Fatalf("step %d: the replicas differ: %v and %v", step, after, want)
			}
			if got := heard(t, everyones, after); !maps.Equal(got, changed) {
				t.Fatalf("step %d: a call server heard of %v, but these changed: %v", step, got, changed)
			}
			if got := heard(t, anns, after); !maps.Equal(got, annsChanged) {
				t.Fatalf("step %d: the user heard of %v, but these changed: %v", step, got, annsChanged)
			}
			topics, _, err := feed.Next(t.Context(), true)
			fixture.Check(t, err)
			for path := range changed {
				if !slices.ContainsFunc(topics, func(topic string) bool { return topic != "" && slices.Contains(rests[path], topic) }) {
					t.Fatalf("step %d: a subscriber to %s would not be woken by %q", step, path, topics)
				}
			}
			before, changes = after, changes+len(changed)
		}
	})
	if fresh := profileETags(t, fixture.Open(t, dir)); !maps.Equal(fresh, before) || changes < 100 {
		t.Errorf("after %d changes of profiles, a new replica has %v, and the others %v", changes, fresh, before)
	}
}

// dependenciesOf returns the topics that a subscription to each path would wait for.
func dependenciesOf(t *testing.T, s *fixture.Core, paths map[string]string) map[string][]string {
	observer, err := s.Documents.Observe(t.Context())
	fixture.Check(t, err)
	topics := map[string][]string{}
	for path := range paths {
		var depends xdm.Dependencies
		_, err := observer.Look(xcap.Caller{Identity: callServer()}, xdm.RefOf(path), 1, &depends)
		fixture.Check(t, err)
		topics[path] = depends.Topics
	}
	return topics
}

func TestImportingPeopleWritesNoProfileAndNoRecord(t *testing.T) {
	s := fixture.Open(t, t.TempDir())
	_, err := s.Users.Init(t.Context(), fixture.Admin(), "https://gms.example.org", client.Init{Domain: "example.org"})
	fixture.Check(t, err)
	before := len(s.Export(t))
	var in client.Import
	for i := range 10_000 {
		in.Rows = append(in.Rows, client.Row{Group: "crew-" + strconv.Itoa(i%10), Member: "p" + strconv.Itoa(i), Template: "Responder"})
	}
	_, err = s.Importer.Import(t.Context(), fixture.Admin(), in)
	fixture.Check(t, err)
	if written := len(s.Export(t)) - before; written != 10 {
		t.Errorf("%d documents were written, want the ten groups", written)
	}
	last := "sip:p9999@example.org"
	_, err = s.Documents.Read(t.Context(), fixture.Caller(last), configuration.ProfileRef(configdoc.PTTProfile, last))
	fixture.Check(t, err)
}
