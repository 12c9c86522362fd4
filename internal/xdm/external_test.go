package xdm

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/reslist"
	"github.com/mcx-gms/gms/internal/xcap"
)

func listAddress(name string) string {
	return "resource-lists/users/" + owner + "/index/~~/resource-lists/list[@name='" + name + "']"
}

func putLists(t testing.TB, s *Server, lists string) {
	t.Helper()
	_, err := s.Write(t.Context(), caller(owner), xcap.Ref{AUID: reslist.AUID, XUI: owner, Name: "index"},
		replacing(`<resource-lists xmlns="`+string(reslist.Namespace)+`">`+lists+"</resource-lists>"))
	check(t, err)
}

func putGroupOfList(t testing.TB, s *Server, name, list string) {
	t.Helper()
	text := strings.Replace(groupText(name), "<list>", `<list><external anchor="`+listAddress(list)+`"/>`, 1)
	_, err := s.Write(t.Context(), caller(owner), home(name), replacing(text))
	check(t, err)
}

func TestNoNumberOfReferencesTurnsAMemberAway(t *testing.T) {
	const n = 3000
	var book, refs, chain strings.Builder
	for i := range n {
		fmt.Fprintf(&book, `<entry uri="sip:u%d@example.org"/>`, i)
		fmt.Fprintf(&refs, `<entry-ref ref="%s/entry[@uri='sip:u%d@example.org']"/>`, listAddress("book"), i)
		fmt.Fprintf(&chain, `<list name="%d"><external anchor="%s"/></list>`, i, listAddress(fmt.Sprint(i+1)))
	}
	s := replica(t, t.TempDir())
	putLists(t, s, fmt.Sprintf(`<list name="book">%s<entry uri="sip:unlisted@example.org"/></list>%s<list name="%d">%s</list>`, &book, &chain, n, &refs))
	putGroupOfList(t, s, "a", "0")
	for user, want := range map[string]bool{"u0": true, fmt.Sprint("u", n-1): true, "unlisted": false} {
		if p, err := s.Permissions(t.Context(), caller(owner).Identity, groupID("a"), groupID(user)); err != nil || p.Member != want {
			t.Errorf("%s: member is %v, %v", user, p.Member, err)
		}
	}
}

func TestNothingIsStoredAtAnAddressThatCannotBeRead(t *testing.T) {
	s := replica(t, t.TempDir())
	for _, xui := range []string{" ..", "%2E", "%7E%7E", " "} {
		ref := home("a")
		ref.XUI = xui
		if _, err := s.Write(t.Context(), caller(owner), ref, replacing(groupText("a"))); !errors.Is(err, refusal.BadRequest) {
			t.Errorf("the XUI %q gives %v", xui, err)
		}
	}
}
