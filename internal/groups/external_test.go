package groups_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/mcx-gms/gms/internal/testenv/fixture"
)

func TestNoNumberOfReferencesTurnsAMemberAway(t *testing.T) {
	const n = 3000
	var book, refs, chain strings.Builder
	for i := range n {
		fmt.Fprintf(&book, `<entry uri="sip:u%d@example.org"/>`, i)
		fmt.Fprintf(&refs, `<entry-ref ref="%s/entry[@uri='sip:u%d@example.org']"/>`, fixture.ListAddress("book"), i)
		fmt.Fprintf(&chain, `<list name="%d"><external anchor="%s"/></list>`, i, fixture.ListAddress(fmt.Sprint(i+1)))
	}
	s := fixture.Open(t, t.TempDir())
	s.PutLists(t, fmt.Sprintf(`<list name="book">%s<entry uri="sip:unlisted@example.org"/></list>%s<list name="%d">%s</list>`, &book, &chain, n, &refs))
	s.PutGroupOfList(t, "a", "0")
	for user, want := range map[string]bool{"u0": true, fmt.Sprint("u", n-1): true, "unlisted": false} {
		if p, err := s.Groups.Permissions(t.Context(), fixture.Caller(fixture.Owner).Identity, fixture.ID("a"), fixture.ID(user)); err != nil || p.Member != want {
			t.Errorf("%s: member is %v, %v", user, p.Member, err)
		}
	}
}
