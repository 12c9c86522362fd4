package xdm_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/mcx-gms/gms/internal/testenv/fixture"
	"github.com/mcx-gms/gms/internal/xdm"
)

// rehearse gives the group "a" the member joe, and calls meanwhile before it commits.
func rehearse(t *testing.T, s *fixture.Core, outcome error, meanwhile func()) error {
	t.Helper()
	at, err := s.Documents.WritableTarget(fixture.Admin(), fixture.Home("a"))
	fixture.Check(t, err)
	return s.Documents.Rehearse(t.Context(), fixture.Admin(), false, func(draft *xdm.Transaction) error {
		fixture.Check(t, draft.Write(at, fixture.Replacing(fixture.GroupText("a", fixture.ID("joe")))))
		meanwhile()
		return outcome
	})
}

func lists(t *testing.T, s *fixture.Core, group, user string) bool {
	t.Helper()
	return strings.Contains(s.ReadGroup(t, group).Doc.String(), fixture.ID(user))
}

func TestOtherWritesGoOnDuringARehearsal(t *testing.T) {
	dir := t.TempDir()
	s, other := fixture.Open(t, dir), fixture.Open(t, dir)
	fixture.Check(t, rehearse(t, s, nil, func() {
		s.PutGroup(t, "b", fixture.ID("ann"))
		other.PutGroup(t, "c", fixture.ID("ann"))
	}))
	for _, replica := range []*fixture.Core{s, other} {
		if !lists(t, replica, "a", "joe") || !lists(t, replica, "b", "ann") || !lists(t, replica, "c", "ann") {
			t.Errorf("a write is missing from %v", replica.Export(t))
		}
	}
}

func TestARehearsalNeverOverwritesAWriteThatOvertookIt(t *testing.T) {
	for _, c := range []struct {
		name                 string
		exists, otherReplica bool
		outcome              error
	}{
		{name: "a creation"},
		{name: "a change", exists: true},
		{name: "a creation at another replica", otherReplica: true},
		{name: "a change at another replica", exists: true, otherReplica: true},
		{name: "a change that may end a refusal", exists: true, outcome: errors.New("refused")},
	} {
		t.Run(c.name, func(t *testing.T) {
			dir := t.TempDir()
			s := fixture.Open(t, dir)
			writer := s
			if c.otherReplica {
				writer = fixture.Open(t, dir)
			}
			if c.exists {
				s.PutGroup(t, "a")
			}
			err := rehearse(t, s, c.outcome, func() { writer.PutGroup(t, "a", fixture.ID("ann")) })
			if !errors.Is(err, xdm.ErrOvertaken) || !lists(t, s, "a", "ann") || lists(t, s, "a", "joe") {
				t.Errorf("the rehearsal gives %v, and leaves %v", err, s.Export(t))
			}
		})
	}
}

func TestARefusedRehearsalWritesNothing(t *testing.T) {
	s, refused := fixture.Open(t, t.TempDir()), errors.New("refused")
	if err := rehearse(t, s, refused, func() {}); !errors.Is(err, refused) || len(s.Export(t)) != 0 {
		t.Errorf("the rehearsal gives %v, and leaves %v", err, s.Export(t))
	}
}

func TestWorkThatStumblesOverAnotherWriteIsOvertaken(t *testing.T) {
	s := fixture.Open(t, t.TempDir())
	err := rehearse(t, s, nil, func() {
		s.PutGroup(t, "a", fixture.ID("ann"))
		panic("two reads of one document differed")
	})
	if !errors.Is(err, xdm.ErrOvertaken) || !lists(t, s, "a", "ann") {
		t.Errorf("the rehearsal gives %v, and leaves %v", err, s.Export(t))
	}
}
