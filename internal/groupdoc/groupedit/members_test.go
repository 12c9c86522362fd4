package groupedit_test

import (
	"errors"
	"fmt"
	"testing"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/groupdoc/groupedit"
	"github.com/mcx-gms/gms/internal/refusal"
)

func TestRemovedMemberTakesItsLine(t *testing.T) {
	doc, err := groupedit.RemoveMember(parse(t, wrap("<list>\n <!--a-->\n <entry uri='sip:a@x'/>\n</list>")), "SIP:a@X")
	if err != nil || doc.String() != wrap("<list>\n <!--a-->\n</list>") {
		t.Fatalf("got %v\n%v", err, doc)
	}
	if _, err := groupedit.RemoveMember(doc, "sip:a@x"); !errors.Is(err, refusal.NotFound) {
		t.Errorf("a second removal gives %v", err)
	}
}

func TestMembersAreComparedByMeaning(t *testing.T) {
	before := read(t, parse(t, wrap(`<list><entry uri="sip:a@x"/><entry uri="sip:b@x"/><entry uri="sip:c@x"/></list>`)), true)
	after := read(t, parse(t, wrap(`<list><entry uri="sip:d@x"/><r:entry uri='sip:a@x'/><entry uri="sip:b@x"><x:y/></entry></list>`)), false)
	added, updated, removed := groupedit.CompareMembers(before, after)
	wantJSON(t, [][]string{added, updated, removed}, `[["sip:d@x"],["sip:b@x"],["sip:c@x"]]`)
	added, _, _ = groupedit.CompareMembers(nil, before)
	wantJSON(t, added, `["sip:a@x","sip:b@x","sip:c@x"]`)
}

func TestMemberNamedTwiceGetsOneEntry(t *testing.T) {
	members := fromJSON[[]client.Member](t, `[{"id":"sip:a@x","name":"A","priority":1},{"id":"sip:a@X","priority":2}]`)
	doc, err := groupedit.PutMembers(parse(t, wrap("")), members, false)
	if err != nil {
		t.Fatal(err)
	}
	g := read(t, doc, true)
	wantJSON(t, groupedit.Members(g, -1, 9), `[{"id":"sip:a@x","name":"A","priority":2}]`)
	wantJSON(t, groupedit.Members(g, 5, 9), `[]`)
	m, _ := groupedit.Member(g, "sip:a@X")
	wantJSON(t, m, `{"id":"sip:a@x","name":"A","priority":2}`)
}

// BenchmarkPutMembers adds a roster to an empty group, then updates every member.
func BenchmarkPutMembers(b *testing.B) {
	for _, size := range []int{10_000, 100_000} {
		b.Run(fmt.Sprint(size), func(b *testing.B) {
			var priority int
			members := make([]client.Member, size)
			for i := range members {
				members[i] = client.Member{ID: fmt.Sprintf("sip:%d@x", i), MemberDetails: client.MemberDetails{Name: new("N"), Priority: &priority}}
			}
			for b.Loop() {
				doc := parse(b, wrap(""))
				for priority = range 2 {
					var err error
					if doc, err = groupedit.PutMembers(doc, members, true); err != nil {
						b.Fatal(err)
					}
				}
			}
		})
	}
}
