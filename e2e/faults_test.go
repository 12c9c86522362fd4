package e2e

import (
	"fmt"
	"slices"
	"strings"
	"sync"
	"testing"
)

// These tests hold the faults that users have reported of other XCAP servers.

func TestAPUTWithNothingInItIsAConflict(t *testing.T) {
	withServer(t, func(t *testing.T, s *server) {
		address, c := s.create(t, group{id: fire, list: entries(userA)}), s.as(owner)
		unchanged := c.unchanged(t, address)
		for _, body := range []string{"", " \r\n", "\uFEFF", `<?xml version="1.0"?>`, "<!-- nothing -->"} {
			for _, document := range []string{address, byID(fire), inTree(owner, "new.xml"), listsOf(owner)} {
				c.put(document, body).conflicts(t, "not-well-formed")
			}
			c.put(address+entryOf(userA), body).conflicts(t, "not-xml-frag")
			c.put(address+entryOf(userB), body).conflicts(t, "not-xml-frag")
		}
		c.put(address+inList+"/entry/@uri", "").is(t, 409)
		unchanged(t)
		c.get(inTree(owner, "new.xml")).is(t, 404)
		c.get(listsOf(owner)).is(t, 404)
	})
}

func TestAGroupGrownOneElementAtATimeStaysWhole(t *testing.T) {
	withServer(t, func(t *testing.T, s *server) {
		g := group{id: fire}
		address, c := s.create(t, g), s.as(owner)
		for i := 0; len(g.list) <= 2*64<<10; i++ {
			entry := `<entry uri="` + numbered(i) + `"><rl:display-name>` + strings.Repeat("Ж", 1000) + "</rl:display-name></entry>"
			c.put(address+entryOf(numbered(i)), entry).is(t, 201)
			g.list += entry
			c.get(address).equals(t, g.String())
		}
		s.kill(t)
		s.start(t).as(owner).get(address).equals(t, g.String())
	})
}

func TestTextComesBackByteForByte(t *testing.T) {
	names := []string{
		"Пожарная часть №1", "消防署 🚒", "إطفاء", "e\u0301 is not \u00e9", `O'Brien "\x00" \\ %s $1 ?`,
		"&#x41;&amp;&lt;&quot;", "<![CDATA[<&>]]>", " two\r\nlines\t",
	}
	withServer(t, func(t *testing.T, s *server) {
		c := s.as(owner)
		stored := map[string]string{}
		for i, name := range names {
			whole := group{id: fmt.Sprintf("sip:whole-%d@%s", i, domain), name: name}
			stored[s.create(t, whole)] = whole.String()

			edited := group{id: fmt.Sprintf("sip:edited-%d@%s", i, domain), name: "before"}
			address, element := s.create(t, edited), "<display-name>"+name+"</display-name>"
			c.put(address+inService+"/display-name", element).is(t, 200)
			c.get(address+inService+"/display-name").equals(t, element)
			edited.name = name
			stored[address] = edited.String()
		}
		odd := inTree(owner, "%D1%87%D0%B0%D1%81%D1%82%D1%8C%20%E2%84%961.xml")
		stored[odd] = "\uFEFF" + strings.NewReplacer("\n", "\r\n", `"`, "'").Replace(group{id: fire}.String())
		c.put(odd, stored[odd]).is(t, 201)

		// A new process has no cache, so these bytes are the store's.
		s.kill(t)
		c = s.start(t).as(owner)
		for address, document := range stored {
			c.get(address).equals(t, document)
		}
	})
}

func TestWithNoDocumentThereNothingIsCreated(t *testing.T) {
	withServer(t, func(t *testing.T, s *server) {
		c := s.as(owner)
		for _, d := range []struct{ address, body, selector string }{
			{inTree(owner, "fire.xml"), group{id: fire}.String(), entryOf(userA)},
			{listsOf(owner), resourceLists(""), "/~~/resource-lists/list/entry"},
		} {
			check := func(etag string) {
				for _, conditional := range []client{c.with("If-Match", etag), c.with("If-Match", "*")} {
					conditional.put(d.address, d.body).is(t, 412)
					conditional.put(d.address+d.selector, entries(userA)).conflicts(t, "no-parent")
					conditional.get(d.address).is(t, 404)
					conditional.delete(d.address).is(t, 404)
				}
				c.put(d.address+d.selector, entries(userA)).conflicts(t, "no-parent")
				c.put(d.address+d.selector+"/@uri", `"`+userA+`"`).conflicts(t, "no-parent")
				c.get(d.address).is(t, 404)
			}
			check(`"never-was"`)
			etag := c.put(d.address, d.body).is(t, 201).etag()
			c.delete(d.address).is(t, 200)
			check(etag)
		}
		c.put(inTree(owner, "fire.xml")+"/~~/group", group{id: fire}.element()).conflicts(t, "no-parent")
		c.put(byID(fire)+entryOf(userA), entries(userA)).conflicts(t, "no-parent")
		c.get(byID(fire)).is(t, 404)
	})
}

func TestAGETDuringReplacementGivesAWholeVersion(t *testing.T) {
	withServer(t, func(t *testing.T, s *server) {
		version := func(i int) group {
			return group{id: fire, name: strings.Repeat(fmt.Sprint(i, " "), 500+100*i), list: entries(numbered(i))}
		}
		address, clients := s.create(t, version(0)), s.writers(t)
		written := map[string]string{clients[0].get(address).is(t, 200).etag(): version(0).String()}

		var (
			reads   [4][]answer
			readers sync.WaitGroup
			done    = make(chan struct{})
		)
		for r := range reads {
			readers.Go(func() {
				for {
					reads[r] = append(reads[r], clients[r%2].get([]string{address, byID(fire)}[r/2]))
					select {
					case <-done:
						return
					default:
					}
				}
			})
		}
		var writes []answer
		for round := range 10 {
			writes = append(writes, together(3, func(i int) answer { return clients[i%2].put(address, version(1+3*round+i).String()) })...)
		}
		close(done)
		readers.Wait()

		for i, a := range writes {
			written[a.is(t, 200).etag()] = version(1 + i).String()
		}
		for _, a := range slices.Concat(reads[:]...) {
			a.equals(t, written[a.etag()])
		}
	})
}
