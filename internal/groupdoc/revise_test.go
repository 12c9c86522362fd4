package groupdoc_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

func user(i int) string { return fmt.Sprintf("sip:u%d@example.org", i) }

// listParts are good and bad things to find in a list.
var listParts = rapid.OneOf(
	rapid.Map(rapid.IntRange(0, 40), func(i int) string { return entry(user(i), "") }),
	rapid.Map(rapid.IntRange(0, 40), func(i int) string { return entry(user(i), gi("user-priority", fmt.Sprint(7*i))) }),
	rapid.Map(rapid.IntRange(0, 40), func(i int) string { return entry(user(i), `<gi:mcdata-mcdata-id uri="`+user(i+1)+`"/>`) }),
	rapid.SampledFrom([]string{
		"\n  ", "<!-- note -->", "text", entry("nobody", ""), entry("SIP:u1@EXAMPLE.org", ""), `<external anchor="a"/>`,
		`<x xmlns="urn:x"/>`, `<entry xmlns="urn:ietf:params:xml:ns:resource-lists" uri="sip:x@y"/>`, "<unknown/>",
	}))

func describe(g *groupdoc.Group) string {
	text := fmt.Sprint(g.Key, g.Name, g.Policy, g.Externals)
	for _, m := range g.Members {
		text += fmt.Sprint(m.IDs, m.Element().Start(), m.Element().Name(), m.Element().Attr("uri"))
	}
	for i := range 42 {
		for _, m := range g.EntriesOf([]string{user(i)}) {
			text += fmt.Sprint(i, m.IDs, m.Element().Start())
		}
	}
	return text
}

func idsOf(lists ...[]groupdoc.Member) (ids [][]string) {
	for _, members := range lists {
		for _, m := range members {
			ids = append(ids, m.IDs)
		}
		ids = append(ids, nil)
	}
	return ids
}

func TestEveryMemberIsFoundAfterALongSeriesOfRevisions(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		users := []int{100, 101}
		text := func() string {
			var entries strings.Builder
			for _, i := range users {
				entries.WriteString(entry(user(i), ""))
			}
			return document(list(entries.String()))
		}
		g := read(t, text())
		for range 40 {
			// Each step removes a user who is there, or adds one who is not.
			i := rapid.IntRange(0, 9).Draw(rt, "user")
			if at := slices.Index(users, i); at >= 0 {
				users = slices.Delete(users, at, at+1)
			} else {
				users = slices.Insert(users, rapid.IntRange(0, len(users)).Draw(rt, "place"), i)
			}
			doc, err := g.Document().ParseNext(text(), xmldoc.Limits{})
			if err != nil {
				rt.Fatal(err)
			}
			var ok bool
			if g, ok = g.Revise(doc); !ok {
				rt.Fatalf("%s was left to the plain way", doc)
			}
			for i := range 10 {
				found := g.EntriesOf([]string{user(i)})
				if isFound := len(found) == 1 && found[0].Element().Attr("uri") == user(i); isFound != slices.Contains(users, i) || len(found) > 0 && !isFound {
					rt.Fatalf("among %v, user %d is found as %v", users, i, idsOf(found))
				}
			}
		}
	})
}

func TestReviseAgreesWithValidatingAndReadingAfresh(t *testing.T) {
	quick := 0
	rapid.Check(t, func(rt *rapid.T) {
		parts := []string{entry(user(1), ""), " ", entry(user(3), ""), entry(user(5), ""), "\n", entry(user(7), "")}
		g := read(t, document(list(strings.Join(parts, ""))))
		for range 30 {
			from := rapid.IntRange(0, len(parts)).Draw(rt, "from")
			to := rapid.IntRange(from, min(from+2, len(parts))).Draw(rt, "to")
			next := slices.Concat(parts[:from], rapid.SliceOfN(listParts, 0, 2).Draw(rt, "parts"), parts[to:])
			after := rapid.SampledFrom([]string{"", "", "<gi:on-network-disabled/>", gi("protect-media", "maybe")}).Draw(rt, "after")
			doc, err := xmldoc.Parse(document(list(strings.Join(next, ""))+after), xmldoc.Limits{})
			if err != nil {
				rt.Fatal(err)
			}
			var report schema.Report
			groupdoc.Schema.Validate(doc, &report)
			plain, was := groupdoc.Read(doc, &report), describe(g)
			revised, ok := g.Revise(doc)
			switch valid := len(report.Problems) == 0; {
			case describe(g) != was:
				rt.Fatal("the earlier version has changed")
			case ok && (!valid || describe(revised) != describe(plain)):
				rt.Fatalf("%s has the problems %v, and is read as\n%s, want\n%s", doc, report.Problems, describe(revised), describe(plain))
			case ok && fmt.Sprint(idsOf(g.MembersDifferingFrom(revised))) != fmt.Sprint(idsOf(g.MembersDifferingFrom(plain))):
				rt.Fatalf("%s differs from the version before in other members than when it is read afresh", doc)
			case ok:
				g, parts, quick = revised, next, quick+1
			case valid && len(g.Members) > 0:
				rt.Fatalf("%s was left to the plain way", doc)
			}
		}
	})
	if quick == 0 {
		t.Error("the quick way was never taken")
	}
}
