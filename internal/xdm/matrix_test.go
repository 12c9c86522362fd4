package xdm

import (
	"slices"
	"strings"
	"testing"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/groupdoc"
)

func TestMatrixHasEveryMemberForTheOwnerAndItselfForAMember(t *testing.T) {
	s := replica(t, t.TempDir())
	putLists(t, s, `<list name="crew"><entry uri="sip:joe@example.org"/><list><entry uri="sip:ann@example.org"/></list></list>`)
	putGroupOfList(t, s, "a", "crew")
	putGroup(t, s, "b", groupID("joe"), groupID("bob"))
	formTemporary(t, s, "t", groupID("a"), groupID("b"))
	for _, c := range []struct {
		who         auth.Identity
		group, want string
	}{
		{caller(owner).Identity, "a", "ann joe"},
		{admin(), "t", "joe bob ann"},
		{caller(groupID("joe")).Identity, "t", "joe"},
	} {
		m, err := s.Matrix(t.Context(), c.who, groupID(c.group), func(string) bool { return true }, 0, 10)
		check(t, err)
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
	s := replica(t, t.TempDir())
	written, err := s.Write(t.Context(), caller(owner), home("a"), replacing(withListRight(groupText("a", groupID("joe"), groupID("ann")), "")))
	check(t, err)
	edit := replacing(withListRight(groupText("a", groupID("ann"), groupID("bob")), ""))
	effect, err := s.Preview(t.Context(), caller(owner).Identity, groupID("a"), edit)
	check(t, err)
	i := slices.Index(groupdoc.Actions, groupdoc.GetMemberList)
	if !slices.Equal(effect.Lose[i], []string{groupID("joe")}) || !slices.Equal(slices.Concat(effect.Gain...), []string{groupID("bob")}) {
		t.Errorf("the effect is %+v", effect)
	}
	if _, err := s.Preview(t.Context(), caller(groupID("ann")).Identity, groupID("a"), edit); !isForbidden(err) {
		t.Errorf("a member's preview gives %v", err)
	}
	if got := readGroup(t, s, "a").ETag; got != written.ETag {
		t.Errorf("the ETag went from %s to %s", written.ETag, got)
	}
}
