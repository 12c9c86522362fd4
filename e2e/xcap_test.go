package e2e

import (
	"net/url"
	"strings"
	"testing"

	"github.com/mcx-gms/gms/internal/testenv"
)

func TestNodesAreReadAndEditedInPlace(t *testing.T) {
	withServer(t, func(t *testing.T, s *server) {
		const kept = "\n\t<!-- day shift --><entry  uri='" + userA + "' />"
		g := group{id: fire, list: kept + "<!-- end -->"}
		address, c := s.create(t, g), s.as(owner)

		c.put(address+entryOf(userC), entries(userC)).is(t, 201)
		c.put(address+inList+`/entry[2][@uri="`+userB+`"]`, entries(userB)).is(t, 201)
		etag := c.put(address+inList+"/entry[3]/@uri", `"`+stranger+`"`).is(t, 200).etag()
		g.list = kept + entries(userB, stranger) + "<!-- end -->"
		c.get(address).equals(t, g.String()).hasETag(t, etag).hasHeader(t, "Cache-Control", "private, no-cache")

		c.get(address+entryOf(userB)).equals(t, entries(userB)).hasType(t, elementType).hasETag(t, etag)
		c.get(address+inService+"/@uri").equals(t, `"`+fire+`"`).hasType(t, attributeType).hasETag(t, etag)
		c.get(address+inList+"/namespace::*").is(t, 200).hasType(t, "application/xcap-ns+xml").contains(t, "urn:3gpp:ns:mcpttGroupInfo:1.0")
		c.head(address+entryOf(userB)).equals(t, "").hasType(t, elementType).hasETag(t, etag)

		etag = c.delete(address+entryOf(userB)).is(t, 200).etag()
		g.list = kept + entries(stranger) + "<!-- end -->"
		c.get(address).equals(t, g.String()).hasETag(t, etag)
	})
}

func TestSelectorsReachTheServerUnmangled(t *testing.T) {
	withServer(t, func(t *testing.T, s *server) {
		address, c := s.create(t, group{id: fire}), s.as(owner)
		for _, value := range []string{"a/b", "a//b", "a/../b", "a;b+c", "a/~~/b", "a&amp;b"} {
			element, selector := `<x:e k="`+value+`"/>`, `/x:e[@k="`+value+`"]`
			c.put(address+inService+selector+bindX, element).is(t, 201)
			c.get(address+"/%7e%7E/group/list-service/"+url.PathEscape(selector[1:])+bindX).equals(t, element)
			c.get(s.url+address+inService+selector+bindX).equals(t, element) // the absolute form
		}
		c.put(address+inService+`/x:e[@k="%2541"]`+bindX, `<x:e k="%41"/>`).is(t, 201) // decoded once
	})
}

func TestRequestsThatXCAPRefuses(t *testing.T) {
	withServer(t, func(t *testing.T, s *server) {
		g := group{id: fire, list: entries(userA, userB)}
		address, c := s.create(t, g), s.as(owner)
		unchanged := c.unchanged(t, address)

		c.get(address+entryOf(userC)).is(t, 404)
		c.get(address+inList+"/entry").is(t, 404)
		c.delete(address+inList+"/entry").is(t, 404)
		c.get(address+inList+"/entry[").is(t, 404) // an extension-selector (RFC 4825 §8)
		c.get(address+inService+"/x:e").is(t, 400) // the document's own prefixes do not count
		c.delete(address+inList+"/namespace::*").is(t, 405).hasHeader(t, "Allow", "GET")
		c.with("Content-Type", "text/xml").put(address, g.String()).is(t, 415).contains(t, groupType)
		c.with("Content-Type", groupType).put(address+entryOf(userC), entries(userC)).is(t, 415).contains(t, elementType)
		unchanged(t)
		c.with("Content-Type", groupType+"; charset=utf-8").put(address, g.String()).is(t, 200)
	})
}

func TestETagsGuardReadsAndWrites(t *testing.T) {
	withServer(t, func(t *testing.T, s *server) {
		g := group{id: fire}
		address, c := s.create(t, g), s.as(owner)
		first := c.get(address).is(t, 200).etag()
		c.put(address, g.String()).is(t, 200).hasETag(t, first)
		c.with("If-None-Match", `"other", `+first).get(address).is(t, 304).hasETag(t, first)
		c.with("If-None-Match", "*").put(address+entryOf(userA), entries(userA)).is(t, 412)

		second := c.with("If-Match", `"other", `+first).put(address+entryOf(userA), entries(userA)).is(t, 201).etag()
		c.with("If-Match", first).delete(address).is(t, 412)
		c.with("If-Match", second).delete(address).is(t, 200)

		if again := c.put(address, group{id: fire, name: "Another"}.String()).is(t, 201).etag(); again == first || again == second {
			t.Errorf("the ETag %s was used before, for other content", again)
		}
	})
}

func TestEachConflictHasAValidBodyAndChangesNothing(t *testing.T) {
	withServer(t, func(t *testing.T, s *server) {
		g := group{id: fire, list: entries(userA, userB)}
		address, c := s.create(t, g), s.as(owner)
		unchanged := c.unchanged(t, address)
		orphan := c.put(address+entryOf(userC)+"/mcpttgi:user-priority", setting("user-priority", "1"))

		for name, answers := range map[string][]answer{
			"not-well-formed":   {c.put(address, "<group><&\x01"), c.put(address, "<!DOCTYPE group>"+g.element())},
			"not-utf-8":         {c.put(address, group{id: fire, name: "caf\xe9"}.String())},
			"not-xml-frag":      {c.put(address+entryOf(userC), entries(userC, stranger))},
			"not-xml-att-value": {c.put(address+inService+"/@uri", `"a<b"`)},
			"no-parent":         {orphan, c.put(inTree(owner, "none.xml")+entryOf(userC), entries(userC))},
			"cannot-insert":     {c.put(address+entryOf(userC), entries(stranger)), c.put(address+inList+"/entry", entries(userC))},
			"cannot-delete":     {c.delete(address + inList + "/entry[1]")},
			"schema-validation-error": {
				c.put(address+entryOf(userA)+"/mcpttgi:user-priority", setting("user-priority", `"&lt;high&gt;"`)),
				c.delete(address + inService + "/@uri"),
				c.delete(address + "/~~/group"),
			},
			"uniqueness-failure": {c.put(inTree(owner, "twin.xml"), g.String())},
			"constraint-failure": {c.put(address+inList+"/entry[3]", entries(userA))},
		} {
			t.Run(name, func(t *testing.T) {
				for _, a := range answers {
					a.conflicts(t, name)
				}
				for _, a := range answers {
					testenv.ValidateXML(t, "xcap-error.xsd", a.body)
				}
			})
		}
		unchanged(t)

		ancestor := orphan.conflicts(t, "no-parent").Ancestor
		c.get(strings.TrimPrefix(ancestor, s.url)).equals(t, "<list>"+g.list+"</list>")
	})
}
