package client_test

import (
	"context"
	"errors"
	"net/http"
	"testing"
	"time"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/testenv/fixture"
)

const (
	fire = "sip:fire@example.org"
	ann  = "sip:ann@example.org"
	join = "join-handling"
)

// mirrorOfFire returns a loaded mirror of a site on which Ann may join Fire.
func mirrorOfFire(t *testing.T, scopes auth.Scopes) (*site, *client.Mirror) {
	s := newSite(t, callServer(scopes))
	_, _, err := s.admin.CreateGroup(t.Context(), client.NewGroup{ID: fire, GroupChange: client.GroupChange{Members: []client.Member{{ID: ann}}}})
	must(t, err)
	m := s.startMirror(t)
	s.catchUp(t, m)
	return s, m
}

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	deadline := time.After(10 * time.Second)
	for tick := time.Tick(time.Millisecond); !holds(); {
		select {
		case <-tick:
		case <-deadline:
			t.Fatalf("never saw %s", what)
		}
	}
}

func expectJoin(t *testing.T, m *client.Mirror, user, reason string, age time.Duration) {
	t.Helper()
	if got, gotAge, err := m.Decide(fire, user, join); err != nil || got.Reason != reason || gotAge != age {
		t.Fatalf("got %q, %v old, %v; want %q, %v old", got.Reason, gotAge, err, reason, age)
	}
}

func TestMirrorNamesWhatIsWrongWithAQuestion(t *testing.T) {
	_, m := mirrorOfFire(t, auth.AllScopes)
	for _, c := range []struct {
		group, user, action string
		want                error
	}{
		{"sip:fire@EXAMPLE.org", "SIP:ann@Example.org", join, nil},
		{fixture.ID("none"), ann, join, client.ErrNotFound},
		{fire, ann, "fly", client.ErrBadRequest},
		{fire, "", join, client.ErrBadRequest},
	} {
		if got, _, err := m.Decide(c.group, c.user, c.action); !errors.Is(err, c.want) || got.Allowed != (c.want == nil) {
			t.Errorf("%v: got %+v, %v", c, got, err)
		}
	}
}

func TestMirrorDecidesAndAgesWhileItsTokenIsRefused(t *testing.T) {
	s, m := mirrorOfFire(t, auth.AllScopes)
	_, err := s.admin.PutMember(t.Context(), fire, ann, client.MemberDetails{Until: client.EndAt(s.now().Add(time.Hour))})
	must(t, err)
	s.catchUp(t, m)
	s.cut(http.StatusUnauthorized)
	eventually(t, "the refusal", func() bool { return errors.Is(m.Err(), client.ErrUnauthorized) })
	s.pass(time.Hour - 1)
	expectJoin(t, m, ann, "granted", time.Hour-1)
	s.pass(1)
	expectJoin(t, m, ann, "not-a-member", time.Hour)

	s.mend()
	eventually(t, "a fresh answer", func() bool {
		_, age, _ := m.Decide(fire, ann, join)
		return age == 0 && m.Err() == nil
	})
}

func TestMirrorKeepsAndAgesATableThatItCannotFetch(t *testing.T) {
	s, m := mirrorOfFire(t, auth.AllScopes)
	s.broken.Store(new("/groups/" + fire))
	s.pass(time.Minute)
	_, err := s.admin.RemoveMember(t.Context(), fire, ann)
	must(t, err)
	s.PutGroup(t, "ems", ann)
	eventually(t, "the other group, and the error", func() bool {
		_, _, err := m.Permissions(fixture.ID("ems"), ann)
		return err == nil && m.Err() != nil
	})
	expectJoin(t, m, ann, "granted", time.Minute)

	s.broken.Store(nil)
	s.catchUp(t, m)
	expectJoin(t, m, ann, "not-a-member", 0)
}

func TestMirrorWithoutTheConfigurationScopeHearsOfASuspendedUserWhoIsInNoGroup(t *testing.T) {
	s, m := mirrorOfFire(t, auth.GroupManagement)
	bob := fixture.ID("bob")
	_, _, err := s.admin.PutUser(t.Context(), bob, client.UserChange{Name: new("Bob")})
	must(t, err)
	_, _, err = s.admin.SuspendUser(t.Context(), bob, "")
	must(t, err)
	s.catchUp(t, m)
	expectJoin(t, m, bob, "suspended", 0)
}

func TestMirrorDoesNotGuessPastAHorizon(t *testing.T) {
	s, m := mirrorOfFire(t, auth.AllScopes)
	rule := client.Rule{ID: "shifts", Actions: map[string]bool{join: true}}
	for shift := range 40 {
		from := s.now().Add(time.Duration(2*shift+1) * time.Hour)
		rule.Conditions.Validity = append(rule.Conditions.Validity, client.Period{From: from.Format(time.RFC3339), Until: from.Add(time.Hour).Format(time.RFC3339)})
	}
	_, err := s.admin.PutRule(t.Context(), fire, rule)
	must(t, err)
	s.catchUp(t, m)
	s.cut(http.StatusBadGateway)
	s.pass(65*time.Hour - 1)
	s.compare(t, m, fire, ann)
	s.pass(1)
	if _, _, err := m.Decide(fire, ann, join); !errors.Is(err, client.ErrUndecided) {
		t.Fatalf("at the 65th boundary, got %v", err)
	}
	s.mend()
	eventually(t, "a newer table", func() bool {
		_, _, err := m.Decide(fire, ann, join)
		return err == nil
	})
	s.compare(t, m, fire, ann)
}

func TestMirrorLoadsAgainAfterADatabaseRestore(t *testing.T) {
	s, m := mirrorOfFire(t, auth.AllScopes)
	restored := newSite(t, callServer(auth.AllScopes))
	restored.PutGroup(t, "ems", ann)
	restored.PutGroup(t, "police", ann)
	s.replacement.Store(restored)
	s.door.CloseClientConnections()
	eventually(t, "the lost group go", func() bool {
		_, _, err := m.Decide(fire, ann, join)
		return errors.Is(err, client.ErrNotFound)
	})
	restored.catchUp(t, m)
	restored.compare(t, m, fixture.ID("ems"), ann)
	m.Close() // before the restored site closes
	s.door.Close()
}

func TestMirrorWithoutARoleSaysWhyItCannotLoad(t *testing.T) {
	m := newSite(t, fixture.Caller(ann).Identity).startMirror(t)
	eventually(t, "the refusal", func() bool { return m.Err() != nil })
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	if err := m.WaitFor(ended, 0); !errors.Is(err, client.ErrForbidden) {
		t.Errorf("waiting gave %v", err)
	}
	if _, _, err := m.Decide(fire, ann, join); !errors.Is(err, client.ErrUndecided) {
		t.Errorf("deciding gave %v", err)
	}
	m.Close()
	if m.WaitFor(t.Context(), 0) == nil {
		t.Error("a closed mirror that never loaded says that it has")
	}
}
