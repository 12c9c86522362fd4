package groups_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/mcx-gms/gms/internal/groups"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/testenv/fixture"
	"github.com/mcx-gms/gms/internal/xcap"
)

func TestRestoreKeepsTheCurrentMarks(t *testing.T) {
	s, a := fixture.Open(t, t.TempDir()), groups.Ref(fixture.ID("a"))
	restore := func(ref xcap.Ref, revision int64) error {
		_, err := s.Documents.Restore(t.Context(), fixture.Admin(), ref, revision, xcap.Preconditions{})
		return err
	}
	s.PutGroup(t, "a", fixture.ID("joe"))    // 1
	s.PutGroup(t, "a", fixture.ID("ann"))    // 2
	s.FormTemporary(t, "t", fixture.ID("a")) // 3, and 4 marks a

	fixture.Check(t, restore(a, 1))
	if text := s.ReadGroup(t, "a").Doc.String(); !strings.Contains(text, "joe") || !strings.Contains(text, "on-network-regrouped") {
		t.Errorf("restored while regrouped, it is %s", text)
	}
	fixture.Check(t, s.Documents.Delete(t.Context(), xcap.Caller{Identity: fixture.Admin()}, groups.Ref(fixture.ID("t")), xcap.Preconditions{}))
	fixture.Check(t, s.Documents.Delete(t.Context(), fixture.Caller(fixture.Owner), a, xcap.Preconditions{}))
	fixture.Check(t, restore(a, 4))
	if text := s.ReadGroup(t, "a").Doc.String(); text != fixture.GroupText("a", fixture.ID("ann")) {
		t.Errorf("restored after its deletion, it is %s", text)
	}
	if err := restore(groups.Ref(fixture.ID("t")), 3); !errors.Is(err, refusal.Conflict) {
		t.Errorf("restoring the temporary group gives %v", err)
	}
	if err := restore(a, 3); !errors.Is(err, refusal.NotFound) {
		t.Errorf("restoring another group's revision gives %v", err)
	}
}
