package xdm

import (
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/groupdoc/groupedit"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/xcap"
)

func admin() auth.Identity {
	return auth.Identity{IDs: []string{groupID("admin")}, Roles: auth.Admin, Scopes: auth.AllScopes}
}

func formTemporary(t testing.TB, s *Server, name string, constituents ...string) {
	t.Helper()
	doc, err := groupedit.New(client.NewGroup{ID: groupID(name), Constituents: constituents})
	check(t, err)
	_, err = s.CreateGroup(t.Context(), admin(), "", doc)
	check(t, err)
}

func TestRestoreKeepsTheCurrentMarks(t *testing.T) {
	s, a := replica(t, t.TempDir()), GroupRef(groupID("a"))
	restore := func(ref xcap.Ref, revision int64) error {
		_, err := s.Restore(t.Context(), admin(), ref, revision, xcap.Preconditions{})
		return err
	}
	putGroup(t, s, "a", groupID("joe"))    // 1
	putGroup(t, s, "a", groupID("ann"))    // 2
	formTemporary(t, s, "t", groupID("a")) // 3, and 4 marks a

	check(t, restore(a, 1))
	if text := readGroup(t, s, "a").Doc.String(); !strings.Contains(text, "joe") || !strings.Contains(text, "on-network-regrouped") {
		t.Errorf("restored while regrouped, it is %s", text)
	}
	check(t, s.Delete(t.Context(), xcap.Caller{Identity: admin()}, GroupRef(groupID("t")), xcap.Preconditions{}))
	check(t, s.Delete(t.Context(), caller(owner), a, xcap.Preconditions{}))
	check(t, restore(a, 4))
	if text := readGroup(t, s, "a").Doc.String(); text != groupText("a", groupID("ann")) {
		t.Errorf("restored after its deletion, it is %s", text)
	}
	if err := restore(GroupRef(groupID("t")), 3); !errors.Is(err, refusal.Conflict) {
		t.Errorf("restoring the temporary group gives %v", err)
	}
	if err := restore(a, 3); !errors.Is(err, refusal.NotFound) {
		t.Errorf("restoring another group's revision gives %v", err)
	}
}

func TestPruningKeepsDocumentsAndTheVersionThatTheOldestChangeReplaced(t *testing.T) {
	s, a := replica(t, t.TempDir()), GroupRef(groupID("a"))
	now := time.Now()
	s.config.Now = func() time.Time { return now }
	putGroup(t, s, "b")
	putGroup(t, s, "a")
	putGroup(t, s, "a", groupID("joe"))
	now = now.Add(time.Hour)
	putGroup(t, s, "a", groupID("ann"))
	check(t, s.store.PruneLog(t.Context(), now.Add(time.Hour)))
	check(t, s.cache.flush(t.Context()))

	revisions, err := s.History(t.Context(), admin(), a, 0, 10)
	check(t, err)
	if len(revisions) != 1 || revisions[0].Summary != "added sip:ann@example.org; removed sip:joe@example.org" || revisions[0].By != owner {
		t.Errorf("the history is %+v", revisions)
	}
	if old, err := s.Revision(t.Context(), admin(), a, 3); err != nil || old.Doc.String() != groupText("a", groupID("joe")) {
		t.Errorf("revision 3 gives %v", err)
	}
	if _, err := s.Revision(t.Context(), admin(), a, 2); !errors.Is(err, refusal.NotFound) {
		t.Errorf("revision 2 gives %v", err)
	}
	if got := readGroup(t, s, "b").Doc.String(); got != groupText("b") {
		t.Errorf("a group with no history left is %s", got)
	}
	w, err := s.Watch(t.Context(), admin(), 1)
	check(t, err)
	if events := drain(t, w); len(events) != 1 || !events[0].Reset {
		t.Errorf("a watch from a pruned revision gives %v", events)
	}
}
