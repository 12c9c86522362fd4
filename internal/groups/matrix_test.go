package groups_test

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/testenv/fixture"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

func TestMatrixHasEveryMemberForTheOwnerAndItselfForAMember(t *testing.T) {
	s := fixture.Open(t, t.TempDir())
	s.PutLists(t, `<list name="crew"><entry uri="sip:joe@example.org"/><list><entry uri="sip:ann@example.org"/></list></list>`)
	s.PutGroupOfList(t, "a", "crew")
	s.PutGroup(t, "b", fixture.ID("joe"), fixture.ID("bob"))
	s.FormTemporary(t, "t", fixture.ID("a"), fixture.ID("b"))
	for _, c := range []struct {
		who         auth.Identity
		group, want string
	}{
		{fixture.Caller(fixture.Owner).Identity, "a", "ann joe"},
		{fixture.Admin(), "t", "joe bob ann"},
		{fixture.Caller(fixture.ID("joe")).Identity, "t", "joe"},
	} {
		m, err := s.Groups.Matrix(t.Context(), c.who, fixture.ID(c.group), func(string) bool { return true }, 0, 10)
		fixture.Check(t, err)
		var users []string
		for _, row := range m.Rows {
			users = append(users, strings.TrimSuffix(strings.TrimPrefix(row.User, "sip:"), "@example.org"))
		}
		if got := strings.Join(users, " "); got != c.want || m.Total != len(users) {
			t.Errorf("%s sees %q of %d in %s, want %q", c.who.Name(), got, m.Total, c.group, c.want)
		}
	}
}

func TestPreviewSaysWhoLosesAndGainsAndWritesNothing(t *testing.T) {
	s := fixture.Open(t, t.TempDir())
	written, err := s.Documents.Write(t.Context(), fixture.Caller(fixture.Owner), fixture.Home("a"), fixture.Replacing(fixture.WithListRight(fixture.GroupText("a", fixture.ID("joe"), fixture.ID("ann")), "")))
	fixture.Check(t, err)
	edit := func(*groupdoc.Group) (*xmldoc.Document, error) {
		return xmldoc.Parse(fixture.WithListRight(fixture.GroupText("a", fixture.ID("ann"), fixture.ID("bob")), ""), xmldoc.Limits{})
	}
	effect, err := s.Groups.Preview(t.Context(), fixture.Caller(fixture.Owner).Identity, fixture.ID("a"), xcap.Preconditions{}, edit)
	fixture.Check(t, err)
	i := slices.Index(groupdoc.Actions, groupdoc.GetMemberList)
	if !slices.Equal(effect.Lose[i], []string{fixture.ID("joe")}) || !slices.Equal(slices.Concat(effect.Gain...), []string{fixture.ID("bob")}) {
		t.Errorf("the effect is %+v", effect)
	}
	if _, err := s.Groups.Preview(t.Context(), fixture.Caller(fixture.ID("ann")).Identity, fixture.ID("a"), xcap.Preconditions{}, edit); !errors.Is(err, refusal.Forbidden) {
		t.Errorf("a member's preview gives %v", err)
	}
	if got := s.ReadGroup(t, "a").ETag; got != written.ETag {
		t.Errorf("the ETag went from %s to %s", written.ETag, got)
	}
}
